"""Why there is no plan, why not fewer stations or operators, and why not a shorter takt."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.readers.draft import Places
from islands.explaining.answers import Answer
from islands.explaining.cases import Case, stations_of
from islands.explaining.changes import Remedy, checked, remedies, with_value
from islands.explaining.conflicts import Conflict, find_conflict
from islands.explaining.limits import JUST_BELOW, pace, tighten
from islands.explaining.parts import aimed
from islands.explaining.patches import Json
from islands.explaining.shortfalls import workload
from islands.explaining.trials import Trials, Verdict, read
from islands.explaining.wording import counted, listed, rounded_up, sentence, time, unit_of

_TIME_LIMITS = {"takt", "max_load", "confidence", "available_time", "max_operators"}
_CAUSES = {"after": "precedence", "station_limit": "measure", "barred": "fixed"}


def why_no_plan(case: Case, trials: Trials, verdict: Verdict) -> Answer:
    title = "Why is there no plan?" if verdict.impossible else "Why was no plan found?"
    return _obstacle("plan", title, case, trials, verdict, fixed="")


def why_not_fewer(line: PacedLine, data: Json, cells: Places, plan: Plan, trials: Trials) -> Iterator[Answer]:
    """At the line's takt, or without one at the plan's own."""
    instance, run = line.instance, line.operate(line.read_plans([plan]))
    takt = instance.takt or rounded_up(pace(line, plan))
    at_takt = f"at a takt of {time(takt, unit_of(instance))}"
    stations, operators = run.stations, int(run.operators[0])
    counts_people = line.two_sided or instance.parallel

    def on(count: int) -> Case:
        return Case.of(data, cells, count, takt=takt)

    with trials.share(0.5 if counts_people else 1.0):
        yield from _fewer("stations", stations, on, stations_of if line.is_open else None, at_takt, trials)
    if counts_people:
        yield from _fewer(
            "operators",
            operators,
            lambda count: Case.of(data, cells, takt=takt, max_operators=count),
            None,
            at_takt,
            trials,
        )


def why_not_shorter(
    line: PacedLine, data: Json, cells: Places, plan: Plan, trials: Trials
) -> Iterator[Answer]:
    """On the plan's stations, and with parallel operators no more of them than it has."""
    instance, run, unit = line.instance, line.operate(line.read_plans([plan])), unit_of(line.instance)
    stations = run.stations if line.is_open and not instance.finds_takt else None
    people = {"max_operators": int(run.operators[0])} if instance.parallel and not instance.finds_takt else {}
    means = [f"on {counted(run.stations, 'station')}"] * bool(stations or not line.is_open)
    means += [
        f"with {counted(count, 'operator')}"
        for count in filter(None, [people.get("max_operators", instance.max_operators)])
    ]
    present = instance.takt or pace(line, plan)
    case = Case.of(data, cells, stations, takt=present, **people)
    with trials.share(0.6):
        least, plan, below = tighten(case, trials, case.rule("takt"), [], plan, 0.0)
    if least < present * JUST_BELOW:
        remedy = with_value(Remedy("", case, [], plan, below.impossible), case.rule("takt"), least, "{}")
        title = f"Why not a takt under {time(present, unit)} {' '.join(means)}?"
        yield _possible("takt", title, f"a plan keeps a takt of {time(least, unit)}", remedy)
    case = Case.of(data, cells, stations, takt=least * JUST_BELOW**2, **people)
    tried, under = case.rule("takt").text, f"a takt under {time(least, unit)}"
    title = f"Why not {under} {' '.join(means)}?"
    answer = _obstacle("takt", title, case.worded("takt", under), trials, below, "takt")
    yield replace(answer, reason=answer.reason.replace(tried, under))


def _fewer(
    question: Any, count: int, on: Any, measure: Any, at_takt: str, trials: Trials
) -> Iterator[Answer]:
    """Go down while there is a plan."""
    noun, present, remedy = question[:-1], count, None
    with trials.share(0.4):
        while count > 1 and (verdict := (case := on(count - 1)).decide(trials, [], trials.left / 2)).plan:
            count = measure(verdict.plan) if measure else count - 1
            remedy = Remedy(counted(count, noun) + _without(case), case, [], verdict.plan)
    if remedy:
        remedy = remedy._replace(least=count == 1 or verdict.impossible)
        title = f"Why not fewer than {counted(present, noun)} {at_takt}?"
        yield _possible(question, title, f"a plan needs only {counted(count, noun)}", remedy)
    if count > 1:
        title = f"Why not {counted(count - 1, noun)}{_without(case)} {at_takt}?"
        yield _obstacle(
            question, title, case, trials, verdict, "stations" if noun == "station" else "max_operators"
        )


def _without(case: Case) -> str:
    return f" (without {listed(case.closed)})" if case.closed else ""


def _possible(question: Any, title: str, reason: str, remedy: Remedy) -> Answer:
    return Answer(
        question, title, "possible", "none", sentence(reason), changes=[*filter(None, [checked(remedy)])]
    )


def _obstacle(question: Any, title: str, case: Case, trials: Trials, verdict: Verdict, fixed: str) -> Answer:
    with trials.share(0.5):
        conflict = find_conflict(case, trials, verdict)
    with trials.share(0.5 if question == "takt" else 1.0):
        found = remedies(case, trials, conflict, fixed)
    if not conflict.verdict.impossible and (plan := case.decide(trials, [], 0.0).plan):
        change = case.rule("takt").text if question == "takt" else "that alone, with no other change"
        return _possible(question, title, "a later trial found a plan", Remedy(change, case, [], plan))
    for at, remedy in enumerate(found if question == "takt" else ()):
        with trials.share(1 / (len(found) - at)):
            rule = case.rule("takt")
            least, plan, below = tighten(remedy.case, trials, rule, remedy.changes, remedy.plan, 0.0)
            found[at] = with_value(
                remedy._replace(plan=plan, least=below.impossible), rule, least, "{1}, for {0}"
            )
    cause, reason = _reason(case, conflict)
    proof: Any = "proven" if conflict.verdict.impossible else "not found"
    changes = [*filter(None, map(checked, found))]
    return Answer(question, title, proof, cause, reason, conflict.rules, conflict.minimal, changes)


def _reason(case: Case, conflict: Conflict) -> tuple[str, str]:
    """A proof by counting speaks for itself. Any other is told by the kinds of rule that it needs."""
    verdict, kinds = conflict.verdict, [_CAUSES.get(rule.kind, rule.kind) for rule in conflict.rules]
    others = [kind for kind in kinds if kind not in _TIME_LIMITS]
    cause = next((kind for kind in others if kind != "precedence"), "precedence" if others else "packing")
    if verdict.shortfall and verdict.impossible:
        found, text = verdict.shortfall
        text += ". More stations do not help, unless the task is split or shortened" * (found == "task")
        return cause if found == "rules" and others else found, sentence(text)
    try:
        filled = workload(read(aimed(case.line(case.keeping(conflict.rules))))[0])
    except InputError:
        filled = None
    subject = "these rules together" if len(kinds) > 1 else "this rule"
    if not kinds:
        text = (
            f"{'there is' if verdict.impossible else 'a short search found'} no plan, even without any rule"
        )
    elif not verdict.impossible:
        text = f"a short search found no plan that keeps {subject}"
    elif cause == "packing":
        text = "a task cannot be split, and there is no way to share them out that fits"
    elif cause == "precedence":
        text = "there is no way to share out the tasks that fits and keeps their order"
    else:
        text = f"there is no plan that keeps {subject}"
    return cause, sentence(f"{filled}, but {text}" if filled else text)
