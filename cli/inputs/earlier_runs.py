"""A run folder where a flag takes a plan: `runs/monday`, or `runs/monday:3` for its third plan."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from cli.terminal.console import say
from evaluation.errors import InputError

if TYPE_CHECKING:
    from evaluation.line import Plan
    from evaluation.paced import PacedLine


def plans_of_runs(flags: dict[str, Any]) -> dict[str, Any]:
    """`--previous` and `--replan` as the readers take them, where they name a run."""
    found: dict[str, Any] = {}
    if run := _run_in(flags.get("previous")):
        line, plan = plan_of_run(*run)
        models = {model.name: model.model_dump() for model in line.instance.models}
        found["previous"] = [models[name] for name in [*line.instance.previous, *plan["sequence"]]]
    if run := _run_in(flags.get("replan")):
        found["replan"] = plan_of_run(*run)[1]
    return found


def plan_of_run(folder: Path, which: str | None, quiet: bool = False) -> tuple["PacedLine", "Plan"]:
    """A run's line and one of its plans, with the orders by position if it has any."""
    from cli.results.plan_choice import chosen_row
    from cli.results.runs import open_run, plans_at
    from evaluation.kinds import line_for
    from evaluation.paced import PacedLine
    from evaluation.paced.launch_list import with_orders

    run = open_run(folder)
    line = line_for(run.instance)
    if not isinstance(line, PacedLine):
        raise InputError(f"is a run of a {run.instance.kind} line, which has no day of orders", file=folder)
    row = chosen_row(which, run.values, run.objectives)
    if which is None and len(run.values) > 1 and (line.tasks or not quiet):
        say(f"Taking the suggested plan, {row + 1} of {len(run.values):,}; {folder}:N takes plan N.")
    return line, with_orders(line, plans_at(run, [row])[0])


def split_run(text: str | Path) -> tuple[Path, str | None]:
    """The folder and the plan of `DIR:PLAN`. Any other path is returned whole."""
    whole = str(text)
    # An objective's name may hold a colon too, as in DIR:peak:shelf.
    for colon in reversed([at for at, sign in enumerate(whole) if at and sign == ":"]):
        if not Path(whole).exists() and Path(whole[:colon]).is_dir():
            return Path(whole[:colon]), whole[colon + 1 :]
    return Path(text), None


def _run_in(value: object) -> tuple[Path, str | None] | None:
    run = split_run(value) if isinstance(value, str | Path) else None
    return run if run and run[0].is_dir() else None
