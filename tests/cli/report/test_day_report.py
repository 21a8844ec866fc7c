"""A day of orders in the report, in headless Chromium."""

import numpy as np
import pytest

from evaluation.kinds import line_for, parse_instance
from evaluation.paced import generate
from evaluation.paced.launch_list import launch_list, rule_results
from evaluation.paced.spacing import window_counts
from tests.cli.report import test_report
from tests.cli.report.test_report import click_middle, per_unit, text
from tests.days import random_day
from tests.quick_runs import SCRIPT, random_run

tab, visit = test_report.tab, test_report.visit


@pytest.mark.parametrize("seed", range(10))
def test_a_days_lanes_equal_the_line(visit, seed):
    run = random_run(random_day(seed), 1)
    line, (plan,) = line_for(run.instance), run.plans
    page = visit(run)
    day = page.evaluate("state.view.day")
    assert day["changes"] == line.assess(plan).objectives["colour_changes"]
    assert [(each["order"], each["late"]) for each in day["launches"]] == [
        (each.order, each.late_by) for each in launch_list(line, plan)
    ]
    for number, (lane, rule) in enumerate(zip(day["rules"], rule_results(line, plan), strict=True)):
        ends = np.flatnonzero(window_counts(line, number, line.read_plans([plan]).sequence)[0] > rule.most)
        inside = (ends[:, None] - np.arange(rule.window)).ravel()
        inside = inside % line.units if line.cyclic else inside
        assert (lane["excess"], lane["crowded"]) == (rule.excess, np.isin(range(line.units), inside).tolist())
    assert page.locator("#loads-section").is_visible() == bool(line.stations)
    if line.stations:
        np.testing.assert_allclose(per_unit(page, "utility"), line.detail(plan).unfinished)


def test_a_long_day_is_drawn_over_the_list_as_given_and_zooms(visit):
    data = generate(1300, stations=2, models=3, style="orders").to_json()
    data["orders"][0]["name"] = SCRIPT
    run = random_run(parse_instance(data | {"batch_limit": None}), 1)
    page = visit(run)
    assert text(page, "#strip h3") == ["This plan", "The list as given"]
    assert page.locator("#strip .lane").count() == 2 * (1 + 5 + 2)
    click_middle(page, page.locator("#strip svg").first)
    first = page.evaluate("state.stretch.first")
    names = [each.order for each in launch_list(line_for(run.instance), run.plans[0])]
    assert 500 < first < 700 and text(page, "#launch-list td:nth-child(2)") == names[first : first + 60]
    page.get_by_role("button", name="As given").click()
    page.evaluate("zoom(0, 10)")
    assert text(page, "#launch-list td:nth-child(2)")[0] == SCRIPT and not page.evaluate("window.ran")
