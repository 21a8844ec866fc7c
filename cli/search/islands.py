"""What `solve` and `resume` share: where to compute, and following a search to its end."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cli.formatting import counted
from cli.results.runs import command_text, effort
from cli.search.explanation import explain_failure
from cli.search.without_pandas import start_arrow_without_pandas
from cli.terminal.console import say
from cli.terminal.exits import FAILED, INFEASIBLE
from evaluation.errors import InputError

if TYPE_CHECKING:
    from cli.search.progress import ProgressDisplay
    from evaluation.readers.draft import Places
    from islands import Run

STOPPING = "When to stop"
_WHERE = "Where to compute (the result is the same)"


def flag(name: str, value: str, text: str, panel: str | None = None) -> Any:
    """A typer option in a panel of the help, with `value` as its placeholder."""
    return typer.Option(name, metavar=value, help=text, rich_help_panel=panel, show_default=False)


BackendOption = Annotated[
    str,
    flag(
        "--backend",
        "NAME",
        "auto (default): threads, then Ray in a long run; ray; threads; or inline: one thread.",
        _WHERE,
    ),
]
WorkersOption = Annotated[
    int | None, flag("--workers", "N", "How many islands compute at once. Default: one per core.", _WHERE)
]
AddressOption = Annotated[str | None, flag("--address", "HOST:PORT", "Join this Ray cluster.", _WHERE)]
QuietOption = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]

_FLAG_FIELDS = (
    *("seconds", "epochs", "evaluations", "stagnation", "seed"),
    *("islands", "preset", "backend", "workers", "address"),
)
_REASONS = {
    "seconds": "at the time limit",
    "epochs": "at the epoch limit",
    "evaluations": "at the evaluation limit",
    "stagnation": "as the front no longer improved",
    "bound": "at the lower bound",
}


@contextmanager
def naming_flags() -> Iterator[None]:
    """Call a faulty argument of the Python API by its flag."""
    try:
        yield
    except InputError as error:
        if error.file is None and error.place in _FLAG_FIELDS:
            raise InputError(error.cause, f"--{error.place}") from None
        raise


def follow(
    search: Callable[..., "Run"],
    display: "ProgressDisplay",
    resources: dict[str, Any],
    cells: "Places | None" = None,
) -> None:
    """Run `search` on `resources` under the display, then say what it found or how to go on."""
    from cli.results.summary import print_next_steps, print_summary
    from islands import RunFailed, RunInterrupted

    start_arrow_without_pandas()
    try:
        with display, naming_flags():
            run = search(**resources, on_progress=display)
    except RunInterrupted as ending:
        with suppress(OSError):
            say("\nInterrupted.", "yellow")
            _say_how_to_resume(ending.run, resources)
        raise typer.Exit(128 + ending.signal_number) from None
    except RunFailed as failure:
        say(f"error: {failure}", "red")
        _say_how_to_resume(failure.run, resources)
        raise typer.Exit(FAILED) from None
    reason = _REASONS.get(run.info.stopped_by or "", "")
    say(f"Stopped {reason}: {effort(run)} (start-up {run.info.startup_seconds:,.1f} s).")
    print_summary(run)
    if not run.feasible:
        explain_failure(run, cells)
    print_next_steps(run)
    if not run.feasible:
        raise typer.Exit(INFEASIBLE)


def _say_how_to_resume(run: "Run | None", resources: dict[str, Any]) -> None:
    from islands.storage.folder import RunFolder

    if run is None or run.folder is None:
        return
    try:
        # The disk may have been the fault, so what counts is what is on it.
        saved = RunFolder(run.folder).read_info()
    except InputError:
        return
    if saved.instance_digest != run.info.instance_digest:
        return
    given = {name: value for name, value in resources.items() if value is not None and value != "auto"}
    flags = [word for name, value in given.items() for word in (f"--{name}", value)]
    say(f"{run.folder} holds the run after {counted(saved.epochs, 'epoch')}. To go on:")
    say(f"  {command_text('resume', run.folder, *flags)}", "bold")
