import json

import numpy as np
import pytest

import islands
from evaluation.errors import InputError
from evaluation.examples import example_names
from evaluation.kinds import line_for, parse_instance
from evaluation.readers import read_instance
from islands.storage import write_result
from operators.fronts import best_rows
from operators.population import Population
from tests.runs import assert_same, inline, options, unbroken


def chain(times, **fields):
    tasks = [{"name": str(at), "times": [time], "after": [str(at - 1)][:at]} for at, time in enumerate(times)]
    line = {"kind": "paced", "name": "chain", "models": [{"name": "A", "demand": 1}], "tasks": tasks}
    line |= {"stations": [{"name": "1"}, {"name": "2"}], "launch_interval": 5, "objectives": ["cycle_time"]}
    return parse_instance(line | fields)


@pytest.mark.parametrize("name", example_names())
def test_a_saved_run_holds_a_true_front_and_resumes(name, tmp_path):
    run = inline(options(instance=name, epochs=2), out=tmp_path)
    loaded = islands.load_run(tmp_path)
    assert loaded.info == run.info
    assert_same(loaded, run)
    line = line_for(loaded.instance)
    values, violation = line.score(line.read_plans(loaded.plans), loaded.objectives)
    np.testing.assert_allclose(loaded.values, values, rtol=1e-12)
    assert loaded.feasible == (not violation.any())
    assert len(best_rows(Population(values, values, violation))) == len(values)
    notices = []
    resumed = islands.resume(
        tmp_path, epochs=3, backend="inline", on_progress=lambda p: notices.append(p.notice)
    )
    assert not any(notices)
    assert_same(resumed, unbroken(instance=name, epochs=3))


def test_the_seed_decides_the_front():
    assert_same(inline(options()), unbroken())
    assert not unbroken(seed=2).front.equals(unbroken().front)


def test_a_timed_run_replays_by_its_epoch_count():
    timed = inline(options(epochs=None), seconds=0.1)
    assert timed.info.stopped_by == "seconds"
    assert_same(unbroken(epochs=timed.info.epochs), timed)


def test_the_shortest_time_still_gives_a_front():
    assert len(inline(options(epochs=None), seconds=1e-9).front) > 0


def test_stagnation_counts_from_the_last_new_plan():
    run = inline(options(instance="line-6x8", epochs=None), stop=islands.Stop(stagnation=3))
    assert run.info.stopped_by == "stagnation"
    assert run.info.epochs == max(run.front["epoch"].to_pylist()) + 3


def test_one_objective_stops_at_its_lower_bound():
    run = inline(options(instance=chain([3, 2, 1, 4]), epochs=50))
    assert (run.info.stopped_by, run.info.epochs, run.info.lower_bound) == ("bound", 1, 5)
    assert run.values.tolist() == [[5]]


def test_with_no_feasible_plan_the_least_violating_is_kept():
    run = inline(options(instance=chain([3, 2, 1, 4], max_load=4.5), epochs=3))
    assert not run.feasible
    assert [plan["balance"] for plan in run.plans] == [[["0", "1"], ["2", "3"]]]
    assert [len(front) for front in run.snapshots] == [0, 0, 0]


def test_progress_and_history_follow_the_archive():
    seen = []
    run = inline(options(), on_progress=seen.append)
    seen = [progress for progress in seen if not progress.notice]
    assert [progress.epoch for progress in seen] == run.history["epoch"].to_pylist() == [1, 2, 3, 4, 5, 6]
    assert all(np.array_equal(each.values, front) for each, front in zip(seen, run.snapshots, strict=True))
    assert sorted(seen[-1].values.tolist()) == run.values.tolist()
    assert run.history["contributed"][-1].as_py() == np.bincount(run.front["island"], minlength=2).tolist()


def test_a_small_archive_keeps_the_extremes():
    whole, small = unbroken(topology="none"), unbroken(topology="none", archive_size=5)
    assert len(whole.front) > len(small.front) == 5
    np.testing.assert_allclose(small.values.min(axis=0), whole.values.min(axis=0))


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"seconds": float("nan")}, "seconds"),
        ({"epochs": 0}, "epochs"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
        ({"backend": "dask"}, "backend"),
        ({"backend": "inline", "address": "auto"}, "address"),
        ({"islands": "nsga"}, "did you mean 'nsga2'"),
        ({"islands": "ga*5000"}, "limit of 4,096"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(bad, message, tmp_path):
    with pytest.raises(InputError, match=message):
        islands.solve("line-6x8", out=tmp_path / "run", **bad)
    assert not (tmp_path / "run").exists()


def test_plans_from_elsewhere_make_an_ordinary_run(tmp_path):
    source = unbroken()
    write_result(tmp_path, source.instance, source.plans[::-1], method="exact", details={"gap": 0})
    run = islands.load_run(tmp_path)
    assert run.plans == source.plans
    np.testing.assert_allclose(run.values, source.values)
    assert json.loads((tmp_path / "run.json").read_text())["details"] == {"gap": 0}
    with pytest.raises(InputError, match="no search to resume"):
        islands.resume(tmp_path)
    empty = write_result(None, read_instance("line-6x8").instance, [], method="exact")
    assert (empty.feasible, empty.plans, len(empty.values)) == (False, [], 0)
