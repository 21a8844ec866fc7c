"""The Python in the manual runs, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

import islands
from evaluation.paced.objectives import OBJECTIVES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.filterwarnings("ignore:There is no compiled kernel")
def test_the_api_page_builds_reads_and_scores_a_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(OBJECTIVES, "early_padded", lambda run: None)
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    sections = page[page.index("## Building a line in code") : page.index("## Records")]
    building, reading, scoring = re.findall(
        r"```python\n(.*?)```", sections.replace("seconds=1", "epochs=1"), re.S
    )
    names = {}
    exec(building, names)
    assert names["run"].feasible and names["run"].values[:, 1].min() == 2
    exec(reading, names)
    assert names["instance"].tasks == names["line"].instance().tasks
    exec(scoring, names)
    assert islands.load_run("runs/early").values[:, 1].min() == 0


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
