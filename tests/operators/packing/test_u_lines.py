import numpy as np

from operators.packing.questions import FewestStations, LeastCapacity
from operators.packing.tasks import prepare
from tests.operators.packing.test_questions import AMPLE, cases, fewest_by_brute_force


def fewest_on_a_u(sizes, predecessors, capacity, allowed):
    """Tries every subset at every station. The tasks left must leave no gap in any chain of precedence."""
    count = len(sizes)
    subsets = np.arange(1 << count)
    members = (subsets[:, None] >> np.arange(count)) & 1
    before = np.array([[other in others for other in range(count)] for others in predecessors], int)
    before = np.linalg.matrix_power(before + np.eye(count, dtype=int), count) > 0
    left = 1 - members
    gapless = ~((left @ before > 0) & (left @ before.T > 0) & (members > 0)).any(axis=1)
    fits = (members @ sizes <= capacity).all(axis=1)
    done = subsets[:1]
    for station in range(allowed.shape[1]):
        done = np.unique(done[:, None] | subsets[fits & (members @ ~allowed[:, station] == 0)])
        done = done[gapless[done]]
        if done[-1] == subsets[-1]:
            return station + 1
    return None


def test_fewest_stations_are_found_and_proven():
    rng, gains = np.random.default_rng(1), 0
    for sizes, predecessors, capacity, allowed in cases():
        question = FewestStations(prepare(sizes, predecessors, allowed, True), capacity, len(sizes))
        answer = question.answer(None, 0, AMPLE, rng)
        fewest = fewest_on_a_u(sizes, predecessors, capacity, allowed)
        assert answer.value == fewest
        if fewest is not None:
            assert question.bound <= answer.bound == fewest
            only_there = allowed & (answer.packing.stations[:, None] == np.arange(len(sizes)))
            assert fewest_on_a_u(sizes, predecessors, capacity, only_there) == fewest
            gains += fewest != fewest_by_brute_force(sizes, predecessors, capacity, allowed)
    assert gains > 10


def test_least_capacity_is_proven():
    rng = np.random.default_rng(2)
    for sizes, predecessors, capacity, allowed in cases()[:100]:
        allowed = allowed[:, : rng.integers(1, len(sizes) // 2 + 2)]
        question = LeastCapacity(prepare(sizes, predecessors, allowed, True), capacity, 1, allowed.shape[1])
        answer = question.answer(None, 0, AMPLE, rng)
        if answer.value is not None:
            assert answer.bound == answer.value
            assert fewest_on_a_u(sizes, predecessors, [answer.value, *capacity[1:]], allowed)
            assert not fewest_on_a_u(sizes, predecessors, [answer.value - 1, *capacity[1:]], allowed)
