from itertools import product
from random import Random

import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.conditions import condition_notes, names_in, parse_condition, quoted


def line_with(when, *models):
    return parse_instance(
        {
            "kind": "paced",
            "name": "options",
            "objectives": ["cycle_time"],
            "launch_interval": 10,
            "stations": [{"name": "S1"}],
            "models": [{"name": f"V{at}", "demand": 1} | model for at, model in enumerate(models)],
            "tasks": [{"name": "T", "time": 7, "deviation": 2, "when": when}],
        }
    )


def met(when, *models):
    return (line_for(line_with(when, *models)).times[:, 0] > 0).tolist()


def test_random_conditions_mean_what_they_do_in_python():
    def draw(depth):
        if not depth or rng.random() < 0.2:
            return rng.choice("abc")
        return rng.choice(["not {}", "({})", "{} and {}", "{} or {}"]).format(
            draw(depth - 1), draw(depth - 1)
        )

    rng, cases = (
        Random(0),
        [dict(zip("abc", flags, strict=True)) for flags in product([False, True], repeat=3)],
    )
    models = [{"options": [name for name in case if case[name]]} for case in cases]
    for _ in range(60):
        condition = draw(4)
        assert met(condition, *models) == [eval(condition, {}, case) for case in cases], condition


def test_a_model_carries_its_options_family_and_colour_in_any_case():
    models = {"options": ["Heated Seats"]}, {"family": "Van"}, {"colour": "red"}, {}
    assert met("'heated seats' OR van Or RED", *models) == [True, True, True, False]
    assert met("v3 or v1", *models) == [False, False, False, True]
    assert met("NOT(\u2018heated seats\u2019)", *models) == [False, True, True, True]
    assert line_for(line_with("van", *models)).variances[:, 0].tolist() == [0, 4, 0, 0]


@pytest.mark.parametrize(
    "name", ["android", "order", "notch", "or", "Nav+", 'Rim 19"', "a, b", "driver's (LHD)", "'"]
)
def test_any_name_can_be_spelt(name):
    assert names_in(quoted(name)) == [name]
    assert met(f"not {quoted(name)}", {"options": [name]}, {}) == [False, True]


@pytest.mark.parametrize(
    ("when", "message"),
    [
        ("hybrid and", "a name is missing at its end: hybrid and>>>"),
        ("hybrid or and awd", "a name is missing before 'and': hybrid or >>>and awd"),
        ("heated seats", "put a name with a space in single quotes: heated >>>seats"),
        ("(a or b", "a bracket is never closed"),
        ("a) or b", "this bracket was never opened: a>>>) or b"),
        ("a or 'b c", "this quote is empty or never closed: a or >>>'b c"),
        ("a&b", "join names with and, or and not"),
        ("__import__('os')", "is missing before '('"),
    ],
)
def test_an_error_points_at_the_word(when, message):
    with pytest.raises(InputError) as error:
        line_with(when, {})
    assert error.value.place == "tasks[0].when" and message in error.value.cause


def test_deep_brackets_are_read():
    assert len(parse_condition("(" * 900 + "a" + ")" * 900)) == 1


def test_a_name_that_nothing_carries_is_false_with_a_note():
    instance = line_with("hybird or towbar", {"options": ["hybrid"]}, {"options": ["towbar"]})
    assert line_for(instance).times[:, 0].tolist() == [0, 7]
    assert condition_notes(instance) == [
        "no model carries 'hybird', so it is false for task T; the nearest name is 'hybrid'"
    ]
