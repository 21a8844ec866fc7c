import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.files.output import write_output
from cli.inputs.flags import InstanceFlags, instance_flags
from cli.search.islands import AddressOption, QuietOption, flag
from cli.studies.options import WHERE, words
from cli.terminal.console import say
from evaluation.errors import InputError

PANEL = "Results"

_LINE = "For the whole line, in place of its own data"
_HINTS = {"seconds": "--time-unit", "shift": "--shift-hours"}
_LENGTH = "How long to simulate"


@instance_flags
def command(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE",
            help="A run folder, or a line with today's plan. Several are compared with the first.",
            show_default=False,
        ),
    ],
    flags: InstanceFlags,
    flow: Annotated[
        str | None,
        flag("--flow", "F", "utility, stop or unpaced. Default: unpaced with buffers, else utility."),
    ] = None,
    plan: Annotated[
        str | None, flag("--plan", "WHICH", "Numbers, objectives, compromise, today or all, with commas.")
    ] = None,
    plan_file: Annotated[Path | None, flag("--plan-file", "FILE", "A plan as JSON, or an export.")] = None,
    target: Annotated[int | None, flag("--target", "N", "Give the chance of N units in a shift.")] = None,
    shift_hours: Annotated[
        float | None, flag("--shift-hours", "H", "A shift's working hours. Default: the calendar's, or 8.")
    ] = None,
    buffers: Annotated[
        int | None, flag("--buffers", "N", "Find where N further buffer places raise the rate most.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")] = False,
    page: Annotated[Path | None, flag("--html", "FILE", "Also write the charts as one page.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace that page if it exists.")] = False,
    quiet: QuietOption = False,
    buffer: Annotated[int | None, flag("--buffer", "N", "Places between every two stations.", _LINE)] = None,
    mtbf: Annotated[
        float | None, flag("--mtbf", "T", "Mean working time between failures, in the tasks' unit.", _LINE)
    ] = None,
    mttr: Annotated[float | None, flag("--mttr", "T", "Mean time to repair, in that unit.", _LINE)] = None,
    cv: Annotated[
        float | None, flag("--cv", "X", "Each task's deviation as a share of its time, such as 0.2.", _LINE)
    ] = None,
    seed: Annotated[
        int, flag("--seed", "N", "The same seed gives the same result. Default: 0.", _LENGTH)
    ] = 0,
    precision: Annotated[
        float, flag("--precision", "X", "The rate's interval, as a share of it. Default: 0.005.", _LENGTH)
    ] = 0.005,
    max_units: Annotated[
        int | None, flag("--max-units", "N", "Stop there. Default: about a minute's work a plan.", _LENGTH)
    ] = None,
    backend: Annotated[
        str, flag("--backend", "NAME", "auto (default), threads, ray or inline.", WHERE)
    ] = "auto",
    workers: Annotated[
        int | None, flag("--workers", "N", "How many replications at once. Default: one per core.", WHERE)
    ] = None,
    address: AddressOption = None,
) -> None:
    """Say what a plan produces with varying times, breakdowns and buffers."""
    from cli.simulation.plans import choose
    from cli.simulation.progress import following
    from cli.simulation.saved import save_simulation
    from cli.simulation.text import print_simulation
    from islands.simulation.api import ASSUMED, simulate

    if page and (as_json and str(page) == "-"):
        raise InputError("and --json cannot both go to stdout", "--html")
    if page and page.is_file() and not overwrite:
        raise InputError("exists already; add --overwrite to replace it", file=page)
    settings: dict[str, Any] = {"flow": flow, "target": target, "buffers": buffers}
    settings |= {"shift_hours": shift_hours, "time_unit": flags.get("time_unit")}
    settings |= {"buffer": buffer, "mtbf": mtbf, "mttr": mttr, "cv": cv}
    settings |= {"seed": seed, "precision": precision, "max_units": max_units}
    settings |= {"backend": backend, "workers": workers, "address": address}
    choice = choose(files, words(plan), plan_file, flags)
    instance, _ = next(iter(choice.plans.values()))
    try:
        with following(quiet) as show:
            result = simulate(instance, choice.plans, base=choice.base, on_progress=show, **settings)
    except InputError as error:
        if error.place in settings:
            raise InputError(error.cause, f"--{error.place.replace('_', '-')}") from None
        raise InputError(error.cause, error.place, files[0] if len(files) == 1 else None) from None

    result = replace(result, notes=choice.notes + result.notes)
    for note in result.notes:
        hints = [each for word, each in _HINTS.items() if word in note and note.startswith(ASSUMED)]
        say(f"{note} If not, give {' or '.join(hints)}." if hints else note)
    data = result.to_json()
    if as_json:
        write_output(json.dumps(data, ensure_ascii=False, indent=1) + "\n", None)
    elif str(page) != "-":
        print_simulation(result)
    if page:
        from cli.simulation.page import simulation_page

        write_output(simulation_page(data), page)
    if len(files) == 1 and choice.runs:
        try:
            save_simulation(choice.runs[0], data)
        except (InputError, OSError) as error:
            say(f"The run's report will not show this result: {error}", "yellow")
