import errno
import json
import os
import shutil
import signal

import numpy as np
import pyarrow as pa
import pytest

import islands
from evaluation.errors import InputError
from islands.island import Island
from islands.runtime.run_state import RunState
from tests.runs import ALL, assert_same, inline, options, unbroken


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Saved at epoch 3, with a previous checkpoint at epoch 2."""
    folder = tmp_path_factory.mktemp("original")
    inline(options(epochs=2), out=folder)
    resume(folder, epochs=3)
    return folder


@pytest.fixture
def saved(original, tmp_path):
    return shutil.copytree(original, tmp_path / "run")


def resume(folder, **arguments):
    return islands.resume(folder, backend="inline", **arguments)


def edit(file, **changes):
    file.write_text(json.dumps(json.loads(file.read_text()) | changes))


def at_epoch(epoch, action):
    return lambda progress: action() if progress.epoch == epoch and not progress.notice else None


@pytest.mark.parametrize(
    "changes", [{}, {"topology": "ring", "emigrants": "random", "lag": 3, "epoch_steps": 2}], ids=str
)
def test_several_resumes_end_on_the_unbroken_front(changes, tmp_path):
    inline(options(ALL, 1, **changes), out=tmp_path)
    for epochs in (3, 4, 6):
        run = resume(tmp_path, epochs=epochs)
    assert_same(run, unbroken(ALL, **changes))
    assert run.history["values"].equals(unbroken(ALL, **changes).history["values"])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_and_resume_finishes_the_budget(number, tmp_path):
    handler = signal.getsignal(number)
    with pytest.raises(islands.RunInterrupted) as caught:
        inline(options(), out=tmp_path, on_progress=at_epoch(3, lambda: signal.raise_signal(number)))
    assert (caught.value.signal_number, signal.getsignal(number)) == (number, handler)
    assert islands.load_run(tmp_path).info.status == "interrupted"
    assert_same(islands.load_run(tmp_path), unbroken(epochs=3))
    assert_same(resume(tmp_path), unbroken())


def test_an_error_in_the_callback_loses_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError):
        inline(options(), out=tmp_path, on_progress=at_epoch(2, lambda: 1 / 0))
    assert islands.load_run(tmp_path).info.epochs == 2
    assert_same(resume(tmp_path), unbroken())


def test_a_live_run_can_be_read_and_copied_but_not_taken(tmp_path):
    live, copy = tmp_path / "live", tmp_path / "copy"

    def visit():
        assert islands.load_run(live).info.status == "running"
        for intrude in (lambda: resume(live), lambda: inline(options(), out=live, overwrite=True)):
            with pytest.raises(InputError, match="in use by another process"):
                intrude()
        shutil.copytree(live, copy)

    inline(options(checkpoint_seconds=1e-6), out=live, on_progress=at_epoch(4, visit))
    crashed = islands.load_run(copy)
    assert crashed.info.status == "interrupted"
    assert_same(crashed, unbroken(epochs=3))
    assert_same(resume(copy), unbroken())


def test_seconds_are_added_and_epochs_are_a_total(saved):
    before = islands.load_run(saved).info
    assert resume(saved).info.epochs == 3
    with pytest.raises(InputError, match="has done 3 already"):
        resume(saved, epochs=2)
    assert resume(saved, seconds=0.01).info.stop == islands.Stop(seconds=before.search_seconds + 0.01)


def flip_a_bit(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize("damage", [flip_a_bit, lambda data: data[:1000], lambda data: b""])
def test_a_damaged_checkpoint_falls_back_to_the_previous(damage, saved):
    file, seen = saved / "checkpoint.arrow", []
    file.write_bytes(damage(file.read_bytes()))
    assert_same(resume(saved, epochs=6, on_progress=seen.append), unbroken())
    assert "checkpoint.arrow is damaged" in seen[0].notice
    assert seen[0].epoch == 2


def test_with_no_sound_checkpoint_the_results_stay(saved):
    for file in saved.glob("checkpoint*"):
        file.write_bytes(b"junk")
    with pytest.raises(InputError, match="cannot be resumed"):
        resume(saved, epochs=6)
    assert_same(islands.load_run(saved), unbroken(epochs=3))


@pytest.mark.parametrize(
    ("name", "forge"),
    [
        ("front.genes", lambda genes: genes + 9000),
        ("front.genes", lambda genes: genes[:, :-1]),
        ("front.origin", lambda origin: origin + 2),
        ("front.values", lambda values: values[1:]),
        ("islands/0/algorithm.members.genes", lambda genes: -genes),
        ("islands/0/algorithm.members.values", lambda values: values * np.nan),
        ("islands/0/epoch", lambda epoch: epoch + 50),
    ],
)
def test_impossible_content_is_refused_despite_its_checksum(name, forge, saved, monkeypatch):
    state, seen = RunState.state, []
    with monkeypatch.context() as patched:
        patched.setattr(RunState, "state", lambda self: state(self) | {name: forge(state(self)[name])})
        resume(saved)
    with pytest.raises(InputError, match="cannot be resumed"):
        resume(saved, on_progress=seen.append)
    assert not seen


def test_a_lost_history_does_not_stop_a_resume(saved):
    (saved / "history.arrow").unlink()
    run = resume(saved, epochs=6)
    assert_same(run, unbroken())
    assert run.history["epoch"].to_pylist() == [3, 4, 5, 6]


@pytest.mark.parametrize(
    ("file", "changes", "message"),
    [
        ("instance.json", {"stations": 3}, "instance.json: has changed"),
        ("run.json", {"format": 2, "novelty": 1}, "format 2 is newer"),
        ("run.json", {"seed": 7}, "another seed, instance or settings"),
        ("run.json", {"epochs": "many"}, "run.json: epochs"),
    ],
)
def test_an_edited_folder_is_refused(file, changes, message, saved):
    edit(saved / file, **changes)
    with pytest.raises(InputError, match=message):
        resume(saved, epochs=6)


def test_another_table_is_not_taken_for_a_front(saved):
    table = pa.table({"utility_work": [1.0]})
    with pa.ipc.new_file(saved / "front.arrow", table.schema) as writer:
        writer.write_table(table)
    with pytest.raises(InputError, match=r"front\.arrow: does not have the columns"):
        islands.load_run(saved)


def test_a_full_disk_leaves_the_last_good_state(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    fill = at_epoch(5, lambda: monkeypatch.setattr(os, "fsync", full))
    with pytest.raises(islands.RunFailed, match="No space left on device") as caught:
        resume(saved, epochs=6, on_progress=fill)
    monkeypatch.undo()
    assert_same(caught.value.run, unbroken())
    assert not list(saved.glob("*.partial"))
    assert_same(islands.load_run(saved), unbroken(epochs=3))
    assert_same(resume(saved), unbroken())


def test_an_earlier_run_is_replaced_only_when_asked(saved):
    (saved / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="holds an earlier run"):
        inline(options(), out=saved)
    with pytest.raises(InputError, match="is a file"):
        inline(options(), out=saved / "notes.txt", overwrite=True)
    inline(options(seed=2), out=saved, overwrite=True)
    assert_same(islands.load_run(saved), unbroken(seed=2))
    assert (saved / "notes.txt").read_text() == "mine"


def test_a_link_in_the_folder_is_not_written_through(saved, tmp_path):
    outside = tmp_path / "outside"
    outside.write_text("mine")
    (saved / ".front.arrow.partial").symlink_to(outside)
    resume(saved, epochs=4)
    assert outside.read_text() == "mine"


def test_settings_that_a_later_release_adds_do_not_make_it_another_run(saved, monkeypatch):
    dump = islands.Settings.model_dump
    with monkeypatch.context() as patched:
        patched.setattr(islands.Settings, "model_dump", lambda *a, **k: without(dump(*a, **k), "lag"))
        resume(saved)
    info = json.loads((saved / "run.json").read_text())
    edit(saved / "run.json", settings=without(info["settings"], "lag"))
    assert_same(resume(saved, epochs=6), unbroken())
    edit(saved / "run.json", settings=info["settings"] | {"lag": 3})
    with pytest.raises(InputError, match="another seed, instance or settings"):
        resume(saved, epochs=7)


def test_an_island_may_lack_only_the_arrays_that_it_can_restore_without(saved, monkeypatch):
    state, restore = Island.state, Island.restore
    monkeypatch.setattr(Island, "state", lambda self: state(self) | {"new": np.zeros(3)})
    with monkeypatch.context() as patched:
        patched.setattr(Island, "restore", lambda self, given: (given["new"], restore(self, given)))
        with pytest.raises(InputError, match="cannot be resumed"):
            resume(saved, epochs=6)
    assert_same(resume(saved, epochs=6), unbroken())


def without(fields, name):
    return {key: value for key, value in fields.items() if key != name}
