from typing import Annotated

import typer

from cli.results.runs import PlanOption, RunArgument, open_run, plans_at, proof_verdict
from evaluation.errors import InputError, unknown

PANEL = "Results"


def command(
    folder: RunArgument,
    plan: PlanOption = None,
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show this model's loads, not the mixed ones.")
    ] = None,
) -> None:
    """Print one plan of a run: by default the suggested compromise."""
    from cli.results.current_plan import current_plan_of
    from cli.results.plan_choice import chosen_row
    from cli.results.plan_text import (
        print_gain,
        print_layout,
        print_objectives,
        print_ratios,
        print_violations,
    )
    from cli.terminal.console import tell
    from cli.views import view_for
    from evaluation.kinds import line_for

    run = open_run(folder)
    line, objectives = line_for(run.instance), run.instance.objectives
    view = view_for(line)
    if model is not None and model not in view.models:
        raise InputError(unknown("model", model, view.models), "--model")
    row = chosen_row(plan, run.values, objectives)
    (shown,) = plans_at(run, [row])
    assessment = line.assess(shown)
    tell(f"{run.instance.name}: plan {row + 1} of {len(run.values):,}", "bold")
    if assessment.violations:
        print_violations("It breaks these rules:", assessment.violations)
    print_ratios(view, shown)
    print_objectives(assessment.objectives, objectives)
    if verdict := proof_verdict(run):
        tell(verdict)
    if today := current_plan_of(line):
        print_gain(today, assessment.objectives, objectives, "This plan")
    print_layout(view, shown, None if model is None else view.models.index(model))
