"""The representative list that take rates give."""

from itertools import combinations

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.day_notes import drawn_note

TASKS = [{"name": "base", "time": 10}, {"name": "roof", "time": 20, "when": "sunroof"}]
PRODUCTS = [{"name": "Van", "demand": 3}, {"name": "Bus", "demand": 1}]


def drawn(rates, **fields):
    data = {"kind": "paced", "name": "mix", "objectives": ["stations"], "takt": 60, "tasks": TASKS}
    return parse_instance(data | {"take_rates": rates} | fields)


def count(instance, *names):
    carried = {each.name: {each.family, each.colour, *each.options} for each in instance.models}
    return sum(carried[order.model] >= {*names} for order in instance.orders)


@pytest.mark.parametrize("units", [7, 100, 333])
def test_each_count_is_the_nearest_and_options_are_independent(units):
    rates = dict(zip("abcdefgh", np.random.default_rng(units).random(8).round(3).tolist(), strict=True))
    instance = drawn(rates | {"never": 0, "always": 1}, order_count=units)
    assert (len(instance.orders), count(instance, "never"), count(instance, "always")) == (units, 0, units)
    assert all(abs(count(instance, name) - rate * units) <= 0.5 for name, rate in rates.items())
    for one, other in combinations(rates, 2):
        assert abs(count(instance, one, other) - rates[one] * rates[other] * units) < 2.5
    assert parse_instance(instance.to_json()) == instance


def test_conditions_see_the_drawn_options_and_the_note_says_how_near_they_are():
    line = line_for(drawn({"sunroof": 0.304}))
    assert (line.demand @ line.times / line.units).tolist() == [10, 6]
    assert "representative list of 100" in drawn_note(line)
    assert "sunroof is on 30 of 100 for a rate of 30.4%" in drawn_note(line)


def test_groups_exclude_each_other_and_products_keep_their_times_and_own_rates():
    rates = [
        *({"option": name, "rate": rate, "group": "engine"} for name, rate in (("ev", 0.2), ("diesel", 0.4))),
        *({"option": name, "rate": 0.333, "group": "Colour"} for name in ("red", "grey", "blue")),
        {"option": "sunroof", "rate": 0.4},
        {"option": "sunroof", "rate": 0, "model": "Bus"},
    ]
    instance = drawn(rates, models=PRODUCTS, tasks=[{"name": "seats", "times": [4, 12]}])
    pairs = (
        ["Van"],
        ["ev"],
        ["diesel"],
        ["ev", "diesel"],
        ["Van", "sunroof"],
        ["Bus", "sunroof"],
        ["Bus", "ev"],
    )
    assert [count(instance, *names) for names in pairs] == [75, 20, 40, 0, 30, 0, 5]
    assert {model.colour for model in instance.models} == {"red", "grey", "blue"}
    families = [model.family for model in instance.models]
    assert set(zip(families, instance.tasks[0].times, strict=True)) == {("Van", 4), ("Bus", 12)}


@pytest.mark.parametrize(
    ("rates", "fields", "message"),
    [
        ({"a": 30}, {}, r"take_rates\[0\].rate: should be less than or equal to 1"),
        ([{"option": name, "rate": 0.6, "group": "g"} for name in "ab"], {}, "add up to 120%"),
        ([{"option": "a", "rate": 0.1}] * 2, {}, "a has a take rate already"),
        ([{"option": "a", "rate": 0.1, "model": "Car"}], {"models": PRODUCTS}, "model 'Car'"),
        ({"a": 0.1}, {"models": PRODUCTS, "tasks": [{"name": "t", "times": [1]}]}, "needs 2 entries"),
        ({"a": 0.1}, {"tasks": [{"name": "t", "times": [1]}]}, "models: is required"),
        ([], {"models": PRODUCTS, "order_count": 5}, "needs take rates"),
    ],
)
def test_refusals(rates, fields, message):
    with pytest.raises(InputError, match=message):
        drawn(rates, **fields)
