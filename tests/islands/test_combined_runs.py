"""Whole runs on random combinations of every feature, ranked and not."""

from itertools import count, islice

import numpy as np
import pytest

import islands
from evaluation.kinds import line_for, parse_instance
from islands.algorithms.parameters import ALGORITHMS
from islands.versions import ROOT
from tests.combined_lines import line_and_plan, random_line
from tests.command_line import mmal
from tests.every_plan import assert_same_front, slow_front, tiny_line
from tests.plain_scorer import station_of
from tests.quick_runs import hand_line
from tests.runs import assert_same

pytestmark = pytest.mark.filterwarnings("ignore:There is no compiled kernel")


def settings(population, moves):
    brief = {"population": population, "generations": 1, "polish": {"moves": moves}}
    return islands.make_settings(overrides={"algorithms": dict.fromkeys(ALGORITHMS, brief)})


BRIEF = {"settings": settings(6, 2000), "backend": "inline"}
THOROUGH = {"settings": settings(40, 200_000), "backend": "inline", "islands": "nsga2,mopso"}


@pytest.mark.parametrize("seed", range(28))
def test_a_tiny_line_gets_the_front_of_all_its_plans(seed):
    instance = tiny_line(seed, most=3000)
    run = islands.solve(instance, epochs=5, seed=seed, **THOROUGH)
    assert run.feasible
    assert_same_front(run.values, slow_front(instance))


@pytest.mark.parametrize("seed", range(3))
def test_a_resumed_run_ends_as_an_unbroken_one(seed, tmp_path):
    lines = (random_line((seed, attempt), 14, 9) for attempt in count())
    layout = ("straight", "u", "two-sided")[seed % 3]
    data = next(each for each in lines if each.get("layout") == layout and len(each["objectives"]) == 3)
    instance, given = parse_instance(data | {"ranked": seed >= 3}), BRIEF | {"islands": ALGORITHMS}
    unbroken = islands.solve(instance, epochs=4, out=tmp_path / "unbroken", **given)
    islands.solve(instance, epochs=2, out=tmp_path / "resumed", **given)
    assert_same(islands.resume(tmp_path / "resumed", epochs=4, backend="inline"), unbroken)


def places(plan):
    """Each task's station, in each balance."""
    balances = plan["balance"].values() if isinstance(plan["balance"], dict) else [plan["balance"]]
    return [{task: place[0] for task, place in station_of(each).items()} for each in balances]


@pytest.mark.parametrize("seed", range(16))
def test_a_run_keeps_its_pins_and_is_no_worse_than_its_start(seed):
    data, start = next(
        drawn for attempt in count() if "tasks" in (drawn := line_and_plan((seed, attempt), 12, 8))[0]
    )
    instance = parse_instance({name: data[name] for name in data.keys() - {"start", "pinned"}})
    tasks = [task["name"] for task in islice(data["tasks"], 3)]
    pinned = {"tasks": tasks, "stations": ["S2"], "positions": [2, 7]}
    chosen = [ALGORITHMS[seed % len(ALGORITHMS)]]
    run = islands.solve(instance, start=start, pinned=pinned, epochs=2, islands=chosen, **BRIEF)

    assert run.feasible
    for plan in run.plans:
        assert [plan["sequence"][at] for at in (1, 6)] == [start["sequence"][at] for at in (1, 6)]
        for now, was in zip(places(plan), places(start), strict=True):
            assert all(now[task] == was[task] for task in was if task in tasks or 1 in (now[task], was[task]))
    line = line_for(instance)
    (values,), _ = line.score(line.read_plans([start]), run.objectives)
    if instance.ranked:
        assert run.values[0].round(6).tolist() <= values.round(6).tolist()
    else:
        assert (run.values <= values + 1e-6).all(axis=1).any()


def test_ranks_may_differ_in_whether_times_vary(tmp_path):
    flags = "--takt 90 --objectives stations,overrun_risk --ranked --epochs 2 --backend inline"
    outcome = mmal("solve", ROOT / "examples/door.csv", *flags.split(), "--out", tmp_path / "run")
    assert outcome.code == 0, outcome.err
    run = islands.load_run(tmp_path / "run")
    fewest = islands.solve(run.instance.changed(objectives=["stations"]), epochs=5, backend="inline")
    assert run.feasible and fewest.info.stopped_by == "bound"
    np.testing.assert_array_equal(run.values[:, :1], fewest.values)


def test_only_the_last_rank_may_count_operators():
    data = hand_line(objectives=["smoothness", "stations", "operators"], ranked=True, stations=[], takt=11)
    data["tasks"][2] |= {"after": ["a"], "barred": ["S1"]}
    instance = parse_instance(data | {"current": {"balance": [["a", "b"], [], ["c", "d"]]}})
    assert_same_front(islands.solve(instance, epochs=3, **THOROUGH).values, slow_front(instance))
