"""Each feature, from a spreadsheet to a report and back from the plan's workbook."""

from pathlib import Path

import openpyxl
import pytest

from islands import load_run
from tests.command_line import mmal

DOOR = Path(__file__).parents[2] / "examples/door.csv"
QUICK = ("--backend", "inline", "--epochs", 1, "--islands", "nsga2", "--quiet")


@pytest.mark.parametrize(
    ("flags", "objectives", "shown"),
    [
        ("--takt 30 --parallel", ["operators", "utility_work", "rate_variation"], "Operators"),
        ("--operators 12 --parallel", ["takt"], "Operators"),
        ("--takt 90 --confidence 0.95", ["stations", "overrun_risk"], "At 95%"),
        ("--takt 66 --layout u", ["stations", "peak_load"], "Exit"),
        ("--takt 80 --layout two-sided", ["stations", "operators"], "Waiting"),
    ],
)
def test_a_spreadsheet_is_solved_shown_exported_and_rebalanced(tmp_path, flags, objectives, shown):
    run, book, flags = tmp_path / "run", tmp_path / "plan.xlsx", flags.split()
    assert mmal("solve", DOOR, *flags, *QUICK, "--out", run).code == 0
    assert list(load_run(run).objectives) == objectives
    assert shown in mmal("show", run).out and mmal("report", run).code == 0
    assert mmal("export", run, "--plan", 1, "--out", book).code == 0
    scored = mmal("evaluate", DOOR, book, *flags, "--json").json()
    assert scored["feasible"]
    assert [scored["objectives"][name] for name in objectives] == pytest.approx(load_run(run).values[0])
    again = mmal("solve", DOOR, *flags, *QUICK, "--start-from", book, "--out", tmp_path / "again")
    assert again.code == 0 and load_run(tmp_path / "again").values[:, -1].min() == 0


def test_a_two_sided_plan_is_edited_and_then_sequenced(tmp_path):
    run, book, line = tmp_path / "run", tmp_path / "plan.xlsx", tmp_path / "line.json"
    mmal("solve", DOOR, "--takt", 80, "--layout", "two-sided", *QUICK, "--out", run)
    mmal("export", run, "--plan", 1, "--out", book)
    assert "--layout two-sided" in mmal("evaluate", DOOR, book, "--takt", 80).err
    edited = openpyxl.load_workbook(book)
    (row,) = (row for sheet in edited for row in sheet.iter_rows() if row[0].value == "20")
    row[3].value = "right"
    edited.save(book)
    assert "task 20 can only be done on the left" in mmal("evaluate", run, book).out

    assert mmal("export", run, "--plan", 1, "--format", "two-sided", "--out", line).code == 0
    assert mmal("solve", line, *QUICK, "--out", tmp_path / "sequenced").code == 0
    sides = [
        side
        for each in load_run(tmp_path / "sequenced").instance.stations
        for side in (each.left, each.right)
    ]
    peak = mmal("evaluate", run, _plan_file(run, tmp_path), "--json").json()["objectives"]["peak_load"]
    assert (
        max(time + wait for side in sides for time, wait in zip(side.times, side.waits, strict=True)) == peak
    )
    assert sum(side.times[0] for side in sides) == 340


def _plan_file(run, folder):
    mmal("export", run, "--plan", 1, "--out", folder / "plan.json")
    return folder / "plan.json"


def test_a_tagged_file_with_directions_is_two_sided(tmp_path):
    text = "<number of tasks>\n2\n<cycle time>\n5\n<task times>\n1 4\n2 4\n<task directions>\n1 L\n2 E\n<end>"
    (tmp_path / "P2.txt").write_text(text)
    data = mmal("convert", tmp_path / "P2.txt").json()
    assert (data["layout"], data["objectives"]) == ("two-sided", ["stations", "operators"])
    assert [task.get("side") for task in data["tasks"]] == ["left", None]


def test_flags_keep_those_of_a_files_objectives_that_still_apply():
    data = mmal("convert", "line-6x8", "--layout", "u", "--assignment", "shared").json()
    assert data["layout"] == "u" and "utility_work" not in data["objectives"]
    assert "--parallel" in mmal("convert", DOOR, "--takt", 30).err
