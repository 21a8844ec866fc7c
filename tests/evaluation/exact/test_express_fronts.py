import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.exact.express import one_line
from evaluation.exact.solve import solve_exact
from evaluation.kinds import line_for
from evaluation.readers import read_instance
from tests.every_plan import assert_same_front, slow_front
from tests.tiny_instances import tiny_express


def test_lines_joined_give_the_front_of_all_plans():
    statuses = set()
    for seed in range(80):
        instance = tiny_express(seed)
        expected, result = slow_front(instance), solve_exact(instance)
        statuses.add(result.status)
        assert result.status == ("optimal" if len(expected) else "infeasible")
        assert_same_front(result.values, expected)
    assert statuses == {"optimal", "infeasible"}


def test_small_batches_change_nothing_and_a_stop_leaves_true_bounds(monkeypatch):
    monkeypatch.setattr(one_line, "_FOUND", 1)
    monkeypatch.setattr(one_line, "_BATCH_CELLS", 20)
    doubts = set()
    for seed in range(30):
        instance = tiny_express(seed)
        expected = slow_front(instance)
        assert_same_front(solve_exact(instance).values, expected)
        stopped = solve_exact(instance, stop=lambda: True)
        doubts.add(stopped.doubt)
        assert (stopped.bounds <= expected.min(axis=0, initial=np.inf) + 1e-9).all()
    assert "the search was interrupted" in doubts


def test_the_shortest_cycle_is_proven_despite_continuous_factors():
    for seed in range(20):
        instance = tiny_express(seed, flexible=True).changed(objectives=["cycle_time", "resource_cost"])
        result = solve_exact(instance)
        assert result.doubt is None
        assert_same_front(result.values, slow_front(instance))


def test_a_trade_off_in_continuous_factors_is_never_called_optimal():
    checked = 0
    for seed in range(20):
        instance = tiny_express(seed, flexible=True).changed(objectives=["cycle_time", "operating_cost"])
        coarse, fine = (solve_exact(instance, factor_steps=steps) for steps in (1, 6))
        if coarse.plans:
            checked += 1
            assert coarse.status == fine.status == "feasible"
            assert "continuous" in coarse.doubt
            assert (coarse.bounds <= fine.best + 1e-9).all()
            assert all(line_for(instance).assess(plan).feasible for plan in fine.plans)
    assert checked > 10


def test_a_large_line_is_refused():
    with pytest.raises(InputError, match="too large to solve exactly"):
        solve_exact(read_instance("express-45x8").instance)
