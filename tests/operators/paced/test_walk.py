import numpy as np
import pytest

from evaluation.paced.generator import generate
from evaluation.paced.objectives import OBJECTIVES
from operators.pool import make_pool
from operators.space import Walks, space_for
from tests.paced_lines import random_paced
from tests.walking import assert_a_feasible_front, assert_walks_equal_numpy


def walk(space, rng, count=6, moves=1500):
    starts = space.decode(rng.random((count, len(space.key_levels))))
    starts.setflags(write=False)
    weights = rng.random((count, len(space.objectives))) + 0.01
    heat = np.geomspace(3, 0.01, count)
    return starts, Walks(weights, np.full(count, moves), heat, heat / 3), np.empty((0, len(space.objectives)))


@pytest.mark.parametrize("seed", range(120))
def test_incremental_values_equal_the_numpy_definitions(seed):
    rng, instance = np.random.default_rng(seed), random_paced(seed)
    if seed % 2:
        instance = instance.changed(objectives=rng.choice(instance.objectives, 2, replace=False).tolist())
    space = space_for(instance)
    found = assert_walks_equal_numpy(space, *walk(space, rng), rng)
    assert_a_feasible_front(space, found)


@pytest.mark.parametrize("seed", range(12))
def test_incremental_values_hold_on_a_plants_day(seed):
    """Only long sequences and many tasks to a station bring out far moves, sought reversals and exchanges."""
    style = "plant" if seed % 3 == 0 else "day"
    instance = generate(150 + 17 * seed, 90, 3 + 3 * seed, 4 + seed, seed, style)
    objectives = [["utility_work"], ["overload", "rate_variation"], ["idle_time"]][seed // 4]
    space = space_for(instance.changed(objectives=objectives, cyclic=bool(seed % 2)))
    rng = np.random.default_rng(seed)
    starts, walks, known = walk(space, rng, count=3, moves=40_000)
    stops, reached = space.improver.walker.run(starts, walks, make_pool(known, space.width), rng)
    ends = space.score(stops).values
    np.testing.assert_allclose(reached[:, :-1], ends, rtol=1e-9, atol=1e-6)
    assert (ends[-1] * walks.weights[-1]).sum() < (space.score(starts).values[-1] * walks.weights[-1]).sum()


def test_a_walk_does_not_depend_on_the_walks_before_it():
    used, fresh = (space_for(random_paced(3)) for _ in range(2))
    used.improve(*walk(used, np.random.default_rng(1)), np.random.default_rng(1))
    results = [
        space.improve(*walk(space, np.random.default_rng(2)), np.random.default_rng(2))
        for space in (used, fresh)
    ]
    np.testing.assert_array_equal(results[0].ends, results[1].ends)
    np.testing.assert_array_equal(results[0].found, results[1].found)


def test_an_objective_with_only_a_numpy_definition_is_searchable(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "first_station_load", lambda run: run.mixed_load[:, 0])
    instance = random_paced(0, objectives=["first_station_load"], stations=[{"name": "a"}, {"name": "b"}])
    space, rng = space_for(instance), np.random.default_rng(0)
    starts, walks, known = walk(space, rng, count=2, moves=400_000)
    assert space.score(starts).values.min() > 0
    assert space.score(space.improve(starts, walks, known, rng).ends).values.min() == 0


def test_terms_of_one_form_and_kind_of_data_keep_their_own_code():
    """Each may come from the cache of another process, in which numba gave it the same number."""
    names = set()
    for objective in ("smoothness", "cycle_time", "peak_load", "smoothness"):
        space = space_for(generate(12, 20, 4, 3).changed(objectives=[objective]))
        rng = np.random.default_rng(0)
        assert_walks_equal_numpy(space, *walk(space, rng), rng)
        ((entry, _, _),) = space.improver.walker._tables(4)[2]
        names.add(entry.py_func.__qualname__)
    assert len(names) == 3
