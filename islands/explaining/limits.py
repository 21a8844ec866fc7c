"""The tightest value of a limit, such as the takt, that some plan keeps."""

import math
from typing import NamedTuple

from evaluation.line import Plan
from evaluation.paced import PacedLine
from islands.explaining.answers import UserRule
from islands.explaining.cases import Case
from islands.explaining.parts import aimed
from islands.explaining.patches import Json, Patch, merged
from islands.explaining.trials import Trials, Verdict, fitted, read

JUST_BELOW = 1 - 1e-6
"""A limit that is no whole number counts as the least when this share of it is too little."""


class Least(NamedTuple):
    """`below` is the verdict on a value just below."""

    value: float
    plan: Plan
    below: Verdict


def pace(line: PacedLine, plan: Plan) -> float:
    """The shortest takt that the plan keeps. Parallel operators stay as many as they are, or may be."""
    instance, batch = line.instance, line.read_plans([fitted(line, plan)])
    if instance.parallel and instance.takt:
        most = instance.max_operators or int(line.operate(batch).operators[0])
        line = PacedLine(instance.model_copy(update={"takt": None, "max_operators": most}))
    run = line.operate(batch)
    return float(run.takt[0] if line.crews_follow_plan else run.need.max())


def tighten(case: Case, trials: Trials, rule: UserRule, others: list[Patch], plan: Plan, low: float) -> Least:
    """From a plan that keeps all but this rule, under the other changes. Values up to `low` are not tried."""
    limit = rule.limit
    assert limit is not None

    def changes(value: float) -> Patch:
        return merged([*others, limit.patch(value)])

    line = read(aimed(case.line(changes(limit.value))))[0]

    def need(plan: Plan) -> float:
        if rule.kind == "takt":
            return pace(line, plan)
        if rule.kind == "earliest":
            # Which order stands where depends on the limit itself, so only the first position is sure.
            return -1
        breaches = line.assess(fitted(line, plan)).breaches
        return limit.value + max((breach.amount for breach in breaches), default=0)

    # A shorter takt gives a long task more operators, so it may succeed where a longer one fails.
    jumps = rule.kind == "takt" and line.instance.parallel
    value, proven = need(plan), False
    objective = _pace_objective(line) if rule.kind == "takt" else limit.objective
    if objective and trials.left:
        found = trials.best(aimed(_freed(case, rule, others, line), objective), [plan], trials.left / 3)
        if found.plans and (least := need(found.plans[0])) * JUST_BELOW <= value:
            plan, value = found.plans[0], least
            proven = found.proven and math.isclose(found.values[0, 0], value)
            proven &= not jumps or bool(line.instance.max_operators)
    trials.plans.append(plan)

    halving = False
    while value > low:
        below = max(low, value - 1 if limit.whole else value * JUST_BELOW)
        aim = (low + below) / 2 if halving else below
        aim = math.ceil(aim) if limit.whole else aim
        verdict = case.decide(trials, changes(aim), 0.0 if proven else trials.left / (3 if halving else 1.5))
        if verdict.plan:
            plan, value, proven = verdict.plan, min(aim, need(verdict.plan)), False
        elif aim < below:
            low = aim
        else:
            is_sound = not jumps or (verdict.shortfall and verdict.shortfall.cause == "work")
            return Least(
                value, plan, verdict._replace(impossible=proven or bool(verdict.impossible and is_sound))
            )
        halving = not halving
    return Least(value, plan, Verdict())


def _pace_objective(line: PacedLine) -> str:
    """The objective whose value is the shortest takt that a plan keeps."""
    if line.instance.parallel or line.instance.confidence:
        return "takt"
    return "cycle_time" if line.by_mix else "peak_load"


def _freed(case: Case, rule: UserRule, others: list[Patch], line: PacedLine) -> Json:
    """The line without the rule, in the form in which the limit's objective can be asked for."""
    instance = line.instance
    if rule.kind != "takt" or not (instance.parallel or instance.confidence):
        return case.line(merged([*others, rule.patch]))
    data = {field: value for field, value in case.line(merged(others)).items() if field != "takt"}
    return data | {
        "launch_interval": line.launch_interval,
        "max_operators": instance.max_operators or line.stations,
    }
