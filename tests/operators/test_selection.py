import numpy as np
import pytest
from numpy.testing import assert_allclose

from operators.population import Population
from operators.selection import (
    crowded_order,
    crowding,
    dominates,
    pareto_ranks,
    repeats,
    roulette,
    tournament,
)


def plans(values, violation=None):
    values = np.array(values, float)
    violation = np.zeros(len(values)) if violation is None else np.array(violation, float)
    return Population(np.arange(len(values), dtype=np.int16)[:, None], values, violation)


@pytest.mark.parametrize("objectives", [1, 2, 3, 5])
def test_ranks_are_the_layers_left_by_peeling(objectives):
    rng = np.random.default_rng(objectives)
    some = plans(rng.integers(4, size=(60, objectives)), rng.choice([0, 0, 0, 1, 2.5], 60))
    beats = dominates(some.values[:, None], some.violation[:, None], some.values, some.violation)
    expected, left = np.zeros(60, int), np.ones(60, bool)
    while left.any():
        left &= beats[left].any(axis=0)
        expected += left
    assert pareto_ranks(some).tolist() == expected.tolist()


def test_a_poor_feasible_plan_comes_before_good_infeasible_ones():
    assert crowded_order(plans([[0, 0], [1, 1], [9, 9]], [2, 1, 0])).tolist() == [2, 1, 0]


def test_crowding_by_hand():
    values = np.array([[0, 10], [1, 6], [4, 2], [10, 0], [5, 7.0]])
    distance = crowding(values, np.array([0, 0, 0, 0, 1]))
    assert_allclose(distance, [np.inf, 0.4 + 0.8, 0.9 + 0.6, np.inf, 0])


def test_a_flat_objective_makes_no_plan_an_extreme():
    values = np.array([[1, 3, 7], [0, 4, 7], [4, 0, 7], [3, 1, 7.0]])
    assert_allclose(crowding(values, np.zeros(4, int)), [1.5, np.inf, np.inf, 1.5])


def test_only_later_copies_are_repeats():
    assert repeats(np.array([[1, 2], [2, 1], [1, 2]], np.int16)).tolist() == [False, False, True]


def test_roulette_draws_in_proportion_on_each_wheel():
    fitness, rows = np.array([[1, 0, 3.0], [0, 5, 5]]), np.arange(20_000) % 2
    drawn = roulette(fitness, rows, np.random.default_rng(0))
    shares = [np.bincount(drawn[rows == row], minlength=3) / 10_000 for row in (0, 1)]
    assert_allclose(shares, [[0.25, 0, 0.75], [0, 0.5, 0.5]], atol=0.02)


def test_binary_tournament_odds():
    won = tournament(np.array([[5, 1, 3]]), np.zeros(18_000, int), 2, np.random.default_rng(0))
    assert_allclose(np.bincount(won) / 18_000, [1 / 9, 5 / 9, 3 / 9], atol=0.02)
