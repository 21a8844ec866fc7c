from pathlib import Path
from typing import Annotated, Any

import typer

from cli.inputs.flags import InstanceArgument, InstanceFlags, instance_flags, load_instance
from cli.search.islands import QuietOption, flag

PANEL = "Plan a line"
_SEARCH = "How to search"


@instance_flags
def command(
    instance: InstanceArgument,
    flags: InstanceFlags,
    out: Annotated[Path | None, flag("--out", "DIR", "The run folder. Default: a new one in runs/.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run in --out.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print status, bounds and gaps as JSON.")] = False,
    quiet: QuietOption = False,
    seconds: Annotated[
        float, flag("--seconds", "S", "Give up the proof after this long. Default: 60.", _SEARCH)
    ] = 60.0,
    method: Annotated[
        str, flag("--method", "NAME", "For a paced line: auto (default), cp-sat or enumerate.", _SEARCH)
    ] = "auto",
    workers: Annotated[
        int | None, flag("--workers", "N", "CP-SAT's threads. Default: one per core.", _SEARCH)
    ] = None,
    seed: Annotated[int, flag("--seed", "N", "CP-SAT's random seed. Default: 0.", _SEARCH)] = 0,
    factor_steps: Annotated[
        int, flag("--factor-steps", "N", "Try an express line's time ranges in N steps. Default: 2.", _SEARCH)
    ] = 2,
) -> None:
    """Prove the optimum or the whole Pareto front of a small line, and save it in a run folder.

    Without a proof in time, or after Ctrl-C, it saves the best plans found, with bounds. Exits with 1 if it
    has no feasible plan.
    """
    from cli.commands.solve import new_folder
    from cli.search.exact import prove
    from cli.search.explanation import warn_if_impossible
    from islands.runtime.resources import usable_cores
    from islands.storage import check_free

    cells: dict[str, Any] = {}
    loaded = load_instance(instance, flags, cells)
    folder = out or new_folder(instance)
    check_free(folder, overwrite)
    warn_if_impossible(loaded)
    options = {"seconds": seconds, "method": method, "seed": seed, "factor_steps": factor_steps}
    options["workers"] = usable_cores() if workers is None else workers
    prove(loaded, folder, options, cells, overwrite=overwrite, as_json=as_json, quiet=quiet)
