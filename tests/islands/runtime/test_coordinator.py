"""Replies in any order, and members lost at any call, on a backend that needs no processes."""

from contextlib import nullcontext
from threading import Event

import numpy as np
import pytest

import islands
from islands.driver import Driver
from islands.runtime.backend import InlineBackend, Reply
from tests.runs import assert_same, inline, options, unbroken

NAMES = "nsga2,mopso,ma"


class UnrulyBackend(InlineBackend):
    """`fate(member, method)` says what becomes of a call: None, "fails" or "hangs"."""

    workers = 3

    def __init__(self, job, space, seed, fate):
        super().__init__(job, space)
        self.rng, self.fate = np.random.default_rng(seed), fate

    def can_fall_silent(self, member):
        return True

    def wait(self, seconds):
        if not self._calls:
            return []
        member = int(self.rng.choice(list(self._calls)))
        method, arguments = self._calls.pop(member)
        if (fate := self.fate(member, method)) is None:
            return [Reply(member, self._make(member, method, arguments))]
        self._members.pop(member, None)
        return [Reply(member, error=MemoryError("too big"))] if fate == "fails" else []


@pytest.fixture
def unruly(monkeypatch):
    def install(fate, seed=0):
        def backend(driver, _):
            return nullcontext(UnrulyBackend(driver._job, driver._space, seed, fate))

        monkeypatch.setattr(Driver, "_backend", backend)

    return install


@pytest.mark.parametrize("seed", range(6))
def test_order_and_losses_change_nothing(seed, unruly, tmp_path):
    changes = {"lag": 1 + seed % 3, "topology": ("shared", "ring")[seed % 2]}
    expected, rng = unbroken(NAMES, **changes), np.random.default_rng(seed)
    unruly(lambda *_: "fails" if rng.random() < 0.1 else None, seed)
    first = inline(options(NAMES, None, checkpoint_seconds=0.02, **changes), out=tmp_path, seconds=1e-9)
    run = islands.resume(tmp_path, epochs=max(6, first.info.epochs), backend="inline")
    assert run.info.replacements > 0
    assert_same(run, expected)


def test_islands_that_ran_ahead_of_a_stop_count_for_nothing(unruly, tmp_path):
    expected = unbroken(NAMES, 8, lag=3)
    unruly(lambda *_: None)
    cancel = Event()

    def stop_at_the_third(progress):
        if progress.epoch == 3:
            cancel.set()

    stopping = {"on_progress": stop_at_the_third, "cancel": cancel}
    stopped = inline(options(NAMES, None, lag=3), epochs=20, out=tmp_path, **stopping)
    assert_same(stopped, unbroken(NAMES, stopped.info.epochs, lag=3))
    assert_same(islands.resume(tmp_path, epochs=8, backend="inline"), expected)


def test_a_silent_member_is_replaced(unruly, monkeypatch):
    monkeypatch.setattr("islands.runtime.supervisor._PATIENCE", 1)
    expected, fates, seen = unbroken(NAMES), [None, "hangs"], []
    unruly(lambda *call: fates.pop(0) if call == (1, "step") and fates else None)
    assert_same(inline(options(NAMES, stall_seconds=0.5), on_progress=seen.append), expected)
    assert any("island 1 (mopso) (TimeoutError" in (progress.notice or "") for progress in seen)


def test_an_island_that_keeps_failing_ends_the_run_with_its_results_saved(unruly, monkeypatch, tmp_path):
    expected, second, fates = unbroken(NAMES), unbroken(NAMES, 2), [None, None]
    unruly(lambda *call: (fates.pop() if fates else "fails") if call == (2, "step") else None)
    with pytest.raises(islands.RunFailed, match=r"island 2 \(ma\) failed 5 times in a row.*too big"):
        inline(options(NAMES), out=tmp_path)
    saved = islands.load_run(tmp_path)
    assert (saved.info.status, "too big" in saved.info.error) == ("failed", True)
    assert_same(saved, second)
    monkeypatch.undo()
    assert_same(islands.resume(tmp_path, backend="inline"), expected)


def test_no_room_is_an_error_and_leaves_the_folder_free(unruly, monkeypatch, tmp_path):
    unruly(lambda *call: "hangs" if call == (0, "start") else None)
    with pytest.raises(islands.RunFailed, match="no room for island 0"):
        inline(options(stall_seconds=0.05), out=tmp_path)
    monkeypatch.undo()
    assert_same(inline(options(), out=tmp_path), unbroken())
