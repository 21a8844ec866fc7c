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
PACKAGES = ("cli", "evaluation", "islands", "operators")
TERM_CHECKS = {
    "Adding an objective": "check_the_objective",
    "Adding a rule on stations": "check_the_rule",
    "Adding a sequence term": "check_the_sequence_term",
}
"""The functions of `added_terms`, by the section that they check."""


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


def python(copy, *arguments):
    ended = subprocess.run([sys.executable, *arguments], cwd=copy, capture_output=True, encoding="utf-8")
    assert ended.returncode == 0, ended.stderr
    return ended


def run(copy, command):
    return python(copy, "-m", "cli", *shlex.split(command)[1:])


@pytest.mark.parametrize("title", [title for title in SECTIONS if title.startswith("Adding")])
def test_the_example_works(title, tmp_path):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package)
    for folder in re.findall(r"\(\.\./(examples/.*?)\)", SECTIONS[title]):
        shutil.copytree(ROOT / folder, tmp_path, dirs_exist_ok=True)
    printed, said = [], ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", SECTIONS[title], re.S):
        if language == "sh":
            ended = [run(tmp_path, command) for command in block.splitlines()]
            printed = [line.split() for line in ended[-1].stdout.splitlines()]
            said += "".join(each.stdout + each.stderr for each in ended)
        elif language == "text":
            assert all(line.split() in printed for line in block.splitlines()), printed
        else:
            {"python": add, "diff": patch}[language](tmp_path, block)
    assert printed[0][1] == "plan"
    if title in TERM_CHECKS:
        assert not re.search(r"^(--- |# Add to )operators/", SECTIONS[title], re.M)
        assert ("no compiled kernel" in said) == (title == "Adding an objective")
        shutil.copy(ROOT / "tests/added_terms.py", tmp_path)
        python(tmp_path, "-c", f"import added_terms; added_terms.{TERM_CHECKS[title]}()")


def test_every_check_has_its_example():
    assert TERM_CHECKS.keys() <= SECTIONS.keys()


def test_the_files_that_the_page_names_exist():
    named = re.findall(r"`((?:cli|evaluation|islands|operators|tests)/[\w/.]*)`", PAGE)
    assert len(named) > 15 and not [name for name in named if not (ROOT / name).exists()]


def test_the_map_has_every_source_folder():
    mapped, package = set(), ""
    for first, folders in re.findall(r"^\|(.*?)\|(.*?)\|", PAGE.partition("\n## ")[0], re.M):
        package = first.split("`")[1] if "`" in first else package
        mapped |= {ROOT / package / folder for folder in re.findall(r"`(.*?)`", folders)}
    files = (file for name in PACKAGES for file in (ROOT / name).glob("*/**/*"))
    assert mapped == {file.parent for file in files if file.suffix in (".py", ".js")}
