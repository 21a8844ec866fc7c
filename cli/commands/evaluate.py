import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.files.output import write_output
from cli.inputs.flags import InstanceArgument, InstanceFlags, instance_flags, load_instance_and_plan
from cli.terminal.console import say, tell
from cli.terminal.exits import INFEASIBLE
from evaluation.errors import in_file

if TYPE_CHECKING:
    from evaluation.line import Assessment, Line, Plan

PANEL = "Plan a line"


@instance_flags
def command(
    instance: InstanceArgument,
    plan_file: Annotated[
        Path, typer.Argument(metavar="PLAN", help="Plan JSON, or any export, edited or not.")
    ],
    flags: InstanceFlags,
    number: Annotated[
        int | None, typer.Option("--plan", min=1, metavar="N", help="Which plan, if the file holds several.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")] = False,
) -> None:
    """Score a plan and list every rule it breaks. Exits with 1 if it breaks any."""
    from cli.views.plant import place_facts, plant_run
    from evaluation.kinds import line_for

    loaded, plan = load_instance_and_plan(instance, plan_file, flags, number)
    line = line_for(loaded)
    with in_file(plan_file):
        assessment = line.assess(plan)
    if absent := [name for name in loaded.own_objectives if name not in line.applicable]:
        say(f"Not scored, since only the Python program that made this defines it: {', '.join(absent)}")
    if as_json:
        verdict = {
            "feasible": assessment.feasible,
            "violations": assessment.violations,
            "breaches": [asdict(breach) for breach in assessment.breaches],
            "objectives": assessment.objectives,
        }
        if assessment.objectives and (run := plant_run(line, plan)):
            verdict["stations"] = place_facts(run)
        write_output(json.dumps(verdict, ensure_ascii=False, indent=1) + "\n", None)
    else:
        _print(line, plan, assessment)
    if not assessment.feasible:
        raise typer.Exit(INFEASIBLE)


def _print(line: "Line", plan: "Plan", assessment: "Assessment") -> None:
    from cli.results.plan_text import print_gain, print_objectives, print_ratios, print_violations
    from cli.terminal.tables import print_table
    from cli.views import view_for
    from cli.views.plant import plant_run
    from cli.views.plant_tables import plant_listings

    if assessment.feasible:
        tell("The plan keeps every rule.", "bold green")
    else:
        print_violations("The plan breaks these rules:", assessment.violations)
    if not (values := assessment.objectives):
        tell("It can be scored once it is complete.")
        return
    asked, view = [name for name in line.instance.objectives if name in values], view_for(line)
    print_objectives(line.instance, values, asked, "This instance's objectives")
    if others := [name for name in values if name not in asked]:
        print_objectives(line.instance, values, others, "Other measures")
    if today := view.current_plan():
        print_gain(today, values, asked, "This plan")
    for listing in plant_listings(run) if (run := plant_run(line, plan)) else ():
        print_table(listing.headings, listing.rows, listing.title)
    tell()
    print_ratios(view, plan)
