import numba
import numpy as np
import pytest

from operators.fronts import best_rows, merge, thin
from operators.pool import make_pool, offer, pooled_values
from operators.population import Population


def plans(values, violation=0.0):
    values = np.array(values, float)
    return Population(np.zeros((len(values), 1), np.int16), values, np.zeros(len(values)) + violation)


def plain_front(values):
    points = set(map(tuple, values))
    return {
        point
        for point in points
        if not any(other != point and np.less_equal(other, point).all() for other in points)
    }


@pytest.mark.parametrize("objectives", [1, 2, 3, 5])
def test_the_best_rows_are_the_distinct_non_dominated_ones(objectives):
    values = np.random.default_rng(objectives).integers(0, 6, (120, objectives))
    assert sorted(map(tuple, values[best_rows(plans(values))])) == sorted(plain_front(values))


def test_values_within_the_tolerance_are_equal_and_the_older_plan_stays():
    kept, entered = merge(plans([[1e6, 5.0]]), plans([[1e6 - 1e-5, 5.0], [1e6 + 1e-2, 4.0]]), 10)
    assert (kept.tolist(), entered.tolist()) == ([0], [1])


def test_only_the_least_violating_plan_is_kept_until_one_is_feasible():
    assert best_rows(plans([[1, 1], [9, 9], [0, 0]], [2.0, 1.0, 3.0])).tolist() == [1]
    assert best_rows(plans([[1, 1], [9, 9]], [0.5, 0.0])).tolist() == [1]


@pytest.mark.parametrize("objectives", [2, 3, 6])
def test_thinning_keeps_the_extremes(objectives):
    values = np.random.default_rng(0).dirichlet(np.ones(objectives), 300)
    rows = thin(values, 20)
    assert len(rows) == 20
    np.testing.assert_array_equal(values[rows].min(axis=0), values.min(axis=0))


@numba.njit
def offer_all(pool, values):
    for row in range(len(values)):
        offer(pool, values[row])


@pytest.mark.parametrize("objectives", [1, 2, 4])
def test_the_pool_keeps_what_neither_known_nor_offered_plans_cover(objectives):
    values = np.random.default_rng(objectives).integers(0, 30, (300, objectives)).astype(float)
    known = np.array(sorted(plain_front(values[:20])))
    pool = make_pool(known, 1)
    offer_all(pool, values)
    assert sorted(map(tuple, pooled_values(pool))) == sorted(plain_front(values) - set(map(tuple, known)))
