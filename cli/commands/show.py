from typing import Annotated

import typer

from cli.results.runs import PlanOption, RunArgument, open_run, plans_at, proof_verdict, values_at
from evaluation.errors import InputError, unknown

PANEL = "Results"


def command(
    folder: RunArgument,
    plan: PlanOption = None,
    model: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Show this model's or order's loads, not the mixed ones."),
    ] = None,
    whole: Annotated[
        bool, typer.Option("--all", help="Print every station and unit, also where they overfill the screen.")
    ] = False,
    units: Annotated[
        str | None, typer.Option(metavar="FROM-TO", help="Print only this stretch of the launch sequence.")
    ] = None,
) -> None:
    """Print one plan of a run: by default the suggested compromise."""
    from cli.results.launches import parse_stretch, print_stretch
    from cli.results.plan_choice import chosen_row
    from cli.results.plan_text import print_gain, print_objectives, print_ratios, print_violations
    from cli.results.screen import print_on_a_screen, print_whole
    from cli.terminal.console import tell
    from cli.terminal.tables import print_table
    from cli.views import view_for
    from evaluation.kinds import line_for

    run = open_run(folder)
    line, objectives = line_for(run.instance), run.instance.objectives
    view = view_for(line)
    if model not in view.models:
        model = next(
            (each.model for each in getattr(run.instance, "orders", ()) if each.name == model), model
        )
    if model is not None and model not in view.models:
        raise InputError(unknown("model", model, view.models), "--model")
    row = chosen_row(plan, run.values, objectives)
    (shown,) = plans_at(run, [row])
    title, launches = f"{run.instance.name}: plan {row + 1} of {len(run.values):,}", view.launches(shown)
    if units is not None:
        stretch = parse_stretch(units, len(launches))
        tell(title, "bold")
        if listed := next((each for each in view.listings(shown, None) if each.is_launch_list), None):
            print_table(listed.headings, listed.rows[stretch.start : stretch.stop], listed.title)
        else:
            print_stretch(launches, stretch)
        return
    assessment, today = line.assess(shown), view.current_plan()
    values = values_at(run, row) | assessment.objectives

    def heading(most_violations: int | None) -> None:
        tell(title, "bold")
        if assessment.violations:
            print_violations("It breaks these rules:", assessment.violations, most_violations)
        print_ratios(view, shown)
        print_objectives(run.instance, values, objectives)
        if verdict := proof_verdict(run):
            tell(verdict)
        if today:
            print_gain(today, values, objectives, "This plan", most_violations)

    listings = view.listings(shown, None if model is None else view.models.index(model))
    (print_whole if whole else print_on_a_screen)(heading, listings, launches)
