"""A plant's day in the terminal and in exports."""

import io
import re

import openpyxl
import pytest
from rich.console import Console

from benchmarks.report import random_run as random_day
from cli.exports.sheets import paced, two_sided
from cli.results import launches, screen
from cli.terminal import console, tables
from evaluation.kinds import line_for, parse_instance
from evaluation.paced import generate
from islands.storage import write_result
from tests.command_line import mmal
from tests.quick_runs import example, hand_line, random_run


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    run = random_day(1000, 200, 60, 1)
    return write_result(tmp_path_factory.mktemp("day"), run.instance, run.plans, method="chance")


def on_a_terminal(monkeypatch, height, *arguments):
    """The lines that an 80-column terminal shows."""
    terminal = Console(file=io.StringIO(), force_terminal=True, color_system=None, markup=False, _environ={})
    terminal.size = (80, height)
    for module in (console, tables, screen, launches):
        monkeypatch.setattr(module, "output", terminal)
    assert mmal(*arguments).code == 0
    lines = terminal.file.getvalue().splitlines()
    return [line[at : at + 80] for line in lines for at in range(0, max(1, len(line)), 80)]


def test_show_keeps_the_stations_with_most_utility_work(day):
    text = mmal("show", day.folder).out
    shown = [int(number) - 1 for number in re.findall(r"^S(\d+) ", text, re.MULTILINE)]
    detail = line_for(day.instance).detail(day.plans[0])
    worst = (detail.unfinished.sum(axis=0) + detail.final_start).argsort()[-len(shown) :]
    assert len(text.splitlines()) < 40 and len(shown) > 10
    assert shown == sorted(worst) and f"top {len(shown)} of 60 by Utility" in text
    assert "--all" in text


@pytest.mark.parametrize("height", [24, 30, 50])
def test_show_fits_the_terminal(day, height, monkeypatch, tmp_path):
    balanced = random_run(generate(products=120, tasks=200, stations=36, style="integrated"), 1, tmp_path)
    for run in (day, balanced):
        assert height - 8 < len(on_a_terminal(monkeypatch, height, "show", run.folder)) < height


def test_all_prints_every_station_and_unit(day):
    stations, _, sequence = mmal("show", day.folder, "--all").out.partition("Launch sequence")
    assert len(re.findall(r"^S\d+ ", stations, re.MULTILINE)) == 60
    assert re.findall(r"V\d+", sequence) == day.plans[0]["sequence"]


def test_a_pipe_gets_all_of_a_short_cycle(tmp_path):
    random_run(example("integrated-30x45"), 1, tmp_path)
    text = mmal("show", tmp_path).out
    assert text == mmal("show", tmp_path, "--all").out and len(text.splitlines()) > 60


@pytest.mark.parametrize(
    ("asked", "first", "last"), [("200-260", 200, 260), ("990-", 990, 1000), ("7", 7, 7)]
)
def test_a_stretch_is_printed_with_its_positions(day, asked, first, last):
    text, sequence = mmal("show", day.folder, "--units", asked).out, day.plans[0]["sequence"]
    assert re.findall(r"V\d+", text) == sequence[first - 1 : last]
    starts = re.findall(r"^ *([\d,]+): (V\d+)", text, re.MULTILINE)
    assert starts and all(sequence[int(at.replace(",", "")) - 1] == name for at, name in starts)


@pytest.mark.parametrize("asked", ["0-5", "9-3", "1001-", "a", "-4", "1,2"])
def test_a_stretch_that_holds_no_unit_is_refused(day, asked):
    outcome = mmal("show", day.folder, f"--units={asked}")
    assert outcome.code == 2 and "--units" in outcome.err


def test_blocks_of_one_model_are_counted(tmp_path):
    line = hand_line(models=[{"name": "A", "demand": 1200}, {"name": "B", "demand": 2}], tasks=[])
    instance = parse_instance(line | {"station_times": [[1, 2], [3, 4]]})
    write_result(tmp_path, instance, [{"sequence": ["B", *"A" * 1200, "B"]}], method="hand")
    assert "1: B, A (x1,200), B\n" in mmal("show", tmp_path).out


@pytest.mark.parametrize(("name", "kind"), [("stoppage-20x10", paced), ("two-sided-30x6", two_sided)])
def test_too_large_a_workbook_has_totals_and_still_reads_back(name, kind, monkeypatch, tmp_path):
    monkeypatch.setattr(kind, "MAX_UNIT_CELLS", 100)
    run = random_run(example(name), 1, tmp_path)
    assert mmal("export", tmp_path, "--out", tmp_path / "plan.xlsx").code == 0
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Launch order", "Totals"]
    assert book["Totals"].max_row == 1 + len(run.instance.stations)
    scored = mmal("evaluate", tmp_path, tmp_path / "plan.xlsx", "--json").json()["objectives"]
    assert [scored[each] for each in run.objectives] == pytest.approx(run.values[0])
