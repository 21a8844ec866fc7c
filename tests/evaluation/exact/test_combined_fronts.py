"""Both exact methods against every plan, on random combinations of the paced line's features."""

import os
from itertools import count, islice

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.kinds import line_for, parse_instance
from evaluation.line import Breach
from evaluation.objectives import Depends
from evaluation.paced.terms.term import RULES, TERMS, Rule
from operators.space import space_for
from tests.combined_lines import applicable, random_floor, random_line
from tests.every_plan import assert_same_front, slow_front, tiny_line
from tests.plain_scorer import PlainScore

pytest.importorskip("ortools")

LINES = int(os.environ.get("MMAL_EXACT_LINES", 4))
"""Scales the number of random lines. Raise it for a long check."""

_MOVEMENT = {"overload", "utility_work", "idle_time", "sequence_cost", "stoppage_risk"}


def has_model(line):
    """As docs/exact.md lists it."""
    instance, lacking = line.instance, {"overrun_risk"}
    if line.has_crews:
        lacking |= _MOVEMENT | ({"available_time"} if instance.changeover_time else set())
    if line.two_sided:
        lacking |= {"idle_time", "stoppage_risk", "smoothness", "workload_deviation"}
    if instance.confidence:
        lacking.add("takt")
    terms = {*instance.objectives, *(rule.name for rule in line.rules)}
    return not (terms & lacking or line.crews_follow_plan)


def check(instance, expected, method):
    result = solve_exact(instance, 600, method=method)
    assert result.status == ("optimal" if len(expected) else "infeasible")
    assert_same_front(result.values, expected)
    assert all(line_for(instance).assess(plan).feasible for plan in result.plans)
    return result


@pytest.mark.parametrize("seed", range(25 * LINES))
def test_each_method_gives_the_front_of_all_plans_or_says_what_it_lacks(seed):
    instance = tiny_line(seed)
    expected = slow_front(instance)
    result = check(instance, expected, "enumerate")
    for plan, values in zip(result.plans, result.values, strict=True):
        plain = PlainScore(instance.to_json(), plan)
        assert not plain.breaches and [*map(plain.objective, instance.objectives)] == pytest.approx(
            values, abs=1e-7
        )
    if has_model(line_for(instance)):
        check(instance, expected, "cp-sat")
    else:
        with pytest.raises(InputError, match="has no CP-SAT model on this line"):
            solve_exact(instance, method="cp-sat")
        assert check(instance, expected, "auto").method == "enumeration"


@pytest.mark.parametrize("layout", ["straight", "u", "two-sided"])
def test_rebalancing_gives_the_front_of_all_plans(layout):
    lines = (random_line(seed, 4, 2, objectives=["stations", "moved_tasks"]) for seed in count())
    suited = (each for each in lines if each.get("layout") == layout and "current" in each and "takt" in each)
    for data in islice((each for each in suited if "stations" not in each), LINES):
        instance = parse_instance(data)
        if has_model(line_for(instance)):
            check(instance, slow_front(instance), "cp-sat")


def hand(times, **fields):
    tasks = [{"name": name, "times": [time]} for name, time in zip("abcdefg", times, strict=False)]
    data = {"kind": "paced", "name": "hand", "objectives": ["stations"], "takt": 10, "tasks": tasks}
    return parse_instance(data | {"models": [{"name": "M", "demand": 1}]} | fields)


@pytest.mark.parametrize("layout", ["straight", "u", "two-sided"])
def test_a_front_may_need_many_more_stations_than_today(layout):
    names = list("abcdef")
    today = [{"left": names}] if layout == "two-sided" else [names]
    fields = {"current": {"balance": today}, "apart": [names], "objectives": ["stations", "moved_tasks"]}
    check(hand([1] * 6, layout=layout, **fields), np.array([[6, 5]]), "cp-sat")


@pytest.mark.parametrize("method", ["cp-sat", "enumerate"])
def test_a_station_stays_empty_where_that_keeps_a_task_or_a_pin_in_place(method):
    plan = {"balance": [["a"], [], ["b"]]}
    moving = hand([6, 6, 0], current=plan, objectives=["stations", "moved_tasks"])
    check(moving, np.array([[2, 1], [3, 0]]), method)
    check(hand([6, 6, 0], start=[plan], pinned={"stations": ["S2"]}), np.array([[3]]), method)


@pytest.fixture
def declare():
    """Adds a rule: tasks a and b have a station between them."""
    before = RULES.copy()

    def too_near(run):
        return (abs(run.plans.station[:, 0, 0] - run.plans.station[:, 0, 1]) < 2) * 1.0

    def breaches(run):
        return [Breach("far", "a and b are too near")] * int(too_near(run)[0])

    yield lambda **more: RULES.append(
        Rule(name="far", binds=lambda line: True, **{"amount": too_near, "breaches": breaches} | more)
    )
    RULES[:] = before


def test_a_new_rule_is_enumerated_or_refused_by_name_until_it_has_a_model(declare):
    declare()
    assert check(hand([1] * 3), np.array([[3]]), "auto").method == "enumeration"
    with pytest.raises(InputError, match=r"the rule far has no CP-SAT model.*--method enumerate"):
        solve_exact(hand([1] * 3), method="cp-sat")
    tasks = [{"name": str(at), "times": [1]} for at in range(70)]
    with pytest.raises(InputError, match=r"the rule far has no CP-SAT model.*too large"):
        solve_exact(hand([], tasks=tasks))


def test_a_new_rule_brings_its_own_model(declare):
    def exact(flow):
        gap = flow.station[0][0] - flow.station[0][1]
        flow.model.add(flow.largest([gap, -gap], flow.stations) >= 2)

    declare(exact=exact)
    check(hand([1] * 3), np.array([[3]]), "cp-sat")


def test_no_first_unit_is_fixed_under_a_rule_on_positions():
    models = [{"name": "rare", "demand": 1}, {"name": "common", "demand": 2}]
    fields = {"models": models, "objectives": ["changeover"], "changeover": [[[0, 1], [1, 0]]]}
    start = [{"sequence": ["common", "rare", "common"], "balance": [["a"]]}]
    pinned = hand(
        [], tasks=[{"name": "a", "times": [1, 1]}], start=start, pinned={"positions": [1]}, **fields
    )
    assert Depends.POSITIONS in line_for(pinned).depends
    # Without its balance the start is no plan, so CP-SAT has to find one.
    pinned = pinned.changed(start=[start[0] | {"balance": [[]]}])
    assert check(pinned, np.array([[2]]), "cp-sat").plans[0]["sequence"][0] == "common"


def test_every_built_in_term_but_the_overrun_risk_has_a_model():
    from evaluation.exact.paced.goals import CONSTRAINTS, GOALS

    terms = [*TERMS.values(), *RULES]
    assert [term.name for term in terms if term.exact is None and term.name not in GOALS | CONSTRAINTS] == [
        "overrun_risk"
    ]


@pytest.mark.parametrize("seed", range(7))
def test_no_bound_is_above_the_optimum(seed):
    instance = random_floor(seed, 4)
    for name in {"stations", "operators", "takt", "cycle_time", "peak_load", "moved_tasks"} & {
        *instance.objectives
    }:
        alone = instance.changed(objectives=[name])
        assert space_for(alone).lower_bound <= solve_exact(alone, method="enumerate").best[0] + 1e-9


@pytest.mark.parametrize("objective", ["peak:shelf", "tool_cost", "moved_workers"])
@pytest.mark.parametrize("layout", ["straight", "u", "two-sided"])
def test_workers_measures_and_tools_give_the_front_of_all_plans(layout, objective):
    lines = (random_line((layout, objective, seed), 4 - (layout == "two-sided"), 1) for seed in count())
    staffed = (each for each in lines if each.get("layout") == layout and "workers" in each)
    for data in islice((each for each in staffed if objective in applicable(each)), max(1, LINES // 4)):
        instance = parse_instance(data | {"objectives": ["cycle_time", objective], "ranked": False})
        expected = slow_front(instance)
        check(instance, expected, "enumerate")
        check(instance, expected, "cp-sat")


@pytest.mark.parametrize("method", ["cp-sat", "enumerate"])
def test_a_station_stays_empty_where_that_keeps_a_worker_in_place(method):
    posted = [{"name": "W1"}, {"name": "W2", "station": "S3"}]
    check(hand([6, 6, 0], workers=posted), np.array([[3]]), method)
    today = {"balance": [["a"], [], ["b", "c"]], "workers": ["W1", None, "W2"]}
    fields = {"workers": [{"name": "W1"}, {"name": "W2"}], "objectives": ["stations", "moved_workers"]}
    check(hand([6, 6, 0], current=today, **fields), np.array([[2, 1], [3, 0]]), method)
