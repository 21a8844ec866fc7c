import re
from collections import Counter
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cli.inputs.flags import InstanceArgument, InstanceFlags, instance_flags, load_instance
from cli.inputs.plugins import PluginOption, load_plugins
from cli.search.explanation import warn_if_impossible
from cli.search.islands import (
    STOPPING,
    AddressOption,
    BackendOption,
    QuietOption,
    WorkersOption,
    flag,
    follow,
    naming_flags,
)
from cli.terminal.console import say

if TYPE_CHECKING:
    from evaluation.line import Instance
    from islands import Settings

PANEL = "Plan a line"
_SEARCH = "How to search"
_CLOSEST_SECONDS = 1.0
"""With no limit given, the search for the plan that comes closest on a line that can have none."""


@instance_flags
def command(
    instance: InstanceArgument,
    flags: InstanceFlags,
    out: Annotated[Path | None, flag("--out", "DIR", "The run folder. Default: a new one in runs/.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run in --out.")] = False,
    quiet: QuietOption = False,
    seconds: Annotated[
        float | None, flag("--seconds", "S", "Seconds of search. With no limit given: 10.", STOPPING)
    ] = None,
    epochs: Annotated[
        int | None, flag("--epochs", "N", "Epochs: the same on every machine.", STOPPING)
    ] = None,
    evaluations: Annotated[
        int | None, flag("--evaluations", "N", "Plans and moves scored.", STOPPING)
    ] = None,
    stagnation: Annotated[
        int | None, flag("--stagnation", "N", "Epochs in a row that find nothing new.", STOPPING)
    ] = None,
    seed: Annotated[int, flag("--seed", "N", "The random seed. Default: 0.", _SEARCH)] = 0,
    islands: Annotated[
        str | None,
        flag("--islands", "A,B", "From nsga2, mopso, ga, ma, moaco and pso; `ma*4` is four.", _SEARCH),
    ] = None,
    preset: Annotated[
        str, flag("--preset", "NAME", "default, or paper for the papers' plain algorithms.", _SEARCH)
    ] = "default",
    settings_file: Annotated[
        Path | None, flag("--settings", "FILE", "Parameters in TOML, as `mmal settings` prints.", _SEARCH)
    ] = None,
    plugins: PluginOption = None,
    backend: BackendOption = "auto",
    workers: WorkersOption = None,
    address: AddressOption = None,
) -> None:
    """Search for the best plans of a line, and save them in a run folder.

    Exits with 1 if no plan keeps every rule. After Ctrl-C, `mmal resume` goes on from there.
    """
    from cli.search.progress import ProgressDisplay
    from evaluation.records import parse
    from islands import Stop, make_settings
    from islands.runtime.resources import Resources
    from islands.sizing import fills_cores, local_cores, on_cluster
    from islands.storage.folder import RunFolder

    load_plugins(plugins)
    limits = {"seconds": seconds, "epochs": epochs, "evaluations": evaluations, "stagnation": stagnation}
    resources = {"backend": backend, "workers": workers, "address": address}
    with naming_flags():
        stop = parse(Stop, limits).or_default()
        where = parse(Resources, resources)
        settings = make_settings(preset, settings_file, {"islands": islands})
    cells: dict[str, Any] = {}
    loaded = load_instance(instance, flags, cells)
    fills = fills_cores(stop, where)
    if not (fills and on_cluster(where)):
        settings = settings.fitted_to(loaded, local_cores(stop, where) if fills else 1)
    folder = out or new_folder(instance)
    RunFolder(folder).check_free(overwrite)
    _introduce(loaded, settings, seed, folder)
    if warn_if_impossible(loaded) and not any(limits.values()):
        say("So the search is short, and only looks for the plan that comes closest.")
        stop = Stop(seconds=_CLOSEST_SECONDS)

    from islands import solve

    search = partial(solve, loaded, stop, seed=seed, settings=settings, out=folder, overwrite=overwrite)
    follow(search, ProgressDisplay(loaded.objectives, stop, quiet), resources, cells)


def new_folder(instance: str) -> Path:
    """The first free folder under `runs` that is named after the instance."""
    name = re.sub(r"[^\w.-]+", "-", Path(instance).stem).strip(".-")[:80] or "run"
    choices = (Path("runs", name if number == 1 else f"{name}-{number}") for number in count(1))
    return next(path for path in choices if not path.exists())


def _introduce(instance: "Instance", settings: "Settings", seed: int, folder: Path) -> None:
    from cli.views import view_for
    from evaluation.kinds import line_for

    kinds = Counter(settings.islands).items()
    names = ", ".join(name if number == 1 else f"{name}*{number}" for name, number in kinds)
    if "islands" not in settings.model_fields_set:
        names = "an island for each of the cluster's CPUs"
    say(f"{instance.name}: {instance.kind} line, {view_for(line_for(instance)).sizes}", "bold")
    say(f"Minimising {', '.join(instance.objectives)} with {names} (seed {seed}), into {folder}")
