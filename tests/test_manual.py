"""The Python in the manual runs, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

import islands
from cli.inputs.plugins import load_plugins
from evaluation.paced.objectives import OBJECTIVES
from operators.space import space_for
from tests.quick_runs import QUICK

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(first, end):
    """The Python on the API page from one heading up to another."""
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    sections = page[page.index(f"## {first}") : page.index(f"## {end}")]
    return re.findall(r"```python\n(.*?)```", sections.replace("seconds=1,", "epochs=1,"), re.S)


@pytest.mark.filterwarnings("ignore:There is no compiled kernel")
def test_the_api_page_builds_reads_and_scores_a_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(OBJECTIVES, "early_padded", lambda run: None)
    building, reading, scoring, compiled = examples("Building a line in code", "Stepping and stopping")
    names = {}
    exec(building, names)
    assert names["run"].feasible and names["run"].values[:, 1].min() == 2
    exec(reading, names)
    assert names["instance"].tasks == names["line"].instance().tasks
    exec(scoring, names)
    assert islands.load_run("runs/early").values[:, 1].min() == 0
    monkeypatch.setitem(OBJECTIVES, "late_work", lambda run: None)
    Path("compiled.py").write_text(f"import islands\n{compiled}")
    load_plugins([Path("compiled.py")])
    space = space_for(names["instance"].changed(objectives=["late_work"]))
    assert space.is_compiled and islands.solve(space.line.instance, epochs=1, settings=QUICK).feasible


def test_the_api_page_steps_stops_and_saves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"islands": islands}
    exec(*examples("Stepping and stopping", "Starting from a plan"), names)
    assert names["third"].front.equals(islands.solve("line-30x45", seed=1, epochs=3, backend="inline").front)
    assert names["stopped"].info.status == "interrupted"
    assert islands.load_run("runs/stepped").front.equals(names["stopped"].front)


def test_the_api_page_starts_from_a_plan_with_pins():
    names = {}
    exec(*examples("Building a line in code", "A line from a table"), names)
    exec(*examples("Starting from a plan", "Records"), names)
    held = {(plan["sequence"][0], "seat" in plan["balance"][1]) for plan in names["run"].plans}
    assert held == {("Padded", True)}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for file, anchor in re.findall(
        r"\]\((?!https?:)([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
