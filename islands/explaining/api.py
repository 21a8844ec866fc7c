"""Explaining a line, a run or a plan."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from os import PathLike
from pathlib import Path
from threading import Event

import numpy as np

from evaluation.errors import InputError, contradictions_allowed, unknown
from evaluation.kinds import parse_instance
from evaluation.line import Instance, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.spacing import unmet_rules
from evaluation.readers import read_instance
from evaluation.readers.draft import Places
from islands.explaining.answers import Answer, Explanation, UserRule
from islands.explaining.cases import Case
from islands.explaining.costs import costs_of
from islands.explaining.patches import Json
from islands.explaining.questions import why_no_plan, why_not_fewer, why_not_shorter
from islands.explaining.rules import spacing_rules
from islands.explaining.trials import Trials, fitted, keeps
from islands.run import Run
from islands.storage import load_run

QUESTIONS = ("stations", "takt", "costs")


def explain(
    source: Instance | Run | Json | str | PathLike[str],
    plan: Plan | None = None,
    *,
    ask: Collection[str] = QUESTIONS,
    seconds: float = 20.0,
    seed: int = 0,
    cells: Places | None = None,
    cancel: Event | None = None,
    on_notice: Callable[[str], None] | None = None,
) -> Explanation:
    """Why a paced line has no plan; or else why not fewer stations or a shorter takt, and what rules cost.

    `source` is an instance, its JSON form, a run, a file or a run folder. Its rules may contradict each
    other. `plan` is the present plan: by default a run's best by its first objective, or one that is searched
    for. It takes at most about `seconds`, and returns what it has once `cancel` is set. `cells` are the
    `places` that `read_instance` fills in. Raises InputError.
    """
    for question in (each for each in ask if each not in QUESTIONS):
        raise InputError(unknown("question", question, QUESTIONS), "ask")
    trials, cells = Trials(seconds, seed, cancel, on_notice), dict(cells or {})
    instance, plan = _opened(source, plan, cells)
    data, line = instance.to_json(), PacedLine(instance)
    notes = [f"No sequence keeps this rule: {cause}." for cause in unmet_rules(line)]
    given = [plan, *(each.model_dump(exclude_none=True) for each in filter(None, [instance.current]))]
    for each in filter(None, reversed(given)):
        with suppress(InputError):
            trials.plans.extend(line.write_plans(line.read_plans([each])))
    case = Case.of(data, cells)
    if plan is None or not keeps(line, plan := fitted(line, plan)):
        verdict = case.decide(trials, [], 0.3 * trials.left)
        if verdict.plan is None:
            answer = why_no_plan(case, trials, verdict)
            if answer.verdict != "possible":
                return Explanation(
                    "infeasible" if answer.verdict == "proven" else "unknown", notes, None, {}, [answer]
                )
            verdict = case.decide(trials, [], 0.0)
        assert verdict.plan is not None
        notes += ["The given plan breaks a rule, but another was found that keeps them all."] * (
            plan is not None
        )
        plan = _improved(line, data, verdict.plan, trials) if ask else verdict.plan
    values = line.assess(plan).objectives
    objectives = {name: values[name] for name in instance.objectives if name in values}

    # On an open line these set the question, and the first two answers tell their price.
    frame = ("precedence", *("takt", "max_operators") * line.is_open)
    rules = [rule for rule in case.rules if rule.kind not in frame] + spacing_rules(instance, cells)
    if "costs" in ask and len(objectives) < len(instance.objectives):
        notes.append("The rules' costs need the objectives that only the program that made this run defines.")
    priced: list[UserRule] = rules if "costs" in ask and len(objectives) == len(instance.objectives) else []
    answers = [*_answers(line, data, cells, plan, trials, ask, bool(priced))]
    costs, untried = costs_of(data, priced, plan, trials) if priced else ([], 0)
    return Explanation("feasible", notes, plan, objectives, answers, costs, untried)


def _opened(
    source: Instance | Run | Json | str | PathLike[str],
    plan: Plan | None,
    cells: Places,
) -> tuple[PacedInstance, Plan | None]:
    if isinstance(source, str | PathLike) and Path(source, "run.json").is_file():
        source = load_run(source)
    if isinstance(source, Run):
        if plan is None and len(source.values):
            plan = source.plans[int(np.lexsort(source.values.T[::-1])[0])]
        source = source.instance
    with contradictions_allowed():
        if isinstance(source, dict):
            source = parse_instance(source)
        elif not isinstance(source, Instance):
            source = read_instance(source, None, None, cells).instance
    if not isinstance(source, PacedInstance):
        raise InputError(f"only a paced line can be explained, and this one is {source.kind}")
    if plan is not None:
        PacedLine(source).assess(plan)
    return source, plan


def _improved(line: PacedLine, data: Json, plan: Plan, trials: Trials) -> Plan:
    """A plan worth asking about: the best by the first objective, after a short search."""
    if not {*line.instance.objectives} <= {*line.applicable}:
        return plan
    found = trials.best(data, [plan], 0.1 * trials.left)
    return found.plans[int(np.lexsort(found.values.T[::-1])[0])] if found.plans else plan


def _answers(
    line: PacedLine, data: Json, cells: Places, plan: Plan, trials: Trials, ask: Collection[str], more: bool
) -> Iterator[Answer]:
    """`more` says that time must be left for the costs."""
    trials.plans.extend(line.write_plans(line.read_plans([plan])))
    asked = [why for name, why in (("stations", why_not_fewer), ("takt", why_not_shorter)) if name in ask]
    for done, why in enumerate(asked if line.times.any() else ()):
        with trials.share(1 / (len(asked) - done + more)):
            yield from why(line, data, cells, plan, trials)
