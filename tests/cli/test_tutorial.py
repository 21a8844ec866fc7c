"""The tutorial's commands, in order, with a shorter search."""

import re
import shlex
from pathlib import Path

import openpyxl

from tests.command_line import mmal
from tests.quick_runs import QUICK

TUTORIAL = Path(__file__).parents[2] / "docs/tutorial.md"


def move_task_1(station):
    book = openpyxl.load_workbook("plan.xlsx")
    (row,) = (row for row in book["Station S1"] if row[0].value == "1")
    row[2].value = station
    book.save("plan.xlsx")


def test_each_command_works_and_prints_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    opened = []
    monkeypatch.setattr("webbrowser.open", opened.append)
    Path("quick.toml").write_text(QUICK.to_toml())
    printed = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", TUTORIAL.read_text(encoding="utf-8"), re.S):
        if language == "csv":
            Path("rush.csv").write_text(block)
            continue
        for words in map(str.split if language == "text" else shlex.split, block.splitlines()):
            if language == "text":
                assert words in printed
                continue
            if words[1] in ("solve", "replan"):
                words += ["--backend", "inline", "--settings", "quick.toml", "--epochs", "6"]
            if edited := words[1] == "evaluate":
                move_task_1("S2")
            done = mmal(*words[1:])
            assert done.code == edited, done.err
            printed = [line.split() for line in done.out.splitlines()]
            if edited:
                move_task_1(None)
            assert "--start-from" not in words or "Against today's plan" in done.out
    assert opened == [Path(run, "report.html").resolve().as_uri() for run in ("chairs", "monday")]
    (changes,) = (
        column
        for column in openpyxl.load_workbook("launch-2.xlsx")["Launch list"].iter_cols(values_only=True)
        if column[0] == "Change"
    )
    assert changes[1:7] == ("frozen",) * 6 and changes.count("new") == 1 and changes.count("moved") <= 3
