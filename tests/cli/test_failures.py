"""A failure says what it is, and loses nothing."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import islands
from evaluation.errors import InputError
from islands.storage import folder as run_folder
from islands.storage import write_result
from tests.command_line import mmal
from tests.quick_runs import QUICK, example, searched
from tests.studies import campaign

FULL = OSError(errno.ENOSPC, "No space left on device")
AGAIN = {"epochs": 2, "seed": 5, "settings": QUICK, "backend": "inline", "overwrite": True}


@pytest.fixture
def day(tmp_path):
    return searched(example("line-6x8"), tmp_path / "day", 1).folder


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def fail_after(monkeypatch, owner, name, calls, error=FULL, times=10**6):
    working, left = getattr(owner, name), [calls]

    def failing(*arguments):
        left[0] -= 1
        if -times <= left[0] < 0:
            raise error
        return working(*arguments)

    monkeypatch.setattr(owner, name, failing)


@pytest.mark.parametrize("files", [0, 7, 13])
def test_a_disk_that_fills_at_any_moment_leaves_the_earlier_run(day, files, monkeypatch):
    before = contents(day)
    fail_after(monkeypatch, run_folder, "_write_new", files)
    with pytest.raises(islands.RunFailed, match="No space left") as failure:
        islands.solve("line-6x8", out=day, **AGAIN)
    assert contents(day) == before
    assert "checkpoint is intact" not in str(failure.value)
    if files == 13:
        assert islands.load_run(day / "replacement").info.status == "finished"
    else:
        assert not (day / "replacement").exists()


@pytest.mark.parametrize("renames", [2, 11])
def test_a_refused_rename_leaves_the_earlier_run(day, renames, monkeypatch):
    before, run = contents(day), islands.load_run(day)
    fail_after(monkeypatch, run_folder, "replace", renames, PermissionError(13, "held", "front.arrow"), 1)
    with pytest.raises(islands.RunFailed, match="the earlier run is intact"):
        write_result(day, run.instance, run.plans[:1], method="other", overwrite=True)
    assert contents(day) == before


def test_only_a_finished_run_replaces_the_earlier_one(day):
    def interrupt(progress):
        if progress.epoch:
            raise KeyboardInterrupt

    before = contents(day)
    with pytest.raises(KeyboardInterrupt):
        islands.solve("line-6x8", out=day, on_progress=interrupt, **AGAIN)
    assert contents(day) == before
    resumed = islands.resume(day / "replacement", backend="inline")
    run = islands.solve("line-6x8", out=day, **AGAIN)
    assert (run.folder, (day / "replacement").exists()) == (day, False)
    assert islands.load_run(day).front.equals(resumed.front)
    assert islands.resume(day, epochs=3, backend="inline").info.epochs == 3


def test_a_full_disk_exits_with_3_and_names_the_place(day, tmp_path, monkeypatch):
    fail_after(monkeypatch, Path, "write_bytes", 0)
    outcomes = {
        "a.json": mmal("export", day, "--out", tmp_path / "a.json"),
        "report.html": mmal("report", day),
        "t.xlsx": mmal("template", tmp_path / "t.xlsx"),
        "out": campaign(tmp_path, seeds=1),
    }
    for name, outcome in outcomes.items():
        assert outcome.code == 3
        assert f"{name}: cannot be written: No space left" in outcome.err


def test_an_internal_error_has_its_own_code_and_keeps_its_traceback(day, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(islands, "load_run", lambda _: 1 / 0)
    outcome = mmal("show", day)
    assert outcome.code == 4
    assert "internal error: ZeroDivisionError" in outcome.err and "Traceback" not in outcome.err
    assert "Traceback" in Path(outcome.err.rpartition(" are in ")[2].strip()).read_text()


def test_a_damaged_log_does_not_block_an_intact_front(day):
    expected = mmal("export", day, "--format", "json").json()
    (day / "history.arrow").write_bytes(b"x")
    (day / "migrations.arrow").unlink()
    assert mmal("export", day, "--format", "json").json() == expected
    assert mmal("report", day).code == 0
    assert "history.arrow: is damaged" in islands.load_run(day).faults[0]


def test_numba_cannot_be_switched_off(monkeypatch):
    script = (
        "import os, cli.app as a; a.build_app = lambda *_: exit(os.getenv('NUMBA_DISABLE_JIT')); a.main()"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    ended = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert (ended.returncode, "NUMBA_DISABLE_JIT is ignored" in ended.stderr) == (0, True)
    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    with pytest.raises(InputError, match="NUMBA_DISABLE_JIT"):
        islands.solve("line-6x8", epochs=1)
