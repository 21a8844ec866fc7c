from functools import cache
from itertools import combinations

import numpy as np
import pytest

from evaluation.precedence import random_predecessors
from operators.packing.bounds import dual_feasible, limits_for, stations_needed
from operators.packing.questions import FewestStations, LeastCapacity
from operators.packing.tasks import prepare

AMPLE = 20_000_000


def random_graph(rng, count, density):
    label = rng.permutation(count)
    predecessors = [[] for _ in range(count)]
    for first, second in combinations(label.tolist(), 2):
        if rng.random() < density:
            predecessors[second].append(first)
    return predecessors


def fewest_by_brute_force(sizes, predecessors, capacity, allowed):
    """Tries every subset at every station. None when the tasks do not fit the columns of `allowed`."""
    count = len(sizes)
    subsets = np.arange(1 << count)
    members = (subsets[:, None] >> np.arange(count)) & 1
    needs = np.array([sum(1 << other for other in others) for others in predecessors])
    closed = (np.bitwise_or.reduce(members * needs, axis=1) & ~subsets) == 0
    fits = (members @ sizes <= capacity).all(axis=1)
    done = subsets[:1]
    for station in range(allowed.shape[1]):
        loads = subsets[fits & (members @ ~allowed[:, station] == 0)]
        done = np.unique(done[:, None] | loads)
        done = done[closed[done]]
        if done[-1] == subsets[-1]:
            return station + 1
    return None


def assert_packing(stations, sizes, predecessors, capacity, allowed):
    assert all(
        stations[other] <= stations[task] for task, others in enumerate(predecessors) for other in others
    )
    assert all((sizes[stations == station].sum(axis=0) <= capacity).all() for station in stations)
    assert allowed[np.arange(len(sizes)), stations].all()


@cache
def cases():
    """Several dimensions, sizes of 0, many ties, sizes past the exact table of sums, barred stations."""
    rng, made = np.random.default_rng(0), []
    for _ in range(300):
        count, dimensions = rng.integers(1, 11), rng.choice([1, 1, 2, 3])
        sizes = rng.integers(0, rng.choice([4, 30, 3_000, 10**9]), (count, dimensions))
        sizes[rng.random(count) < rng.choice([0, 0.7]), 1:] = 0
        capacity = (np.maximum(sizes.max(axis=0), 1) * rng.uniform(1, 2.2)).astype(int)
        allowed = rng.random((count, count)) >= rng.choice([0, 0, 0.05, 0.3])
        made.append((sizes, random_graph(rng, count, rng.choice([0, 0.15, 0.4])), capacity, allowed))
    return made


def test_fewest_stations_are_found_and_proven():
    rng, past_bound = np.random.default_rng(1), 0
    for sizes, predecessors, capacity, allowed in cases():
        question = FewestStations(prepare(sizes, predecessors, allowed), capacity, len(sizes))
        answer = question.answer(None, 0, AMPLE, rng)
        fewest = fewest_by_brute_force(sizes, predecessors, capacity, allowed)
        if fewest is None:
            assert answer.packing is None
            continue
        assert_packing(answer.packing.stations, sizes, predecessors, capacity, allowed)
        assert question.bound <= answer.bound == answer.value == fewest
        past_bound += question.bound < fewest
    assert past_bound > 10


def test_least_capacity_is_found_and_proven():
    rng = np.random.default_rng(2)
    for sizes, predecessors, capacity, allowed in cases()[:200]:
        free, stations = rng.integers(1, sizes.shape[1] + 1), rng.integers(1, len(sizes) // 2 + 2)
        allowed = allowed[:, :stations]
        question = LeastCapacity(prepare(sizes, predecessors, allowed), capacity, free, allowed.shape[1])
        answer = question.answer(None, 0, AMPLE, rng)
        limit = capacity.copy()
        if answer.packing is None:
            limit[:free] = sizes.sum()
        else:
            limit[:free] = least = answer.value
            assert_packing(answer.packing.stations, sizes, predecessors, limit, allowed)
            assert question.bound <= answer.bound == least
            limit[:free] = least - 1
        assert fewest_by_brute_force(sizes, predecessors, limit, allowed) is None


def planted(rng, stations, per_station, capacity):
    """Tasks that fill every station exactly, under arcs that allow it."""
    cuts = np.sort(rng.integers(1, capacity, (stations, per_station - 1)), axis=1)
    sizes = np.diff(cuts, prepend=0, append=capacity, axis=1).reshape(-1, 1)
    earlier = [sorted({*rng.integers(max(0, task - 25), task, 2).tolist()}) for task in range(1, len(sizes))]
    return sizes, [[], *earlier]


@pytest.mark.parametrize("nodes", [1, 30_000, 300_000])
def test_a_search_cut_short_proves_nothing_false(nodes):
    rng = np.random.default_rng(nodes)
    for _ in range(10):
        sizes, predecessors = planted(rng, 30, 5, 5_000)
        tasks = prepare(sizes, predecessors)
        assert FewestStations(tasks, np.array([5_000]), 150).answer(None, 0, nodes, rng).bound == 30
        assert LeastCapacity(tasks, np.array([1]), 1, 30).answer(None, 0, nodes, rng).bound == 5_000


def test_a_perfect_packing_of_many_tasks_is_found():
    rng = np.random.default_rng(3)
    sizes, predecessors = planted(rng, 30, 5, 200)
    answer = LeastCapacity(prepare(sizes, predecessors), np.array([1]), 1, 30).answer(None, 0, AMPLE, rng)
    assert_packing(answer.packing.stations, sizes, predecessors, 200, np.ones((150, 30), bool))


def test_the_budget_is_kept():
    rng = np.random.default_rng(4)
    sizes = rng.integers(300, 700, (200, 1))
    question = FewestStations(prepare(sizes, random_graph(rng, 200, 0.03)), np.array([1_000]), 200)
    answer = question.answer(None, 0, 2_000_000, rng)
    assert answer.bound < answer.value
    assert 2_000_000 <= answer.nodes < 2_400_000


def test_what_fits_a_station_fits_it_by_every_measure():
    rng = np.random.default_rng(5)
    members = (np.arange(1 << 9)[:, None] >> np.arange(9)) & 1
    for capacity in range(1, 120):
        sizes = rng.integers(0, capacity + 1, 9) // rng.integers(1, 4, 9)
        weights, most = dual_feasible(sizes, capacity)
        assert (members[members @ sizes <= capacity] @ weights.T <= most).all()


@pytest.mark.parametrize(
    ("sizes", "chain", "needed"),
    [([6, 6, 6], False, 3), ([4] * 5, False, 3), ([7, 7, 4, 4, 4], False, 4), ([2, 9, 2], True, 3)],
)
def test_bounds_see_past_the_total(sizes, chain, needed):
    predecessors = [[task - 1] if chain and task else [] for task in range(len(sizes))]
    tasks, capacity = prepare(np.array(sizes)[:, None], predecessors), np.array([10])
    assert stations_needed(tasks, capacity) == needed
    assert limits_for(tasks, capacity, needed - 1) is None
    assert limits_for(tasks, capacity, needed) is not None


def test_a_narrow_search_of_a_long_line_meets_no_dead_end():
    """With so many free tasks, the nodes for one station can run out before an undominated load is found."""
    rng = np.random.default_rng(6)
    sizes = np.ceil(rng.gamma(3.0, 120.0, (2_000, 1))).astype(int).clip(max=1_700)
    question = FewestStations(prepare(sizes, random_predecessors(2_000, rng)), np.array([1_740]), 2_000)
    assert all(question.answer(None, 2_000, 1, rng).packing is not None for _ in range(4))
