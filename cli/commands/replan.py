import inspect
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.commands import solve
from evaluation.errors import InputError

PANEL = solve.PANEL


def command(
    earlier: Annotated[
        str,
        typer.Argument(metavar="DIR", help="The earlier run, or a list of orders in their planned sequence."),
    ],
    edited: Annotated[
        Path | None,
        typer.Argument(
            metavar="[LAUNCH_LIST]", help="The run's export, with rows moved, changed, cut or added."
        ),
    ] = None,
    plan: Annotated[
        str | None,
        typer.Option(metavar="WHICH", help="The run's plan that was launched. Default: the suggested."),
    ] = None,
    **options: Any,
) -> None:
    """Plan a day of orders again, close to an earlier plan.

    Give --freeze or --at for the positions already launched, --drop and --add for the orders that changed,
    and --max-moved to limit the orders that move.
    """
    from cli.inputs.earlier_runs import plan_of_run, split_run

    if options.get("replan") is not None:
        raise InputError("is for mmal solve; here the earlier plan is the argument", "--replan")
    if edited and options.get("orders"):
        raise InputError("the launch list gives the orders already", "--orders")
    folder, which = split_run(earlier)
    reference: dict[str, Any] = {}
    if (folder / "instance.json").is_file():
        line, reference = plan_of_run(folder, plan or which, quiet=bool(edited))
        if not line.instance.orders:
            raise InputError(
                "has no list of orders to replan; to rebalance, give solve --start-from", file=folder
            )
    elif plan is not None:
        raise InputError("applies to a run folder", "--plan")
    if edited:
        options["orders"] = edited
        reference = _stations(edited, line, reference) if "balance" in reference else {}
    solve.command(instance=str(folder), **options | {"replan": reference})


def _stations(edited: Path, line: Any, launched: dict[str, Any]) -> dict[str, Any]:
    """The balance and the workers: those of the workbook's station sheets, if it has any."""
    from evaluation.readers.plans import PlanFile

    file = PlanFile(edited, None, [])
    kept = {part: launched[part] for part in launched.keys() & {"balance", "workers"}}
    return kept | file.stations_for(line.instance) if file.station_count() else kept


_own = list(inspect.signature(command).parameters.values())[:-1]
_solving = [
    each.replace(kind=each.KEYWORD_ONLY)
    for each in inspect.signature(solve.command).parameters.values()
    if each.name != "instance"
]
command.__signature__ = inspect.Signature(_own + _solving)  # type: ignore[attr-defined]
command.__annotations__ = {each.name: each.annotation for each in _own + _solving}
