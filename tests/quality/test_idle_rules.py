from functools import cache

import numpy as np
import pytest

from benchmarks.combined_cases import idle_rules
from evaluation.indicators import Reference
from evaluation.paced.generator import generate
from operators.space import space_for
from tests.quality.families import FAMILIES, searched

LINE = FAMILIES["line"]()
RULES = idle_rules(LINE)
DROPPED = list(RULES)[:2]


@cache
def plain_front():
    return searched(LINE, epochs=7)


@pytest.mark.parametrize("rule", DROPPED)
def test_a_rule_that_no_plan_can_break_changes_nothing(rule):
    np.testing.assert_array_equal(searched(LINE.changed(**RULES[rule]), epochs=2), searched(LINE, epochs=2))


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule not in DROPPED])
def test_a_rule_that_no_good_plan_comes_near_costs_little(rule):
    """Seeds alone differ by about 4% after so few epochs."""
    instance = LINE.changed(**RULES[rule])
    assert space_for(instance).line.rules
    assert Reference(plain_front()).hypervolume_ratio(searched(instance, epochs=7)) > 0.93


@pytest.mark.parametrize("objective", ["utility_work", "cycle_time", "peak_load", "changeover"])
def test_an_idle_rule_loses_no_bound(objective):
    line = generate(60, 45, 8, 8, 3)
    line = line.changed(launch_interval=0.9 * line.launch_interval, objectives=[objective])
    bound = space_for(line).lower_bound
    assert bound > 0
    for rule, fields in idle_rules(line).items():
        assert space_for(line.changed(**fields)).lower_bound >= bound, rule
