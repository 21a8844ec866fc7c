import pytest

from cli.formatting import change, label


@pytest.mark.parametrize(
    ("value", "before", "text"),
    [
        (8, 10, "-20.0%"),
        (-12, -10, "-20.0%"),
        (-8, -10, "+20.0%"),
        (3, 0, "+3"),
        (-3, 0, "-3"),
        (2, 2, "same"),
    ],
)
def test_a_fall_has_a_minus_sign_also_below_zero(value, before, text):
    assert change(value, before) == text


def test_a_measure_keeps_its_own_spelling_in_a_heading():
    assert (label("utility_work"), label("peak:EAWS_score")) == ("Utility work", "Peak EAWS_score")
