"""The smallest changes that make a case possible. Each comes with a plan that has been checked on it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from evaluation.errors import InputError
from evaluation.line import Plan
from islands.explaining.answers import Change, UserRule
from islands.explaining.cases import Case, needed
from islands.explaining.conflicts import Conflict
from islands.explaining.limits import tighten
from islands.explaining.patches import Patch, merged, patched, put
from islands.explaining.trials import Trials, fitted, keeps, read
from islands.explaining.wording import counted, listed, rounded_up

_MOST_RULES = 8
"""Of a conflict, so many are tried one by one."""


class Remedy(NamedTuple):
    """Changes under which a case has a plan."""

    text: str
    case: Case
    changes: list[Patch]
    plan: Plan
    least: bool | None = None


def remedies(case: Case, trials: Trials, conflict: Conflict, fixed: str) -> list[Remedy]:
    """`fixed` is what the question asks for, such as `takt` or `stations`, and so is not to be changed."""
    rules = [rule for rule in conflict.rules if rule.kind not in ("precedence", fixed)]
    rules.sort(key=lambda rule: (rule.kind != "takt", rule.limit is None))
    tries: list[Callable[[], Remedy | None]] = [
        partial(_loosened, case, trials, [rule]) for rule in rules[:_MOST_RULES]
    ]
    if fixed != "stations" and case.stations and "tasks" in case.data:
        tries.insert(min(1, len(tries)), partial(_more_stations, case, trials, conflict))
    tries += [partial(_first_of, case, trials, options) for options in _additions(case, conflict, fixed)]
    found: list[Remedy] = []
    with trials.share(0.8):
        for done, attempt in enumerate(tries):
            with trials.share(min(1.0, 2 / (len(tries) - done))):
                found += filter(None, [attempt()])
    return found or [*filter(None, [_several(case, trials, fixed)])]


def checked(remedy: Remedy) -> Change | None:
    """As a change of the user's own instance, if that reads and the plan keeps its rules."""
    case, changes = remedy.case, merged(remedy.changes)
    try:
        patch = case.whole(changes)
        line, contradictions = read(patched(case.data, patch[len(case.supposed) :]))
    except InputError:
        return None
    plan = fitted(line, remedy.plan)
    return (
        Change(remedy.text, patch, plan, remedy.least) if not contradictions and keeps(line, plan) else None
    )


def with_value(remedy: Remedy, rule: UserRule, value: float, wording: str) -> Remedy:
    """The remedy with a limit set, to a round number if the plan allows. `wording` gets the limit's text."""
    assert rule.limit is not None
    for each in (rounded_up(value), value):
        text, patch = wording.format(rule.limit.text(each), remedy.text), rule.limit.patch(each)
        if checked(changed := remedy._replace(text=text, changes=[*remedy.changes, patch])):
            break
    return changed


def _loosened(case: Case, trials: Trials, rules: list[UserRule]) -> Remedy | None:
    """Drop the rules, and then bring back each limit among them as tight as it can be."""
    plan = case.decide(trials, merged(rule.patch for rule in rules), trials.left / 3).plan
    if plan is None:
        return None
    changes, texts, least = {rule: rule.patch for rule in rules}, [], None
    # The takt comes back first, as dropping it drops what depends on it.
    for rule in sorted(rules, key=lambda rule: rule.kind != "takt"):
        if rule.limit is None:
            texts.append(_dropping(rule))
            continue
        others = [patch for own, patch in changes.items() if own is not rule]
        value, plan, below = tighten(case, trials, rule, others, plan, rule.limit.value)
        step = with_value(Remedy("", case, others, plan), rule, value, "{}")
        changes[rule], least = step.changes[-1], below.impossible
        texts.append(step.text)
    return Remedy("; and ".join(texts), case, [*changes.values()], plan, least if len(rules) == 1 else None)


def _dropping(rule: UserRule) -> str:
    if rule.kind == "absent":
        return rule.text.removesuffix("is absent") + "comes in"
    return f"drop {rule.text}" if rule.kind == "confidence" else f"drop the rule that {rule.text}"


def _several(case: Case, trials: Trials, fixed: str) -> Remedy | None:
    """Where several conflicts overlap, a set of rules to loosen together, none of which can be spared."""

    def frees(rules: list[UserRule]) -> bool | None:
        changes = merged(rule.patch for rule in rules)
        return bool(case.decide(trials, changes, trials.left / 4).plan) if trials.left else None

    rules = [rule for rule in case.rules if rule.kind not in ("precedence", fixed)]
    with trials.share(0.6):
        rules = needed(rules, frees) if rules and frees(rules) else []
    return _loosened(case, trials, rules) if 0 < len(rules) <= 4 * _MOST_RULES else None


def _more_stations(case: Case, trials: Trials, conflict: Conflict) -> Remedy | None:
    """Double the number added until it is enough, and then halve the difference."""
    assert case.stations
    low, high, best, proven = 0, len(case.data["tasks"]) + 1, None, conflict.verdict.impossible
    while high - low > 1 and (trials.left or not low):
        more = (low + high) // 2 if best else min(max(1, 2 * low), high - 1)
        longer, patch = case.longer(more)
        try:
            verdict = longer.decide(trials, patch, trials.left / 3)
        except InputError:
            break
        if verdict.plan:
            high, best = more, Remedy(counted(case.stations + more, "station"), longer, [patch], verdict.plan)
        else:
            low, proven = more, verdict.impossible
    return best and best._replace(least=proven and high - low == 1)


def _additions(case: Case, conflict: Conflict, fixed: str) -> Iterator[list[tuple[str, Patch]]]:
    """Things to add to the line. Of each list, the first that is enough is offered."""
    data, cause = case.data, conflict.verdict.shortfall and conflict.verdict.shortfall.cause
    if cause == "task" and "takt" in data:
        text, patch = "parallel operators for a task that is longer than the takt", put(True, "parallel")
        if fixed == "takt" and "max_operators" not in data:
            text += f", with {counted(case.stations or 1, 'operator')} in all"
            patch += put(case.stations, "max_operators")
        yield [(text, patch)]
    if not (workers := data.get("workers")):
        return
    lacking = {task for rule in conflict.rules if rule.kind == "skill" for task in rule.tasks}
    skills = sorted({skill for task in data["tasks"] for skill in task.get("needs", ())})
    for skill in (
        each
        for each in skills
        if any(task["name"] in lacking and each in task.get("needs", ()) for task in data["tasks"])
    ):
        yield [
            (f"worker {worker['name']} learns {skill}", put([*own, skill], "workers", at, "skills"))
            for at, worker in enumerate(workers)
            if skill not in (own := worker.get("skills", [])) and not worker.get("absent")
        ]
    names = {worker["name"] for worker in workers}
    new = {
        "name": next(
            name for at in range(len(names), 2 * len(names) + 1) if (name := f"W{at + 1}") not in names
        )
    }
    skilled = [
        (f"one more worker, with {listed(skills)}", put(new | {"skills": skills}, "workers", len(workers)))
    ]
    yield [("one more worker", put(new, "workers", len(workers))), *skilled[: len(skills)]]


def _first_of(case: Case, trials: Trials, options: list[tuple[str, Patch]]) -> Remedy | None:
    for text, patch in options:
        try:
            if plan := case.decide(trials, patch, trials.left / min(3, len(options))).plan:
                return Remedy(text, case, [patch], plan)
        except InputError:
            continue
    return None
