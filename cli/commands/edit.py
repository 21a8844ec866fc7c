import signal
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING, Annotated

import typer

from cli.inputs.flags import InstanceFlags, instance_flags, read_options
from cli.results.runs import PlanOption
from cli.terminal.console import say

if TYPE_CHECKING:
    from cli.workbench.opening import Bench

PANEL = "Plan a line"


@instance_flags
def command(
    flags: InstanceFlags,
    source: Annotated[
        Path | None,
        typer.Argument(
            metavar="[INPUT]",
            help="A run folder, any file that solve reads, an example's name, or an earlier draft's folder.",
            show_default=False,
        ),
    ] = None,
    plan: PlanOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the draft is kept. Default: runs/NAME-edit.")
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="Default: any free one.")] = 0,
    browse: Annotated[bool, typer.Option("--open/--no-open", help="Open the page in your browser.")] = True,
) -> None:
    """Change a plan by hand in your browser, optimise the rest, and print pages for the floor.

    Prints the page's address, and serves it until Ctrl-C. Every change is saved as it is made,
    and INPUT is never written. With no INPUT, the page offers the examples and takes a dropped file.
    """
    from cli.workbench.opening import Bench
    from cli.workbench.server import Server
    from evaluation.errors import InputError
    from islands.runtime.blas import single_threaded_blas

    options = read_options(flags)
    if source is None:
        options.refuse(options.given(), "needs an INPUT")
        if plan is not None:
            raise InputError("needs a run folder", "--plan")
    # Uvicorn raises a signal again once it has shut down, and the jobs' process must be ended first.
    with ExitStack() as ending, suppress(KeyboardInterrupt):
        ending.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, lambda *_: sys.exit()))
        bench = ending.enter_context(closing(Bench(out)))
        server = Server(bench, port)
        ending.enter_context(server.listener)
        if source is not None:
            bench.open_path(source, options, plan)
        print(server.address, flush=True)
        _introduce(bench)
        if browse:
            Thread(target=_open, args=(server.address,), daemon=True).start()
        # BLAS threads that wait for a core would slow every edit during a search.
        with single_threaded_blas():
            server.run([server.listener])


def _introduce(bench: "Bench") -> None:
    if desk := bench.desk:
        for note in desk.store.facts["reading"]:
            say(note)
        if desk.store.label(-1) is not None:
            say("This goes on with your earlier draft. To begin afresh, give a new folder as --out.")
        say(f"Every change is saved in {desk.folder}.")
    elif bench.question is not None:
        say(f"{bench.question.error}\nThe page asks about this.", "yellow")
    say("Ctrl-C ends the workbench.")


def _open(address: str) -> None:
    import webbrowser

    if not webbrowser.open(address):
        say("No browser could be started; open the address yourself.")
