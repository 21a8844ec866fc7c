"""The installed package, away from the checkout. Dependencies are borrowed, so no registry is needed."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[1]
PACKAGES = ("cli", "evaluation", "islands", "operators")


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for package in PACKAGES:
        shutil.copytree(PROJECT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(PROJECT / name, folder)
    return folder


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True, symlinks=True)
    next(folder.glob("lib/*/site-packages")).joinpath("borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    return folder / "bin"


def wheel(source):
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=source)
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize(
    ("package", "backend"), [pytest.param(wheel, "ray", marks=pytest.mark.ray), (git_url, "inline")]
)
def test_it_solves_among_files_named_like_its_packages(package, backend, source, scripts, tmp_path):
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-compile", "--force-reinstall"]
    run(scripts / "pip", "install", *offline, package(source), cwd=tmp_path)
    for name in PACKAGES:
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the wrong module was imported')")
    solving = [
        "solve",
        "line-30x45",
        "--epochs",
        "1",
        "--islands",
        "ma",
        "--backend",
        backend,
        "--out",
        "run",
    ]
    run(scripts / "mmal", *solving, cwd=tmp_path)
    front = json.loads(run(scripts / "mmal", "export", "run", "--format", "json", cwd=tmp_path))
    assert len(front[0]["plan"]["sequence"]) == 30
    assert json.loads((tmp_path / "run/run.json").read_text())["replacements"] == 0
