import json
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.files.output import write_output
from cli.inputs.flags import InstanceFlags, instance_flags, load_instance
from cli.search.islands import flag, naming_flags
from cli.terminal.console import say
from cli.terminal.exits import INFEASIBLE
from evaluation.errors import InputError, contradictions_allowed

PANEL = "Plan a line"


@instance_flags
def command(
    source: Annotated[
        str,
        typer.Argument(metavar="INSTANCE|DIR", help="Anything that `mmal solve` reads, or a run folder."),
    ],
    flags: InstanceFlags,
    plan: Annotated[
        str | None,
        flag(
            "--plan", "WHICH", "The present plan: a file, or of a run a number, an objective or compromise."
        ),
    ] = None,
    ask: Annotated[
        str, flag("--ask", "A,B", "From stations, takt and costs. Default: all three.")
    ] = "stations,takt,costs",
    seconds: Annotated[float, flag("--seconds", "S", "Take at most about this long. Default: 20.")] = 20.0,
    seed: Annotated[int, flag("--seed", "N", "The random seed. Default: 0.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of sentences.")] = False,
) -> None:
    """Say why not fewer stations or a shorter takt, what each rule costs, or why there is no plan.

    Each answer says whether it is proven, and names the smallest change. Exits with 1 if there is no plan.
    """
    from cli.results.plan_choice import chosen_row
    from cli.results.runs import plans_at
    from cli.search.explanation import print_explanation
    from evaluation.errors import in_file, unknown
    from evaluation.kinds import line_for
    from evaluation.readers.plans import PlanFile
    from islands import explain, load_run
    from islands.explaining.api import QUESTIONS

    asked = [word.strip() for word in ask.split(",") if word.strip()]
    for word in (word for word in asked if word not in QUESTIONS):
        raise InputError(unknown("question", word, QUESTIONS), "--ask")
    cells: dict[str, Any] = {}
    with contradictions_allowed():
        instance = load_instance(source, flags, cells)
    present = None
    if Path(source, "run.json").is_file() and not (plan and Path(plan).is_file()):
        run = load_run(source)
        if plan or (len(run.values) and not flags):
            (present,) = plans_at(run, [chosen_row(plan, run.values, run.objectives)])
    elif plan:
        present = PlanFile(plan, None, []).plan_for(instance)
        with in_file(plan):
            line_for(instance).assess(present)
    with naming_flags():
        found = explain(instance, present, ask=asked, seconds=seconds, seed=seed, cells=cells, on_notice=say)
    if as_json:
        write_output(json.dumps(found.to_json(), ensure_ascii=False, indent=1) + "\n", None)
    else:
        print_explanation(found)
    if found.plan is None:
        raise typer.Exit(INFEASIBLE)
