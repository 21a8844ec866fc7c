"""A run's size: its default islands, and its limit on evaluations."""

import re

import pytest

import islands
from islands import sizing
from islands.runtime.resources import Resources
from tests.command_line import mmal
from tests.quick_runs import QUICK, example
from tests.runs import ALL, assert_same


@pytest.mark.parametrize(
    ("stop", "where", "count"),
    [
        ({"seconds": 10}, {}, 6),
        ({"seconds": 60}, {}, 12),
        ({"seconds": 60}, {"workers": 9}, 9),
        ({"seconds": 60}, {"workers": 1}, 4),
        ({"seconds": 60}, {"backend": "threads"}, 6),
        ({"seconds": 60}, {"backend": "inline"}, 4),
        ({"seconds": 10}, {"backend": "ray"}, 12),
        ({"epochs": 1000}, {"backend": "ray"}, 4),
    ],
)
def test_a_timed_run_fills_the_cores_that_it_has_memory_for(stop, where, count, monkeypatch):
    monkeypatch.setattr(sizing, "usable_cores", lambda: 16)
    monkeypatch.setattr(sizing, "room_for_workers", lambda: 12)
    with sizing.cores_to_fill(islands.Stop(**stop), Resources(**where)) as cores:
        assert len(islands.Settings().fitted_to(example("line-6x8"), cores).islands) == count
        assert islands.Settings(islands=["ga"]).fitted_to(example("line-6x8"), cores).islands == ["ga"]


def test_the_islands_that_a_timed_run_prints_replay_it(tmp_path, monkeypatch):
    monkeypatch.setattr(sizing, "usable_cores", lambda: 5)
    outcome = mmal("solve", "line-6x8", "--seconds", 0.01, "--out", tmp_path)
    timed, printed = islands.load_run(tmp_path), re.search(r" with (.*) \(seed", outcome.err)[1]
    assert printed == "nsga2*2, mopso, ga, ma"
    assert_same(islands.solve("line-6x8", islands=printed, epochs=timed.info.epochs, backend="inline"), timed)


@pytest.mark.parametrize("names", [*ALL.split(","), ALL])
@pytest.mark.parametrize("preset", ["paper", "default"])
def test_every_algorithm_gets_exactly_its_evaluations(names, preset):
    stop, settings = islands.Stop(evaluations=1003), islands.make_settings(preset)
    run = islands.solve("line-30x45", stop, settings=settings, islands=names, backend="inline")
    assert (run.info.evaluations, run.info.stopped_by) == (1003, "evaluations")


def test_nothing_scored_past_the_limit_is_kept():
    settings = islands.make_settings("paper", overrides={"islands": "nsga2"})
    run = islands.solve("line-30x45", islands.Stop(evaluations=1), settings=settings, backend="inline")
    assert len(run.front) == run.info.evaluations == 1


@pytest.mark.parametrize("ranked", [False, True])
def test_the_limit_holds_across_a_resume(ranked, tmp_path):
    def interrupt(progress):
        if progress.epoch:
            raise KeyboardInterrupt

    given = example("line-30x45").changed(ranked=ranked), islands.Stop(evaluations=60_000)
    with pytest.raises(KeyboardInterrupt):
        islands.solve(*given, settings=QUICK, backend="inline", out=tmp_path, on_progress=interrupt)
    assert islands.load_run(tmp_path).info.evaluations < 60_000
    resumed = islands.resume(tmp_path, backend="threads")
    assert_same(resumed, islands.solve(*given, settings=QUICK, backend="inline"))
    assert resumed.info.evaluations == 60_000
    assert (
        islands.resume(tmp_path, epochs=resumed.info.epochs + 3, backend="inline").info.evaluations > 60_000
    )
