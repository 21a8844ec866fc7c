"""Each example on the architecture page, applied to a copy of the source and run as the page says."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
SECTIONS = {text.partition("\n")[0]: text for text in PAGE.split("\n## ")}


def add(copy, block):
    """The block's first line names the file that it is appended to."""
    with (copy / block.partition("\n")[0].removeprefix("# Add to ")).open("a", encoding="utf-8") as file:
        file.write(f"\n\n{block}")


def patch(copy, block):
    for hunk in block.split("--- ")[1:]:
        name, *lines = hunk.splitlines()
        old, new = ("\n".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        text = (copy / name).read_text(encoding="utf-8")
        assert text.count(old) == 1, hunk
        (copy / name).write_text(text.replace(old, new), encoding="utf-8")


def run(copy, command):
    ended = subprocess.run(
        [sys.executable, "-m", "cli", *shlex.split(command)[1:]],
        cwd=copy,
        capture_output=True,
        encoding="utf-8",
    )
    assert ended.returncode == 0, ended.stderr
    return [line.split() for line in ended.stdout.splitlines()]


@pytest.mark.parametrize("title", [title for title in SECTIONS if title.startswith("Adding")])
def test_the_example_works(title, tmp_path):
    for package in ("cli", "evaluation", "islands", "operators"):
        shutil.copytree(ROOT / package, tmp_path / package)
    for folder in re.findall(r"\(\.\./(examples/.*?)\)", SECTIONS[title]):
        shutil.copytree(ROOT / folder, tmp_path, dirs_exist_ok=True)
    printed = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", SECTIONS[title], re.S):
        if language == "sh":
            *_, printed = (run(tmp_path, command) for command in block.splitlines())
        elif language == "text":
            assert all(line.split() in printed for line in block.splitlines()), printed
        else:
            {"python": add, "diff": patch}[language](tmp_path, block)
    assert printed[0][1] == "plan"


def test_the_files_that_the_page_names_exist():
    named = re.findall(r"`((?:cli|evaluation|islands|operators|tests)/[\w/.]*)`", PAGE)
    assert len(named) > 15 and not [name for name in named if not (ROOT / name).exists()]
