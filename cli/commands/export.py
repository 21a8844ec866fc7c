import sys
from pathlib import Path
from typing import Annotated

import typer

from cli.files.output import write_output
from cli.results.runs import PlanOption, RunArgument, open_run
from cli.terminal.console import say
from evaluation.errors import InputError, unknown

PANEL = "Results"
_FORMATS = ("json", "csv", "parquet", "xlsx", "two-sided")
_BINARY = ("parquet", "xlsx")
_NOT_IN_KIND = ("orders", "spacing", "batch_limit", "previous", "changeover", "changeover_time")


def command(
    folder: RunArgument,
    form: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="json, csv, parquet, xlsx or two-sided. Default: as --out ends, or json.",
        ),
    ] = None,
    plan: PlanOption = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to stdout.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an existing file.")] = False,
) -> None:
    """Write a run's plans for other programs, also while it is running.

    json, csv and parquet hold every plan unless --plan picks one. xlsx holds one plan, by default
    the compromise, as station sheets and a launch order that you can edit and evaluate.
    For a day of orders, xlsx and csv both hold the launch list of one plan.
    two-sided turns one plan of --layout two-sided into an instance of the two-sided kind, which has
    no tasks and is sequenced for customers' due dates.
    """
    from cli.exports.formats import WRITERS
    from cli.results.plan_choice import chosen_row
    from cli.views.launch_list import day_line

    form = _format(form, out)
    run = open_run(folder)
    rows = list(range(len(run.values)))
    name = "front"
    if plan is not None or form in ("xlsx", "two-sided") or (form == "csv" and day_line(run.instance)):
        rows = [chosen_row(plan, run.values, run.instance.objectives)]
        name = f"plan-{rows[0] + 1}"
    if out is None and form in _BINARY and sys.stdout.isatty():
        out = folder / f"{name}.{form}"
    write_output(WRITERS[form](run, rows), out, overwrite=overwrite, for_excel=form == "csv")
    if form == "two-sided" and (lost := [name for name in _NOT_IN_KIND if getattr(run.instance, name)]):
        say(f"Left out, since the two-sided kind has no such field: {', '.join(lost)}")
    if out is not None and str(out) != "-":
        say(f"Wrote {f'plan {rows[0] + 1}' if len(rows) == 1 else f'{len(rows):,} plans'} to {out}")


def _format(form: str | None, out: Path | None) -> str:
    ending = out.suffix.lower().removeprefix(".") if out else ""
    if form is None:
        if ending and ending not in _FORMATS:
            raise InputError(
                f"is needed for a file that ends in .{ending}: {', '.join(_FORMATS)}", "--format"
            )
        return ending or "json"
    form = form.lower()
    if form not in _FORMATS:
        raise InputError(unknown("format", form, _FORMATS), "--format")
    if ending in _FORMATS and ending != form.replace("two-sided", "json"):
        raise InputError(f"is {form}, but the file's name ends in .{ending}", "--format")
    return form
