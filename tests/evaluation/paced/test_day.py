"""A day of orders is scored as it is defined, and refused in plain words where it makes no sense."""

import json
from itertools import product

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.moves import moved_flags
from evaluation.paced.spacing import most_allowed, unmet_rules, window_counts
from operators.space import space_for
from tests.days import BY_DAY, plain_scores, random_day


def day(**fields):
    models = [
        {"name": "A", "demand": 2, "options": ["sunroof"], "colour": "red"},
        {"name": "B", "demand": 2, "colour": "blue"},
    ]
    orders = [{"name": str(number), "model": model} for number, model in enumerate("ABAB", 1)]
    data = {"kind": "paced", "name": "day", "objectives": ["colour_changes"], "cyclic": False}
    return parse_instance(data | {"models": models, "orders": orders} | fields)


def test_the_independent_scorer_agrees(reference):
    cases = json.loads((reference / "cases/plant-scores.json").read_text())
    cases = [case for case in cases if case["instance"].startswith("orders-")]
    assert len(cases) >= 12
    for case in cases:
        line = line_for(parse_instance(json.loads((reference / "instances" / case["instance"]).read_text())))
        assessment = line.assess(case["plan"])
        assert assessment.feasible == case["feasible"]
        assert {name: assessment.objectives[name] for name in case["objectives"]} == case["objectives"]


@pytest.mark.parametrize("seed", range(80))
def test_batches_score_as_the_plain_definitions_do(seed):
    instance = random_day(seed)
    space = space_for(instance)
    genes = space.decode(np.random.default_rng(seed).random((6, len(space.key_levels))))
    scored = space.score(genes)
    for plan, values, violation in zip(space.to_plans(genes), scored.values, scored.violation, strict=True):
        expected, feasible = plain_scores(instance, plan)
        found = dict(zip(instance.objectives, values, strict=True))
        assert {name: found[name] for name in expected} == pytest.approx(expected)
        assert (violation == 0) == feasible == space.line.assess(plan).feasible


@pytest.mark.parametrize("seed", range(30))
def test_cp_sat_finds_what_enumeration_does_and_no_bound_is_above_it(seed):
    instance = random_day(seed, units=6)
    by_sequence = [name for name in instance.objectives if name in BY_DAY]
    chosen = np.random.default_rng(seed).choice(by_sequence, 2, replace=False).tolist()
    instance = instance.changed(objectives=chosen)
    every, solved = (solve_exact(instance, method=method) for method in ("enumerate", "cp-sat"))
    assert solved.status == every.status and every.status in ("optimal", "infeasible")
    np.testing.assert_allclose(solved.values, every.values)
    for name, least in zip(chosen, every.values.min(axis=0, initial=np.inf), strict=True):
        assert space_for(instance.changed(objectives=[name])).lower_bound <= least + 1e-9


@pytest.mark.parametrize(
    ("orders", "moved"), [("123456", ""), ("612345", "6"), ("234561", "1"), ("7123456", ""), ("341562", "12")]
)
def test_only_the_orders_that_change_places_count_as_moved(orders, moved):
    line = line_for(
        day(
            models=[{"name": name, "demand": 1, "colour": "red"} for name in orders],
            orders=[{"name": name, "model": name} for name in orders],
            reference=list("123456"),
        )
    )
    assert line.assess({"sequence": list(orders)}).objectives["moved_orders"] == len(moved)
    assert "".join(np.array(list(orders))[moved_flags(line.day, np.arange(len(orders)))]) == moved


def test_a_plan_that_names_its_orders_is_scored_as_it_names_them():
    orders = [{"name": "1", "model": "A"}, {"name": "3", "model": "A", "due": 1}]
    line = line_for(day(orders=orders + [{"name": name, "model": "B"} for name in "24"]))
    assert line.assess({"sequence": list("ABAB")}).objectives["lateness"] == 0
    assert line.assess({"orders": list("1234")}).objectives["lateness"] == 2
    assert line.assess({"orders": list("1224")}).violations == [
        "order 3 is missing",
        "order 2 is listed 2 times",
    ]
    with pytest.raises(InputError, match="sequence: does not list the models of the orders"):
        line.assess({"orders": list("1234"), "sequence": list("AABB")})


def test_broken_limits_are_explained():
    line = line_for(day(batch_limit=1, reference=list("1234"), frozen=1, max_moved=0))
    assert line.assess({"sequence": list("BAAB")}).violations == [
        "positions 2 to 3 are 2 units of colour red in a row, but the batch limit is 1",
        "position 1 is frozen for order 1, but holds 2",
        "it moves 1 of the orders, but max_moved is 0",
    ]


def test_a_rule_that_cannot_be_met_is_explained():
    models = [{"name": "A", "demand": 180, "options": ["sunroof"]}, {"name": "B", "demand": 220}]
    rules = [{"option": "sunroof", "most": 1, "window": window} for window in (3, 2)]
    line = line_for(day(models=models, orders=[], spacing=rules, objectives=["spacing_high"]))
    assert unmet_rules(line) == ["180 of 400 units have sunroof; 1 in 3 allows 134"]


@pytest.mark.parametrize(("cyclic", "previous"), [(True, ""), (False, ""), (False, "BAA"), (False, "AB")])
@pytest.mark.parametrize(("most", "window"), [(1, 2), (2, 3), (2, 5), (3, 9)])
def test_the_most_allowed_is_the_most_that_any_sequence_fits(cyclic, previous, most, window):
    if previous.count("A") > most:
        previous = previous[:-1]
    rule = {"option": "sunroof", "most": most, "window": window}
    line = line_for(day(cyclic=cyclic, previous=list(previous), spacing=[rule]))
    sequences = np.array(list(product((0, 1), repeat=4)))
    kept = sequences[(window_counts(line, 0, sequences) <= most).all(axis=1)]
    assert most_allowed(line, 0) == (kept == 0).sum(axis=1).max()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"previous": ["A"], "cyclic": True}, 'previous: needs "cyclic": false'),
        ({"previous": ["C"]}, r"previous\[0\]: unknown model 'C'"),
        ({"orders": [{"name": "1", "model": "A"}]}, r"models\[0\].demand: is 2, but 1 orders name A"),
        ({"objectives": ["overload"]}, "overload needs tasks or station_times"),
        ({"objectives": ["spacing_low"]}, "spacing_low needs spacing rules"),
        ({"reference": ["1", "9"]}, r"reference\[1\]: unknown order '9'"),
        ({"reference": ["1"], "frozen": 2}, "frozen: is 2, but the reference lists 1"),
        ({"max_moved": 2}, "max_moved: needs a reference"),
        (
            {"batch_limit": 1, "reference": list("13"), "frozen": 2},
            "2 of 2 orders that are not frozen have colour blue; batches of 1, with the 0 others",
        ),
    ],
)
def test_fields_that_disagree_are_refused(fields, message):
    with pytest.raises(InputError, match=message):
        day(**fields)
