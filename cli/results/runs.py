"""Run folders as the commands take and describe them."""

import os
import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.formatting import counted, figure, same
from cli.terminal.console import say

if TYPE_CHECKING:
    from evaluation.line import Plan
    from islands import Run

RunArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A run folder.", show_default=False)]
PlanOption = Annotated[
    str | None,
    typer.Option(
        "--plan", metavar="WHICH", help="A plan's number, an objective for its best plan, or compromise."
    ),
]

NO_FEASIBLE_PLAN = "No plan that keeps every rule was found."


def open_run(folder: Path) -> "Run":
    """Load a run, and say so if its plans are not final or not feasible."""
    from islands import load_run

    run = load_run(folder)
    for notice in filter(None, (*run.faults, unfinished_notice(run))):
        say(notice, "yellow")
    if len(run.front) and not run.feasible:
        why = f" To see why: {command_text('explain', folder)}" * (run.instance.kind == "paced")
        say(f"{NO_FEASIBLE_PLAN} The run holds the one that comes closest.{why}", "yellow")
    return run


def plans_at(run: "Run", rows: Sequence[int]) -> list["Plan"]:
    """Only these plans are unpacked, which matters on a large line."""
    return replace(run, front=run.front.take(list(rows))).plans if len(rows) else []


def values_at(run: "Run", row: int) -> dict[str, float]:
    """A plan's objectives as stored, which is the only source for one that a user's program defined."""
    return dict(zip(run.objectives, run.values[row].tolist(), strict=True))


def unfinished_notice(run: "Run") -> str | None:
    """A sentence on why the run's plans are not final; None if they are."""
    states = {
        "running": "is still going",
        "interrupted": "was interrupted",
        "failed": f"failed ({run.info.error})",
    }
    if run.info.status not in states:
        return None
    epochs = counted(run.info.epochs, "epoch")
    return f"This run {states[run.info.status]}; these are its results after {epochs}."


def effort(run: "Run") -> str:
    """What the search spent, in a few words."""
    info = run.info
    if info.settings is None:
        return f"{info.method}, {info.search_seconds:,.1f} s"
    counts = f"{counted(info.epochs, 'epoch')}, {counted(info.evaluations, 'evaluation')}"
    return f"{info.search_seconds:,.1f} s of search, {counts}"


def bound_verdict(run: "Run") -> str | None:
    """How far a single objective's value may be from the best possible."""
    bound = run.info.lower_bound
    if bound is None or not run.feasible or len(run.objectives) > 1:
        return None
    value = float(run.values.min())
    if value < bound or same(value, bound):
        return f"This is optimal: {run.objectives[0]} equals its lower bound, {figure(value)}."
    if bound <= 0:
        return "Lower bound 0, gap 100%: no closer bound is known, so the gap says nothing about this plan."
    gap = f"{figure(100 * (value - bound) / value, 3)}%"
    return f"Lower bound {figure(bound)}, gap {gap}: no plan can be better by more than that."


def proof_verdict(run: "Run") -> str | None:
    """As `bound_verdict`, and for a front from `mmal exact` whether it is proven whole."""
    if run.info.method != "exact" or len(run.objectives) == 1:
        return bound_verdict(run)
    if run.info.details.get("status") == "optimal":
        return "These plans are proven to be the whole Pareto front."
    return "These plans are not proven optimal."


def command_text(*words: object) -> str:
    """An `mmal` command to paste into this platform's shell."""
    quote = _windows_word if sys.platform == "win32" else shlex.quote
    # A folder whose name starts with a dash would be read as a flag.
    spelt = (
        f".{os.sep}{word}" if isinstance(word, Path) and str(word)[0] == "-" else str(word) for word in words
    )
    return " ".join(map(quote, ["mmal", *spelt]))


def _windows_word(word: str) -> str:
    """In double quotes if cmd.exe or PowerShell would split or act on it, as they do at `&` and `(`."""
    if re.fullmatch(r"[\w.:/\\-]+", word):
        return word
    return '"' + re.sub(r'(\\*)("|$)', lambda end: end[1] * 2 + (end[2] and '\\"'), word) + '"'
