"""Explanations of seeded random lines, tested by acting on them. Enumeration is the judge."""

import os
from random import Random

import pytest

from evaluation.errors import InputError, contradictions_allowed
from evaluation.exact.solve import solve_exact
from evaluation.kinds import line_for, parse_instance
from islands import explain
from islands.explaining.cases import stations_of
from islands.explaining.parts import aimed
from islands.explaining.patches import merged, patched
from islands.explaining.rules import links_of, rules_of
from islands.explaining.shortfalls import shortfall
from islands.explaining.trials import read
from tests.combined_lines import line_and_plan
from tests.plain_scorer import PlainScore

pytest.importorskip("ortools")

LINES = int(os.environ.get("MMAL_EXPLAINED_LINES", 3))
"""Raise it for a long check."""


def has_plan(data):
    """Without counting or contradictions, which are under test."""
    with contradictions_allowed():
        instance = parse_instance(aimed(data))
    method = "cp-sat" if instance.assignment == "per-model" else "enumerate"
    return any(
        line_for(instance).assess(plan).feasible for plan in solve_exact(instance, 600, method=method).plans
    )


def tightened(seed):
    """A small line with rules added at random until no plan is left."""
    rng = Random(seed)
    for attempt in range(3000):
        if attempt % 30 == 0:
            data = line_and_plan(("tight", seed, attempt), 4, 4)[0]
        try:
            if not has_plan(more := with_another_rule(data, rng)):
                with contradictions_allowed():
                    return parse_instance(more)
            data = more
        except InputError:
            continue
    raise AssertionError("the line kept a plan")


def with_another_rule(data, rng):
    tasks, station = [dict(task) for task in data.get("tasks", ())], f"S{rng.randint(1, 2)}"
    pair = [task["name"] for task in rng.sample(tasks, 2)] if tasks else []
    colours = [model.get("colour", "red") for model in rng.choices(data["models"], k=2)]
    choices = [{"batch_limit": 1}, {"never_after": [*data.get("never_after", ()), colours]}]
    choices += [{field: data[field] * 0.8} for field in ("takt", "max_load") if field in data] * 2
    if orders := [dict(order) for order in data.get("orders", ())]:
        rng.choice(orders)["earliest"] = rng.randint(2, 4)
        choices += [{"orders": orders}] * 2
    if tasks:
        rng.choice(tasks)[rng.choice(["stations", "barred"])] = [station]
        choices += [{field: [*data.get(field, ()), pair]} for field in ("together", "apart")]
        choices += [{"tasks": tasks}]
    elif "station_times" in data:
        choices += [{"max_load": 5}]
    for field, number in (("tools", "available"), ("measures", "limit")):
        choices += [
            {field: [each | {number: max(1, each.get(number, 3) - 1)} for each in data[field]]}
            for _ in data.get(field, ())
        ]
    if workers := [dict(worker) for worker in data.get("workers", ())]:
        rng.choice(workers).update(rng.choice([{"absent": True}, {"skills": []}, {"station": station}]))
        choices += [{"workers": workers}] * 3
    return data | rng.choice(choices)


def assert_works(change, instance):
    """The changed line reads, and a scorer that shares no code with the package accepts the plan."""
    changed = change.apply(instance).to_json()
    assert not PlainScore(changed, change.plan).breaches
    return changed


@pytest.mark.parametrize("seed", range(4 * LINES))
def test_a_conflict_has_no_plan_and_needs_each_of_its_rules(seed):
    instance = tightened(seed)
    explanation, data = explain(instance, seconds=120), instance.to_json()
    (answer,) = explanation.answers
    assert (explanation.status, answer.verdict, answer.minimal) == ("infeasible", "proven", True)

    fields = {rule.field for rule in answer.conflict}
    rules = rules_of(read(data)[0], {})
    if any(rule.kind == "after" for rule in answer.conflict):
        rules = [*rules[1:], *links_of(instance, {})]

    def keeping(kept):
        return patched(data, merged(rule.patch for rule in rules if rule.field not in kept))

    assert not has_plan(keeping(fields))
    assert all(has_plan(keeping(fields - {field})) for field in fields)
    assert answer.changes
    for change in answer.changes:
        changed = assert_works(change, instance)
        if change.least and change.text.startswith("a takt"):
            assert not has_plan(changed | {"takt": 0.998 * changed["takt"]})


@pytest.mark.parametrize("seed", range(LINES))
def test_fewer_stations_and_a_shorter_takt_are_possible_as_said(seed):
    data, plan = line_and_plan(("fewer", seed), 5, 3)
    instance = parse_instance(data)
    for answer in explain(instance, plan, ask=["stations", "takt"], seconds=120).answers:
        assert answer.verdict != "not found" or instance.parallel
        assert answer.changes or answer.verdict != "possible"
        for change in answer.changes:
            changed = assert_works(change, instance)
            most = answer.title.removeprefix("Why not ").split()[0]
            if answer.question == "stations" and most.isdigit():
                assert stations_of(change.plan) <= int(most)
            if answer.question == "operators" and most.isdigit():
                assert PlainScore(changed, change.plan).operators <= int(most)
            if answer.question == "takt" and change.least and not instance.is_open:
                assert not has_plan(changed | {"takt": 0.998 * changed["takt"]})


def test_counting_never_rules_out_a_line_that_has_a_plan():
    for seed in range(10 * LINES):
        data = line_and_plan(("counting", seed), 4 + seed % 9, 4)[0]
        assert shortfall(*read(data)) is None, seed
