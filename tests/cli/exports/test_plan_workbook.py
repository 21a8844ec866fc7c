import json

import pytest
from openpyxl import load_workbook

from cli.exports.plan_workbook import plan_workbook
from cli.files.spreadsheet_text import csv_text
from evaluation.readers import read_instance, read_plan
from tests.command_line import mmal
from tests.editing import edited_export

LINE = {
    "kind": "paced",
    "name": "=2+2",
    "objectives": ["cycle_time"],
    "launch_interval": 10,
    "models": [{"name": "A", "demand": 2}, {"name": "=B", "demand": 1}],
    "stations": [{"name": "S1"}, {"name": "S2"}, {"name": "S3"}],
    "tasks": [
        {"name": "=1+1", "times": [4, 4], "description": "@SUM(1)"},
        {"name": "007", "times": [3, 0], "after": ["=1+1"]},
        {"name": "c", "times": [5, 8], "after": ["007"]},
        {"name": "Total", "times": [6, 6], "after": ["c"]},
    ],
}
PLAN = {"sequence": ["A", "=B", "A"], "balance": [["=1+1", "007"], ["c", "Total"], []]}
EXPRESS = {
    "kind": "express",
    "name": "two lines",
    "objectives": ["cycle_time"],
    "models": [{"name": "A"}],
    "lines": [{"name": "a/b", "share": 0.5, "stations": 2}, {"name": "a:b", "share": 0.5, "stations": 1}],
    "tasks": [
        {"name": "1", "modes": [{"times": [[4], [3]]}, {"times": [[2], [1]]}], "time_range": [0.9, 1.1]},
        {"name": "2", "modes": [{"times": [[5], [4]]}], "after": ["1"]},
    ],
}


def step(task, mode=0, factor=1.0):
    return {"task": task, "mode": mode, "factor": factor}


EXPRESS_PLAN = {"lines": {"a/b": [[step("1", 1, 0.95)], [step("2")]], "a:b": [[step("1"), step("2")]]}}


@pytest.fixture
def exported(tmp_path):
    return lambda edits=(), line=LINE, plan=PLAN: edited_export(tmp_path, line, plan, edits)


def read_back(files):
    return read_plan(files[1], read_instance(files[0]).instance)


@pytest.mark.parametrize(
    ("line", "plan"),
    [
        (LINE, PLAN),
        (LINE | {"stations": [], "takt": 12}, PLAN | {"balance": PLAN["balance"][:2]}),
        (LINE | {"stations": [{"name": name} for name in ("Task", "20", "x" * 50)]}, PLAN),
        (
            LINE | {"assignment": "per-model"},
            PLAN | {"balance": {"A": PLAN["balance"], "=B": [["=1+1"], ["007", "c"], ["Total"]]}},
        ),
        (LINE | {"tasks": [], "station_times": [[1, 2, 3], [4, 5, 6]]}, {"sequence": ["=B", "A", "A"]}),
        (EXPRESS, EXPRESS_PLAN),
    ],
)
def test_an_export_reads_back(exported, line, plan):
    assert read_back(exported(line=line, plan=plan)) == plan


def test_reference_plans_of_every_kind_read_back(reference, tmp_path):
    cases = {case["instance"]: case for case in json.loads((reference / "cases/scores.json").read_text())}
    for name in [name for name in cases if "small.json" in name] + ["two-sided-small-1.json"]:
        instance = read_instance(reference / "instances" / name).instance
        (tmp_path / "plan.xlsx").write_bytes(plan_workbook(instance, cases[name]["plan"]))
        assert read_plan(tmp_path / "plan.xlsx", instance) == cases[name]["plan"]


def test_a_two_sided_launch_order_can_be_edited(tmp_path):
    instance = read_instance("two-sided-30x6").instance
    units = [
        {"model": model.name, "customer": customer.name}
        for customer in instance.customers
        for model, count in zip(instance.models, customer.demand, strict=True)
        for _ in range(count)
    ]
    path = tmp_path / "plan.xlsx"
    path.write_bytes(plan_workbook(instance, {"sequence": units}))
    book = load_workbook(path)
    for row, unit in enumerate(reversed(units), 2):
        book["Launch order"][f"B{row}"], book["Launch order"][f"C{row}"] = unit.values()
    book.save(path)
    assert read_plan(path, instance) == {"sequence": units[::-1]}


def test_names_stay_text_and_loads_are_right(exported):
    book = load_workbook(exported()[1])
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert list(book["Station S1"].values)[2:5] == [
        ("=1+1", "@SUM(1)", None, 4, 4),
        ("007", None, None, 3, 0),
        (None, "Load", None, 7, 4),
    ]


@pytest.mark.parametrize(
    ("edits", "balance"),
    [
        ([("Station S1", "C4", 2)], [["=1+1"], ["007", "c", "Total"], []]),
        ([("Station S2", "C3", "s1"), ("Station S2", "C4", "S3")], [["=1+1", "007", "c"], [], ["Total"]]),
        ([("Station S2", "A4", None), ("Station S3", "A9", "Total")], [["=1+1", "007"], ["c"], ["Total"]]),
    ],
)
def test_tasks_can_be_moved(exported, edits, balance):
    assert read_back(exported(edits))["balance"] == balance


def test_evaluate_scores_an_edited_export_and_says_what_it_breaks(exported):
    edits = [("Station S2", "C4", 3), ("Launch order", "B3", "A")]
    outcome = mmal("evaluate", *exported(edits[:1]), "--json")
    assert (outcome.code, outcome.json()["objectives"]["cycle_time"]) == (0, 6)
    outcome = mmal("evaluate", *exported([*edits, ("Station S2", "A3", None)]), "--json")
    assert outcome.code == 1
    assert "task c is at no station" in outcome.json()["violations"]
    assert "the sequence launches model A 3 times, but its demand is 2" in outcome.json()["violations"]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("Station S1", "C3", 9), "sheet 'Station S1', cell C3: unknown station '9'"),
        (("Station S2", "A3", "d"), "sheet 'Station S2', cell A3: unknown task 'd'"),
        (("Station S2", "B1", "S1"), "station S1 is also in sheet 'Station S1'"),
        (("Launch order", "B2", "Z"), "sheet 'Launch order', cell B2: unknown model 'Z'"),
        (("Launch order", "A2", 3), "cell A3: the positions and the rows give different orders"),
    ],
)
def test_a_bad_edit_is_refused_at_its_cell(exported, edit, message):
    outcome = mmal("evaluate", *exported([edit]))
    assert outcome.code == 2
    assert message in outcome.err


def test_a_csv_export_and_a_plain_table_are_plans_too(exported, tmp_path):
    instance = read_instance(exported()[0]).instance
    parts = [json.dumps(part) for part in PLAN.values()]
    (tmp_path / "all.csv").write_text(csv_text([["plan", *PLAN], [4, "[]", "[]"], [7, *parts]]))
    assert read_plan(tmp_path / "all.csv", instance, 7) == PLAN
    (tmp_path / "own.csv").write_text("Task;Station\nTotal;2\nc;2\n7;1\n'=1+1;1\n")
    assert read_plan(tmp_path / "own.csv", instance) == PLAN


def test_express_modes_and_factors_can_be_edited(exported):
    plan = read_back(exported([("a_b 1", "D4", 0), ("a_b 1", "E4", "1,05")], EXPRESS, EXPRESS_PLAN))
    assert plan["lines"]["a/b"][0] == [step("1", 0, 1.05)]
