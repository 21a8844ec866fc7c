"""The example of docs/models.md, whose every figure can be checked on paper."""

import json
import re
from pathlib import Path

import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance

PAGE = (Path(__file__).parents[3] / "docs/models.md").read_text(encoding="utf-8")
STOOLS, PLAN = map(json.loads, re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)[:2])


def assess(plan=PLAN, **fields):
    return line_for(parse_instance(STOOLS | fields)).assess(plan)


def with_task(position, **fields):
    return [task | fields if place == position else task for place, task in enumerate(STOOLS["tasks"])]


def test_objectives():
    # Unit times are 6, 14, 6 at the first station and 8, 8, 8 at the second.
    assert assess().objectives == pytest.approx(
        {
            "overload": 2,
            "utility_work": 2,
            "idle_time": (4 + 0 + 2) + 3 * 2,
            "stoppage_risk": 2 * (20 - 52 / 3) + (52 / 3 - 12),
            "rate_variation": 4 / 9,
            "cycle_time": 26 / 3,
            "peak_load": 14,
            "smoothness": 2 / 3,
            "workload_deviation": 2 * (25 / 3 - 6) + (14 - 25 / 3) + 3 * (25 / 3 - 8),
            "sequence_cost": 2,
            "imbalance_cost": 4,
        }
    )


def test_an_operator_left_inside_the_station_counts_as_utility_work():
    objectives = assess(PLAN | {"sequence": ["low", "low", "high"]}).objectives
    assert (objectives["overload"], objectives["utility_work"]) == (2, 4)


def test_setups_count_only_between_tasks_that_a_model_performs():
    ones = [[1] * 3] * 3
    assert assess(task_setup=ones).objectives["cycle_time"] == pytest.approx((6 + 15 + 6) / 3)
    assert assess(return_setup=ones).objectives["cycle_time"] == pytest.approx((7 + 15 + 7) / 3)


def test_moved_tasks_count_from_todays_plan():
    today = {"balance": [["legs"], ["rung", "seat"]]}
    assert assess(current=today).objectives["moved_tasks"] == 1


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"max_load": 13}, "model high takes 14 at station frame, more than max_load of 13"),
        ({"takt": 8.5}, "station frame has a mixed load of 8.666666667, more than the takt of 8.5"),
        (
            {"tasks": with_task(1, stations=["finish"])},
            "task rung is at station frame, but is fixed to finish",
        ),
        ({"tasks": with_task(1, barred=["frame"])}, "task rung is at station frame, but is barred from it"),
        ({"together": [["rung", "seat"]]}, "tasks rung and seat must share a station"),
        ({"apart": [["legs", "rung"]]}, "tasks legs and rung must not share a station"),
        ({"stations": [{"name": "a", "available_time": 25}, {"name": "b"}]}, "station a needs 26"),
    ],
)
def test_each_broken_rule_is_worded(fields, words):
    (violation,) = assess(**fields).violations
    assert words in violation


@pytest.mark.parametrize(
    ("balance", "task"),
    [
        ([["rung", "legs"], ["seat"]], "rung"),
        ([["legs"], ["seat"]], "rung"),
        ([["legs", "rung"], ["seat", "seat"]], "seat"),
    ],
)
def test_a_balance_out_of_order_or_incomplete_is_infeasible(balance, task):
    (violation,) = assess(PLAN | {"balance": balance}).violations
    assert task in violation


@pytest.mark.parametrize(
    ("fields", "place", "cause"),
    [
        ({"tasks": with_task(0, after=["seat"])}, "tasks", "cycle"),
        ({"tasks": with_task(1, after=["leg"])}, "tasks[1].after", "did you mean 'legs'"),
        ({"tasks": with_task(1, name="legs")}, "tasks[1]", "legs"),
        ({"tasks": with_task(1, times=[1])}, "tasks[1].times", "model"),
        ({"tasks": with_task(1, times=[1, -1])}, "tasks[1].times[1]", "0"),
        ({"tasks": with_task(1, times=[1, float("nan")])}, "tasks[1].times[1]", "finite"),
        ({"models": [{"name": "low", "demand": 0}]}, "models[0].demand", ""),
        ({"models": [{"name": "low", "demand": 30000}, {"name": "high", "demand": 1}]}, "models", "30,000"),
        ({"changeover": [[[0, 1], [1, 0]]]}, "changeover", "station"),
        ({"launch_intervall": 3}, "launch_intervall", "unknown"),
        ({"objectives": ["changeover"]}, "objectives[0]", "needs a changeover table"),
        ({"max_load": 8}, "max_load", "model high needs 9 for task legs"),
        ({"together": [["legs", "seat"]], "apart": [["seat", "legs"]]}, "apart", "must not share"),
        ({"apart": [["legs", "rung", "seat"]]}, "apart[0]", "only 2"),
        (
            {"tasks": with_task(0, stations=["finish"]), "apart": [["legs", "seat"]]},
            "tasks[2]",
            "task seat comes after task legs and must not share its station",
        ),
    ],
)
def test_a_bad_instance_is_refused_with_its_field(fields, place, cause):
    with pytest.raises(InputError) as refusal:
        parse_instance(STOOLS | fields)
    assert refusal.value.place.startswith(place)
    assert cause in refusal.value.cause
