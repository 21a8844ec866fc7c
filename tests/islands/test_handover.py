"""The default backend, with a stand-in for Ray. `tests/islands/actors` has it with the real one."""

import sys
import time
from contextlib import contextmanager

import pytest

import islands
from benchmarks.driver import solve
from evaluation.errors import InputError
from islands import handover
from islands.runtime.backend import InlineBackend
from islands.runtime.coordinator import Coordinator
from islands.runtime.island_member import IslandMember
from operators.space import space_for
from tests.command_line import mmal
from tests.runs import ALL, assert_same, inline, options, unbroken


class Actors(InlineBackend):
    name = "ray"


@pytest.fixture
def ray_starts(monkeypatch):
    """Makes every run start the stand-in at once. It is ready when `ready()` returns."""

    def install(ready):
        def start(backend):
            ready()
            return Actors(backend._job, space_for(backend._job.instance))

        monkeypatch.setattr(handover, "MOMENT_SECONDS", 0)
        monkeypatch.setattr(handover, "LONG_SECONDS", 0)
        monkeypatch.setattr(handover.HandOverBackend, "_start_ray", start)

    return install


@pytest.mark.parametrize("name", ["line-30x45", "cost-30x45", "express-45x8", "two-sided-30x6"])
def test_a_short_run_stays_on_threads_and_finds_the_same(name):
    run = solve(workers=3, **options(ALL, 3, name))
    assert (run.info.backend, run.info.workers) == ("inline", 3)
    assert_same(run, unbroken(ALL, 3, name))


def test_the_threads_backend_finds_the_same_and_never_starts_ray(ray_starts):
    ray_starts(lambda: pytest.fail("Ray was started"))
    run = solve(backend="threads", workers=2, **options())
    assert (run.info.backend, run.info.workers) == ("threads", 2)
    assert_same(run, unbroken())


def test_a_run_stays_on_threads_where_ray_would_not_fit_in_memory(monkeypatch):
    monkeypatch.setattr(handover, "MOMENT_SECONDS", 0)
    monkeypatch.setattr(handover, "LONG_SECONDS", 0)
    monkeypatch.setattr(handover.HandOverBackend, "_count_lost_time", lambda self: self._starting.exception())
    monkeypatch.setattr("islands.runtime.resources.usable_memory", lambda: 500_000_000)
    seen = []
    assert_same(solve(on_progress=seen.append, **options()), unbroken())
    assert any("memory holds about 0" in (each.notice or "") for each in seen)


@pytest.mark.parametrize("delay", [0, 0.02, 0.05])
def test_the_moment_of_the_hand_over_changes_nothing(delay, ray_starts, tmp_path):
    ray_starts(lambda: time.sleep(delay))
    run = solve(workers=2, out=tmp_path, on_progress=lambda _: time.sleep(0.02), **options(ALL))
    assert (run.info.backend, run.info.replacements) == ("ray", 0)
    assert_same(run, unbroken(ALL))
    assert_same(islands.resume(tmp_path, epochs=7, backend="inline"), unbroken(ALL, 7))


def test_the_search_goes_on_if_ray_cannot_start(ray_starts):
    def fail():
        raise islands.RunFailed("Ray could not start: no memory")

    ray_starts(fail)
    seen = []
    assert_same(solve(on_progress=seen.append, **options()), unbroken())
    assert [each.notice for each in seen if each.notice] == [
        "The islands stay in this process. Ray could not start: no memory"
    ]


@contextmanager
def searching(monkeypatch, cores, busy):
    """A backend whose threads have kept `busy` cores at work for 11 s, and the clocks that it reads."""
    clocks = [0.0, 0.0]
    monkeypatch.setattr(handover, "_times", lambda: tuple(clocks))
    monkeypatch.setattr(handover, "usable_cores", lambda: cores)
    job = handover.Job(None, islands.Settings(), 0)
    with handover.HandOverBackend(job, None, None, print) as backend:
        assert not backend._ray_is_worth_starting(1000)
        clocks[:] = 10, 10 * busy
        assert not backend._ray_is_worth_starting(1000)
        clocks[:] = 11, 11 * busy
        yield backend, clocks


@pytest.mark.parametrize(
    ("cores", "busy", "left", "worth"),
    [(2, 1.9, 9, False), (8, 2.5, 14, False), (2, 1.9, 16, True)],
)
def test_ray_starts_only_for_long_runs(cores, busy, left, worth, monkeypatch):
    with searching(monkeypatch, cores, busy) as (backend, _):
        assert backend._ray_is_worth_starting(left) == worth


def test_the_clock_leaves_out_what_rays_start_takes_from_the_threads(monkeypatch):
    monkeypatch.setattr(handover.HandOverBackend, "_start_ray", lambda _: None)
    with searching(monkeypatch, 2, 2) as (backend, clocks):
        backend.to_move(60)
        clocks[:] = 15, 24
        backend.wait(0)
        assert backend.lost_seconds == 3


def test_no_step_begins_that_would_end_long_after_the_limit(monkeypatch):
    clock, step = [0.0], IslandMember.step

    def slow_step(member, migrants):
        clock[0] += 3
        return step(member, migrants)

    def read_clock(_):
        clock[0] += 0.01
        return clock[0]

    monkeypatch.setattr(IslandMember, "step", slow_step)
    monkeypatch.setattr(Coordinator, "_clock", read_clock)
    monkeypatch.setattr("islands.runtime.coordinator._POLL_SECONDS", 0)
    run = inline(options("ga", None), seconds=10)
    assert (run.info.epochs, run.info.stopped_by) == (3, "seconds")
    assert 10 <= run.info.search_seconds < 10.1


def test_without_ray_a_run_is_inline_and_says_so(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "ray", None)
    outcome = mmal("solve", "line-6x8", "--epochs", 1, "--islands", "ga", "--out", tmp_path)
    assert (outcome.code, "Ray is not installed" in outcome.err) == (0, True)
    for needs_ray in ({"backend": "ray"}, {"address": "auto"}):
        with pytest.raises(InputError, match="needs Ray, which is not installed"):
            islands.solve("line-6x8", **needs_ray)
