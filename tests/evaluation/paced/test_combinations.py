"""On random combinations of every feature, the arrays score as the plain definitions do."""

import os
from random import Random

import pytest

from evaluation.kinds import line_for, parse_instance
from evaluation.paced.terms.term import RULES, TERMS
from tests.combined_lines import applicable, line_and_plan, random_plan
from tests.plain_scorer import Broken, PlainScore

SEEDS = range(int(os.environ.get("MMAL_COMBINED_LINES", 200)))
"""Raise it for a long check."""


@pytest.fixture(scope="module")
def cases():
    """Lines with all their objectives; a feasible plan of each, then random ones; and their plain scores."""
    found = []
    for seed in SEEDS:
        data, feasible = line_and_plan(seed, tasks=3 + seed % 7, units=1 + seed % 9)
        data["objectives"], rng = applicable(data), Random(seed)
        plans = [feasible] + [random_plan(data, rng) for _ in range(3)]
        if "workers" in data:
            plans[-1]["workers"][0] = plans[-1]["workers"][-1]
        found.append((line_for(parse_instance(data)), plans, [PlainScore(data, plan) for plan in plans]))
    return found


def test_the_lines_have_every_objective_and_every_rule(cases):
    names = {name.partition(":")[0] for line, *_ in cases for name in line.instance.objectives}
    assert names == {*TERMS, *TERMS.aids}
    runs = [(line, line.operate(line.read_plans(plans))) for line, plans, _ in cases]
    broken = {rule.name for line, run in runs for rule in line.rules if rule.amount(run).any()}
    assert broken == {rule.name for rule in RULES}


def test_a_batch_has_the_plain_values_and_feasibility(cases):
    for seed, (line, plans, scores) in enumerate(cases):
        names = line.instance.objectives
        for values, violation, plain in zip(*line.score(line.read_plans(plans), names), scores, strict=True):
            expected = {name: plain.objective(name) for name in names}
            assert dict(zip(names, values, strict=True)) == pytest.approx(expected, abs=1e-7), seed
            assert (violation > 0) == bool(plain.breaches), seed


def comparable(breach):
    data = Broken(*(getattr(breach, field) for field in Broken._fields))
    positions = () if data.rule == "max_moved" else data.positions
    return repr(data._replace(amount=round(float(data.amount) + 1e-8, 6), positions=positions))


def test_each_breach_says_where_and_by_how_much(cases):
    for seed, (line, plans, scores) in enumerate(cases):
        for plan, plain in zip(plans, scores, strict=True):
            breaches = line.assess(plan).breaches
            assert sorted(map(comparable, breaches)) == sorted(map(comparable, plain.breaches)), seed
            for breach in breaches:
                if breach.rule not in ("workers", "measures", "tools"):
                    assert all(name in breach.message for name in breach.tasks), seed
                if breach.rule == "max_moved":
                    assert len(breach.positions) == plain.objective("moved_orders"), seed


def test_a_plan_that_is_written_and_read_again_scores_the_same(cases):
    for seed, (line, plans, _) in enumerate(cases):
        batch, names = line.read_plans(plans), line.instance.objectives
        again = line.score(line.read_plans(line.write_plans(batch)), names)
        for expected, found in zip(line.score(batch, names), again, strict=True):
            assert found == pytest.approx(expected), seed
