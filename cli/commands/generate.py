import inspect
import json
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.files.output import write_output
from cli.inputs.flags import KindOption
from evaluation.errors import InputError

PANEL = "Instances"


def _size(text: str) -> Any:
    return typer.Option(min=1, metavar="N", help=text)


def command(
    kind: KindOption = "paced",
    products: Annotated[
        int | None, _size("Units in the launch sequence (paced and two-sided kinds).")
    ] = None,
    tasks: Annotated[int | None, _size("Tasks (paced, express).")] = None,
    stations: Annotated[int | None, _size("Stations.")] = None,
    models: Annotated[int | None, _size("Models.")] = None,
    customers: Annotated[int | None, _size("Customers (two-sided kind).")] = None,
    style: Annotated[
        str | None,
        typer.Option(
            "--style",
            metavar="STYLE",
            help="For a paced line: line, integrated, cost, stoppage, day, plant or orders.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same instance.")] = 0,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to stdout.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an existing file.")] = False,
) -> None:
    """Make a seeded random instance of any size."""
    from evaluation.kinds import kind_package

    generate = kind_package(kind).generate
    sizes = {"products": products, "tasks": tasks, "stations": stations, "models": models}
    flags = sizes | {"customers": customers, "style": style}
    given = {name: value for name, value in flags.items() if value is not None}
    taken = inspect.signature(generate).parameters
    for name in given:
        if name not in taken:
            known = ", ".join(f"--{each}" for each in flags if each in taken)
            raise InputError(f"does not apply to the {kind} kind, which takes {known}", f"--{name}")
    instance = generate(**given, seed=seed)
    write_output(json.dumps(instance.to_json()) + "\n", out, overwrite=overwrite)
