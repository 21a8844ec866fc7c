import os
from itertools import count, islice

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.exact.epsilon import ROUNDED
from evaluation.exact.solve import minimise_with_cp_sat, solve_exact
from evaluation.kinds import line_for, parse_instance
from evaluation.readers import read_instance
from tests.every_plan import assert_same_front, slow_front
from tests.tiny_instances import tiny_paced

pytest.importorskip("ortools")

LINES = int(os.environ.get("MMAL_EXACT_LINES", 4))
"""Random lines per case. Raise it for a long check."""

OBJECTIVES = (
    *("overload", "utility_work", "idle_time", "changeover", "sequence_cost", "stoppage_risk"),
    *("rate_variation", "cycle_time", "peak_load", "smoothness", "workload_deviation"),
    *("capacity_variation", "imbalance_cost", "stations", "moved_tasks"),
)
"""Those of a straight line that is no day of orders."""

RULES = {
    "fixed": lambda line: any(task.stations for task in line.tasks),
    "barred": lambda line: any(task.barred for task in line.tasks),
    "together": lambda line: line.together,
    "apart": lambda line: line.apart,
    "max_load": lambda line: line.max_load,
    "available_time": lambda line: any(station.available_time for station in line.stations),
    "mixed takt": lambda line: line.takt and line.stations and line.takt_rule == "mixed",
    "every-model takt": lambda line: line.takt and line.stations and line.takt_rule == "every-model",
    "open line": lambda line: line.is_open,
}


def plain_line(times, **fields):
    tasks = [{"name": str(at), "times": [time]} for at, time in enumerate(times)]
    models = [{"name": "A", "demand": 1}]
    data = {"kind": "paced", "name": "plain", "objectives": ["cycle_time"], "launch_interval": 10}
    stations = [{"name": "S1"}, {"name": "S2"}]
    return parse_instance(data | {"models": models, "tasks": tasks, "stations": stations} | fields)


def check_both_methods(instance):
    expected = slow_front(instance)
    for method in ("cp-sat", "enumerate"):
        result = solve_exact(instance, 600, method=method)
        assert result.status == ("optimal" if len(expected) else "infeasible")
        assert_same_front(result.values, expected)
        assert all(line_for(instance).assess(plan).feasible for plan in result.plans)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_objective_gives_the_front_of_all_plans(objective):
    for seed in range(LINES):
        check_both_methods(tiny_paced([seed, *objective.encode()], objective=objective))


def without_rules(instance):
    tasks = [task | {"stations": [], "barred": []} for task in instance.to_json().get("tasks", [])]
    stations = [each | {"available_time": None} for each in instance.to_json().get("stations", [])]
    pace = {"takt": 1000 if instance.is_open else None, "launch_interval": instance.launch_interval}
    return instance.changed(tasks=tasks, stations=stations, together=[], apart=[], max_load=None, **pace)


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_is_kept_where_rules_cost_something(rule):
    lines = filter(RULES[rule], (tiny_paced([seed, *rule.encode()]) for seed in count()))
    binding = (
        line for line in lines if not np.array_equal(slow_front(line), slow_front(without_rules(line)))
    )
    for instance in islice(binding, LINES):
        check_both_methods(instance)


def test_times_with_no_common_step_get_true_bounds_and_no_false_proof():
    doubts = []
    for seed in range(3 * LINES):
        instance = tiny_paced(seed, unit=0)
        expected, result = slow_front(instance), solve_exact(instance, 600, method="cp-sat")
        doubts.append(result.doubt)
        if result.doubt is None:
            assert_same_front(result.values, expected)
        else:
            assert (result.bounds <= expected.min(axis=0, initial=np.inf) + 1e-9).all()
        assert_same_front(solve_exact(instance, 600).values, expected)
    assert ROUNDED in doubts


@pytest.mark.parametrize("unit", [0.1, 1 / 3, 0.001, 1 / 60, 1e6])
def test_fractional_times_are_counted_exactly(unit):
    result = minimise_with_cp_sat(
        plain_line([3 * unit, 3 * unit, 2 * unit, 2 * unit, 3 * unit]), "cycle_time", 60
    )
    assert result.status == "optimal"
    assert result.best[0] == pytest.approx(7 * unit, rel=1e-12)


def test_a_difference_lost_in_rounding_is_not_called_optimal():
    times = [np.pi, np.pi + 1e-7, np.e, np.e + 3e-7]
    rounded = solve_exact(plain_line(times), method="cp-sat")
    assert (rounded.status, rounded.doubt) == ("feasible", ROUNDED)
    assert 0 < rounded.gaps[0] < 1e-5
    chosen = solve_exact(plain_line(times))
    assert chosen.status == "optimal"
    assert chosen.best[0] == pytest.approx(np.pi + np.e + 3e-7, abs=1e-12)


def test_a_load_that_fills_the_takt_exactly_fits():
    instance = plain_line([0.1, 0.2, 0.3, 0.15, 0.15], stations=[], takt=0.3, objectives=["stations"])
    result = solve_exact(instance, method="cp-sat")
    assert (result.status, result.best[0]) == ("optimal", 3)


@pytest.mark.parametrize("method", ["cp-sat", "enumerate"])
def test_a_line_with_no_feasible_plan_is_proven_so(method):
    result = solve_exact(plain_line([4, 4, 4], max_load=7), method=method)
    assert (result.status, result.plans, result.doubt) == ("infeasible", [], None)


@pytest.mark.parametrize("method", ["auto", "cp-sat", "enumerate"])
def test_a_search_stopped_at_once_proves_nothing(method):
    result = solve_exact(plain_line([4, 4, 4]), method=method, stop=lambda: True)
    assert result.status == ("unknown" if method == "enumerate" else "feasible")
    assert result.doubt == "the search was interrupted"
    assert result.bounds[0] <= 8


def test_too_many_plans_to_enumerate_are_refused():
    with pytest.raises(InputError, match="too large to solve exactly"):
        solve_exact(plain_line(range(1, 40)), method="enumerate")


def test_a_large_line_has_a_plan_to_show_from_the_start():
    instance = read_instance("line-30x45").instance
    result = solve_exact(instance, stop=lambda: True)
    assert result.status == "feasible"
    assert line_for(instance).assess(result.plans[0]).feasible
