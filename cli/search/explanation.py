"""An explanation in the terminal, and the short one that follows a run without a feasible plan."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cli.formatting import counted, figure
from cli.results.runs import command_text
from cli.terminal.console import say, tell

if TYPE_CHECKING:
    from evaluation.line import Instance
    from evaluation.readers.draft import Places
    from islands import Run
    from islands.explaining.answers import Answer, Explanation

Line = tuple[str, str | None]
"""Text and its style."""

_QUICK_SECONDS = 3.0
_MOST_RULES = 12
_VERDICTS = {
    "proven": "Proven impossible.",
    "not found": "Not found, but not proven impossible.",
    "possible": "It is possible.",
}
_LEAST = {None: "", True: " (proven the least)", False: " (the least found)"}


def explanation_lines(explanation: "Explanation") -> list[Line]:
    """Paragraphs, with an empty line between them."""
    paragraphs: list[list[Line]] = [[(note, "yellow") for note in explanation.notes]]
    if explanation.plan is not None:
        values = ", ".join(f"{name} {figure(value)}" for name, value in explanation.objectives.items())
        paragraphs.append([(f"The present plan keeps every rule: {values}.", None)])
    paragraphs += [*([*_answer(answer)] for answer in explanation.answers), [*_costs(explanation)]]
    return [line for lines in paragraphs if lines for line in [("", None), *lines]][1:]


def print_explanation(explanation: "Explanation") -> None:
    for text, style in explanation_lines(explanation):
        tell(text, style)


def warn_if_impossible(instance: "Instance") -> bool:
    """Before a search, say what counting proves. Returns whether the line can have no plan."""
    from islands.explaining.shortfalls import impossibilities

    for cause in (causes := impossibilities(instance)):
        say(f"No plan can keep every rule: {cause}.", "yellow")
    return bool(causes)


def explain_failure(run: "Run", cells: "Places | None" = None) -> None:
    """Say in a few seconds why a run of a paced line has no feasible plan."""
    if run.instance.kind != "paced":
        return
    from dataclasses import replace

    from islands import explain

    found = explain(run, ask=(), seconds=_QUICK_SECONDS, cells=cells, on_notice=say)
    tell()
    if found.plan is not None:
        tell(
            "A search for any plan at all did find one that keeps every rule, so give this one more time.",
            "bold",
        )
        return
    print_explanation(replace(found, notes=[]))
    if run.folder and not (
        found.status == "infeasible" and found.answers[0].minimal and found.answers[0].changes
    ):
        say(f"For a longer look: {command_text('explain', run.folder, '--seconds', 60)}")


def _answer(answer: "Answer") -> Iterator[Line]:
    yield answer.title, "bold"
    yield f"  {_VERDICTS[answer.verdict]} {answer.reason}", None
    if rules := answer.conflict:
        if len(rules) == 1:
            yield f"  In the way: {rules[0]}", None
        else:
            known = (
                "none of which can be left out" if answer.minimal else "though fewer of them may be enough"
            )
            yield f"  In the way are these {len(rules):,} rules together, {known}:", None
            yield from ((f"    - {rule}", None) for rule in rules[:_MOST_RULES])
            if len(rules) > _MOST_RULES:
                yield f"    and {len(rules) - _MOST_RULES:,} more, which --json lists", None
    if answer.changes:
        yield f"  {'This allows' if len(answer.changes) == 1 else 'Any one of these allows'} it:", None
        yield from ((f"    - {each.text}{_LEAST[each.least]}", None) for each in answer.changes)
    elif answer.verdict != "possible":
        yield "  No change that allows it was found.", None


def _costs(explanation: "Explanation") -> Iterator[Line]:
    if explanation.costs or explanation.untried:
        yield "What each rule costs, as the gain from dropping it", "bold"
    for cost in explanation.costs:
        gain = " or ".join(f"{name} {figure(gain)} less" for name, gain in cost.gains.items()) or "nothing"
        subject = cost.rules[0] if len(cost.rules) == 1 else cost.text
        yield f"  {subject}: {gain} ({'proven' if cost.proven else 'by a short search'})", None
    if explanation.untried:
        yield f"  There was no time for {counted(explanation.untried, 'rule')} (--seconds).", None
