import threading
import time
from contextlib import nullcontext

import pytest

import islands
from evaluation.errors import InputError
from islands.driver import Driver
from islands.runtime.island_member import IslandMember
from tests.islands.runtime.test_coordinator import UnrulyBackend
from tests.runs import assert_same, inline, options, unbroken

NAMES = "nsga2,mopso,ma"
PATIENCE = 60


def searching(**more):
    given = options(NAMES)
    common = {"settings": islands.make_settings(overrides=given["settings"]), "seed": given["seed"]}
    return islands.Search(given["instance"], **(common | {"backend": "inline"} | more))


def at_epoch(epoch, action):
    return lambda progress: action() if progress.epoch == epoch else None


@pytest.mark.parametrize("resources", [{}, {"backend": "auto", "workers": 2}])
def test_steps_give_the_front_of_one_solve(resources):
    with searching(**resources) as search:
        runs = [search.step(), search.step(), search.step(4)]
    for run, epochs in zip(runs, (1, 2, 6), strict=True):
        assert_same(run, unbroken(NAMES, epochs))
        assert (run.info.status, run.info.stopped_by, run.folder) == ("finished", "epochs", None)


@pytest.mark.ray
def test_it_steps_stops_and_goes_on_on_ray():
    with searching(backend="ray", workers=2) as search:
        search.step()
        stopped = search.step(5, on_progress=at_epoch(3, search.stop))
        run = search.step(6 - stopped.info.epochs)
    assert (stopped.info.status, run.info.backend, run.info.replacements) == ("interrupted", "ray", 0)
    assert_same(run, unbroken(NAMES))


def test_islands_are_built_once_and_their_threads_end_on_closing(monkeypatch):
    built, build, before = [], IslandMember.__init__, set(threading.enumerate())
    monkeypatch.setattr(IslandMember, "__init__", lambda *given: built.append(given[2]) or build(*given))
    with searching(backend="auto", workers=2) as search:
        search.step()
        built.clear()
        assert search.step().info.epochs == 2 and not built
    assert set(threading.enumerate()) <= before
    with pytest.raises(InputError, match="closed"):
        search.step()


@pytest.mark.parametrize("seed", range(3))
def test_stops_and_lost_islands_change_nothing(seed, monkeypatch):
    expected, calls = unbroken(NAMES), iter(range(10**6))

    def fate(*_):
        return "fails" if next(calls) % 11 == 10 else None

    monkeypatch.setattr(
        Driver, "_backend", lambda own, _: nullcontext(UnrulyBackend(own._job, own._space, seed, fate))
    )
    with searching() as search:
        assert search.step(6, on_progress=at_epoch(2, search.stop)).info.epochs == 2
        runs = [search.step() for _ in range(4)]
    assert_same(runs[-1], expected)
    assert runs[-1].info.replacements > 0


def test_it_runs_for_some_seconds_more_and_does_not_count_a_pause():
    heard = []
    with searching() as search:
        first = search.step()
        time.sleep(1)
        began = time.monotonic()
        run = search.run(0.3, on_progress=heard.append)
        took = time.monotonic() - began
    assert run.info.stopped_by == "seconds"
    assert 0.3 <= run.info.search_seconds - first.info.search_seconds <= took
    assert [each.epoch for each in heard] == list(range(2, run.info.epochs + 1))


def test_another_thread_stops_it_without_waiting_for_an_island(monkeypatch):
    step, held, release = IslandMember.step, threading.Event(), threading.Event()

    def slow_step(member, migrants):
        held.set()
        assert release.wait(PATIENCE)
        return step(member, migrants)

    expected = unbroken(NAMES, 2), unbroken(NAMES)
    with searching(backend="auto", workers=2) as search:
        search.step(2)
        monkeypatch.setattr(IslandMember, "step", slow_step)
        threading.Thread(target=lambda: held.wait(PATIENCE) and search.stop()).start()
        stopped = search.run(3600)
        release.set()
        assert (stopped.info.status, stopped.info.stopped_by) == ("interrupted", None)
        assert_same(stopped, expected[0])
        assert_same(search.step(4), expected[1])


def test_a_stop_that_comes_early_holds_for_one_call():
    with searching() as search:
        search.stop()
        assert search.run(3600).plans == []
        assert_same(search.step(), unbroken(NAMES, 1))


def test_it_goes_on_after_its_listener_raised():
    with searching() as search:
        with pytest.raises(InputError, match="on_progress: may call stop"):
            search.step(2, on_progress=at_epoch(2, search.step))
        assert_same(search.step(4), unbroken(NAMES))


@pytest.mark.parametrize("epochs", [0, 3])
def test_what_it_saves_is_a_run_that_resumes(epochs, tmp_path):
    with searching() as search:
        if epochs:
            search.step(6, on_progress=at_epoch(epochs, search.stop))
        saved = search.save(tmp_path)
    assert (saved.folder, saved.info.epochs, saved.info.status) == (tmp_path, epochs, "interrupted")
    assert islands.load_run(tmp_path).front.equals(saved.front)
    assert_same(islands.resume(tmp_path, epochs=6, backend="inline"), unbroken(NAMES))
    with pytest.raises(InputError, match="holds an earlier run"):
        search.save(tmp_path)
    assert search.save(tmp_path, overwrite=True).info == islands.load_run(tmp_path).info


def test_solve_and_resume_return_early_when_cancelled(tmp_path):
    first, second = threading.Event(), threading.Event()
    run = inline(options(NAMES), out=tmp_path, cancel=first, on_progress=at_epoch(1, first.set))
    assert run.info.status == "interrupted" and run.feasible and run.info.epochs < 3
    run = islands.resume(tmp_path, backend="inline", cancel=second, on_progress=at_epoch(3, second.set))
    assert run.info.status == "interrupted" and 3 <= run.info.epochs < 6
    assert_same(islands.resume(tmp_path, backend="inline"), unbroken(NAMES))


@pytest.mark.parametrize(
    ("mistake", "named"),
    [
        (lambda search: search.step(0), "epochs"),
        (lambda search: search.step(1.5), "epochs"),
        (lambda search: search.run(-1), "seconds"),
        (lambda _: searching(workers=0), "workers"),
        (lambda _: searching(seed=-1), "seed"),
        (lambda _: searching(settings="quick"), "should be an object"),
    ],
)
def test_a_mistake_is_named(mistake, named):
    with searching() as search, pytest.raises(InputError, match=named):
        mistake(search)
