from functools import partial
from typing import Annotated

from cli.formatting import counted
from cli.inputs.plugins import PluginOption, load_plugins
from cli.results.runs import RunArgument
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

PANEL = "Plan a line"


def command(
    folder: RunArgument,
    quiet: QuietOption = False,
    seconds: Annotated[float | None, flag("--seconds", "S", "Search for this much longer.", STOPPING)] = None,
    epochs: Annotated[
        int | None, flag("--epochs", "N", "Go on to this many epochs in all.", STOPPING)
    ] = None,
    plugins: PluginOption = None,
    backend: BackendOption = "auto",
    workers: WorkersOption = None,
    address: AddressOption = None,
) -> None:
    """Finish an interrupted run, or extend any run with --seconds or --epochs."""
    from cli.search.progress import ProgressDisplay
    from evaluation.records import parse
    from islands import Stop, resume
    from islands.storage.folder import RunFolder

    load_plugins(plugins)
    with naming_flags():
        parse(Stop, {"seconds": seconds, "epochs": epochs})
    info, instance = RunFolder(folder).read_info_and_instance()
    extended = seconds is not None or epochs is not None
    stop = info.stop or Stop()
    if extended:
        stop = Stop(seconds=seconds and info.search_seconds + seconds, epochs=epochs)
    if info.settings is not None:
        say(f"{instance.name}: {info.status} after {counted(info.epochs, 'epoch')}", "bold")
        if info.status == "finished" and not extended and info.stopped_by != "bound":
            say("To search further, add --seconds or --epochs.")
    resources = {"backend": backend, "workers": workers, "address": address}
    follow(
        partial(resume, folder, seconds, epochs), ProgressDisplay(instance.objectives, stop, quiet), resources
    )
