"""`mmal export`, `show` and `evaluate`, and which plan they pick."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pyarrow.parquet
import pytest

from cli.results.plan_choice import chosen_row, compromise_row, extremes_that_differ
from cli.results.runs import bound_verdict
from evaluation.kinds import parse_instance
from islands.storage import write_result
from tests.command_line import mmal
from tests.quick_runs import FORMULA, SCRIPT, TODAY, awkwardly_named, example, hand_line, random_run

EXAMPLES = ["line-6x8", "integrated-30x45", "stoppage-20x10", "express-45x8", "two-sided-30x6"]


@pytest.fixture(scope="module", params=EXAMPLES)
def run(request, tmp_path_factory):
    return random_run(example(request.param), 3, tmp_path_factory.mktemp("run"))


@pytest.fixture
def hand_run(tmp_path):
    plan = {"balance": [["a", "b"], ["c", "d"]]}
    return write_result(tmp_path / "run", parse_instance(hand_line(current=TODAY)), [plan], method="hand")


def test_json_csv_and_parquet_hold_the_same_plans(run):
    entries = mmal("export", run.folder, "--format", "json").json()
    assert [entry["plan"] for entry in entries] == run.plans
    assert [list(entry["objectives"].values()) for entry in entries] == run.values.tolist()
    rows = list(csv.DictReader(io.StringIO(mmal("export", run.folder, "--format", "csv").out)))
    assert [{key: json.loads(row[key]) for key in run.plans[0]} for row in rows] == run.plans
    assert [[float(row[name]) for name in run.objectives] for row in rows] == run.values.tolist()
    table = pyarrow.parquet.read_table(io.BytesIO(mmal("export", run.folder, "--format", "parquet").data))
    assert table["plan"].to_pylist() == [1, 2, 3]
    assert table.drop_columns("plan").to_pylist() == run.front.to_pylist()


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_an_exported_plan_scores_the_same_in_evaluate(run, ending, tmp_path):
    file = tmp_path / f"plan.{ending}"
    assert mmal("export", run.folder, "--plan", 2, "--out", file).code == 0
    scored = mmal("evaluate", run.folder / "instance.json", file, "--json").json()["objectives"]
    assert [scored[name] for name in run.objectives] == pytest.approx(run.values[1], rel=1e-9)


def test_show_prints_every_kind_whole_and_by_model(run):
    whole = mmal("show", run.folder, "--plan", 3)
    assert whole.code == 0 and "plan 3 of 3" in whole.out and "Line efficiency" in whole.out
    name = run.instance.models[1].name
    assert f"odel {name}" in mmal("show", run.folder, "--model", name).out


def test_show_gives_loads_moves_and_efficiency(hand_run):
    lines = [line.split() for line in mmal("show", hand_run.folder).out.splitlines()]
    assert [line[:2] + line[-2:] for line in lines if line[:1] == ["S2"]] == [["S2", "10", "c,", "d"]]
    assert ["c", "S1", "S2"] in lines
    assert ["Line", "efficiency", "100.0%"] in [line[:3] for line in lines]


def test_evaluate_lists_each_broken_rule_and_exits_with_1(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(hand_line(max_load=12, apart=[["a", "b"]])))
    (tmp_path / "plan.json").write_text(json.dumps(TODAY))
    files = (tmp_path / "line.json", tmp_path / "plan.json")
    verdict, text = mmal("evaluate", *files, "--json"), mmal("evaluate", *files)
    assert verdict.code == text.code == 1
    assert not verdict.json()["feasible"] and verdict.json()["objectives"]["cycle_time"] == 15
    assert len(verdict.json()["violations"]) == 2
    assert all(violation in text.out for violation in verdict.json()["violations"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["show", "--plan", "2"], "plans 1 to 1"),
        (["show", "--plan", "cycle"], "--plan"),
        (["show", "--model", "X"], "--model"),
        (["export", "--format", "xml"], "--format"),
        (["export", "--out", "plans.txt"], "--format"),
        (["export", "--format", "csv", "--out", "plans.json"], "--format"),
        (["resume"], "no search to resume"),
    ],
)
def test_bad_choices_are_refused(hand_run, words, cause):
    done = mmal(words[0], hand_run.folder, *words[1:])
    assert done.code == 2 and cause in done.err and not done.out


@pytest.mark.parametrize("command", ["show", "export", "report", "resume"])
def test_a_folder_without_a_run_is_refused(command, tmp_path):
    done = mmal(command, tmp_path)
    assert done.code == 2 and "not a run folder" in done.err and not list(tmp_path.iterdir())


def test_a_run_without_plans_exports_none_and_shows_none(tmp_path):
    write_result(tmp_path, parse_instance(hand_line()), [], method="hand")
    assert mmal("export", tmp_path).json() == []
    assert mmal("export", tmp_path, "--format", "csv").out.startswith("plan,cycle_time,")
    assert [mmal(command, tmp_path).code for command in ("show", "report")] == [2, 2]


def test_an_edited_export_is_not_replaced_unasked(hand_run, tmp_path):
    file = tmp_path / "plan.xlsx"
    file.write_text("edited")
    assert mmal("export", hand_run.folder, "--out", file).code == 2
    assert file.read_text() == "edited"
    assert mmal("export", hand_run.folder, "--out", file, "--overwrite").code == 0


def test_names_stay_text(tmp_path):
    random_run(parse_instance(awkwardly_named()), 1, tmp_path)
    assert f"{SCRIPT}: plan 1" in mmal("show", tmp_path).out
    cells = [
        cell
        for row in csv.reader(io.StringIO(mmal("export", tmp_path, "--format", "csv").out))
        for cell in row
    ]
    assert any(FORMULA in cell for cell in cells) and not any(cell.startswith("=") for cell in cells)
    book = openpyxl.load_workbook(io.BytesIO(mmal("export", tmp_path, "--format", "xlsx").data))
    named = [cell for sheet in book for row in sheet for cell in row if FORMULA in str(cell.value)]
    assert named and {cell.data_type for cell in named} == {"s"}


def test_the_gap_is_a_share_of_the_value_found(hand_run):
    short = replace(hand_run, info=hand_run.info.model_copy(update={"lower_bound": 9.0}))
    assert bound_verdict(short).startswith("Lower bound 9, gap 10%")
    assert bound_verdict(hand_run) is None


def test_the_compromise_ignores_units_and_flat_objectives():
    values = np.array([[0, 9000, 5], [4, 4000, 5], [1, 8000, 5], [10, 0, 5]], float)
    names = ["a", "b", "flat"]
    assert compromise_row(values, names) == 1
    assert extremes_that_differ(values, names) == {"a": 0, "b": 3}
    assert [chosen_row(choice, values, names) for choice in (None, "b", "3")] == [1, 3, 2]
    assert compromise_row(values, ["stations", "b", "flat"]) == 0
