"""The command as a whole, and the commands that need no run."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from cli.app import build_app
from cli.formatting import duration, figure
from evaluation.kinds import KINDS, parse_instance
from islands import make_settings
from tests.command_line import mmal

ROOT = Path(__file__).parents[2]
COMMANDS = [command.name for command in build_app().registered_commands]


def test_help_imports_neither_ray_nor_numba():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "cli", "--help"], cwd=ROOT, capture_output=True, text=True
    )
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert done.returncode == 0 and "solve" in done.stdout and "typer" in imported
    assert not imported & {"ray", "numba", "matplotlib", "ortools", "pyarrow", "scipy"}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_and_is_documented(name):
    done = mmal(name, "--help")
    assert done.code == 0 and f"mmal {name}" in done.out
    assert f"`{name}`" in (ROOT / "docs/commands.md").read_text()


@pytest.mark.parametrize("kind", KINDS)
def test_generate_follows_its_seed(kind):
    first, again, other = (
        mmal("generate", "--kind", kind, "--models", 3, "--seed", seed) for seed in (1, 1, 2)
    )
    assert first.data == again.data != other.data
    instance = parse_instance(first.json())
    assert (instance.kind, len(instance.models)) == (kind, 3)


def test_generate_refuses_a_size_that_the_kind_lacks():
    done = mmal("generate", "--customers", 3)
    assert done.code == 2 and "--customers" in done.err


def test_examples_are_listed_and_printed():
    assert "line-30x45" in mmal("examples").out
    assert len(mmal("examples", "line-30x45").json()["tasks"]) == 45


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_printed_settings_read_back(preset, tmp_path):
    (tmp_path / "all.toml").write_text(mmal("settings", "--preset", preset).out)
    assert make_settings(file=tmp_path / "all.toml") == make_settings(preset)


def test_numbers_keep_their_whole_digits_and_have_no_exponent():
    shown = [figure(value) for value in (1234567.8, 0.000012345678, 2 / 3, 0.1 + 0.2 - 0.3, 1200.0)]
    assert shown == ["1,234,568", "0.0000123457", "0.666667", "0", "1,200"]
    assert [duration(9.94), duration(90061)] == ["9.9 s", "25:01:01"]
