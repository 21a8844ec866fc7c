"""Following an exact search to its end, saving it, and saying what is proven."""

import json
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Event, Thread
from typing import Any

import typer

from cli.files.output import write_output
from cli.formatting import counted, figure
from cli.results.summary import print_next_steps, print_summary
from cli.search.explanation import explain_failure
from cli.terminal.console import say, tell
from cli.terminal.exits import FAILED, INFEASIBLE
from cli.terminal.tables import Cell, print_table
from evaluation.errors import InputError
from evaluation.exact.front import Front
from evaluation.exact.result import ExactResult
from evaluation.exact.solve import solve_exact
from evaluation.jit import on_compile
from evaluation.line import Instance
from evaluation.readers.draft import Places
from islands import Run, RunFailed, RunInterrupted
from islands.runtime.signals import Signals
from islands.storage import write_result
from islands.storage.folder import RunFolder

_REPORT_SECONDS = 5.0


def prove(
    instance: Instance,
    folder: Path,
    options: dict[str, Any],
    cells: Places,
    *,
    overwrite: bool,
    as_json: bool,
    quiet: bool,
) -> None:
    """`options` are those of `solve_exact`."""
    began = time.monotonic()
    try:
        with Signals() as signals:
            result = _search(instance, RunFolder(folder), options, signals, overwrite, quiet)
            run = write_result(
                folder,
                instance,
                result.plans,
                method="exact",
                overwrite=overwrite,
                search_seconds=result.seconds,
                startup_seconds=max(0.0, time.monotonic() - began - result.seconds),
                lower_bound=float(result.bounds[0]) if _has_one_bound(result) else None,
                seed=options["seed"],
                workers=options["workers"],
                details=result.report(),
            )
    except RunInterrupted as ending:
        say("\nInterrupted before the search began.", "yellow")
        raise typer.Exit(128 + ending.signal_number) from None
    except RunFailed as failure:
        say(f"error: {failure}", "red")
        raise typer.Exit(FAILED) from None

    if signals.received is not None:
        # After a hang-up there is no terminal left to write to.
        with suppress(OSError):
            _show(result, run, as_json)
        raise typer.Exit(128 + signals.received)
    _show(result, run, as_json)
    if not result.plans:
        if not as_json:
            explain_failure(run, cells)
        raise typer.Exit(INFEASIBLE)


def _search(
    instance: Instance,
    files: RunFolder,
    options: dict[str, Any],
    signals: Signals,
    overwrite: bool,
    quiet: bool,
) -> ExactResult:
    with ExitStack() as running, on_compile(lambda: say("Compiling the search; this happens only once.")):

        def start(front: Front) -> None:
            signals.deferred = True
            # Holding the folder now shows that it can be written, and keeps other runs out of it.
            running.enter_context(files.create(overwrite))
            if not quiet:
                say(f"Minimising {', '.join(front.objectives)} exactly, for up to {options['seconds']:g} s")
                running.enter_context(_reporting(front))

        try:
            return solve_exact(instance, **options, stop=lambda: signals.received is not None, on_start=start)
        except InputError as error:
            if error.file is None and error.place in options:
                raise InputError(error.cause, f"--{error.place}".replace("_", "-")) from None
            raise


@contextmanager
def _reporting(front: Front) -> Iterator[None]:
    began, ended = time.monotonic(), Event()

    def report() -> None:
        while not ended.wait(_REPORT_SECONDS):
            found = "searching"
            if len(values := front.values):
                least = zip(front.objectives, values.min(axis=0), strict=True)
                found = ", ".join(
                    [counted(len(values), "plan"), *(f"{name} {figure(at)}" for name, at in least)]
                )
            say(f"{time.monotonic() - began:5.0f} s  {found}")

    thread = Thread(target=report, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _has_one_bound(result: ExactResult) -> bool:
    return len(result.objectives) == 1 and result.status != "infeasible"


def _show(result: ExactResult, run: Run, as_json: bool) -> None:
    if as_json:
        write_output(json.dumps(result.report()) + "\n", None)
        return
    if result.plans:
        print_summary(run)
        tell()
    tell(f"Status: {result.status} ({result.method}, {result.seconds:,.1f} s). {_meaning(result)}", "bold")
    if result.status != "infeasible":
        rows: list[list[Cell]] = [
            [name, best, bound, f"{figure(100 * gap, 3)}%"] if result.plans else [name, "-", bound, "-"]
            for name, best, bound, gap in zip(
                result.objectives, result.best, result.bounds, result.gaps, strict=True
            )
        ]
        print_table(["Objective", "Best found", "Lower bound", "Gap"], rows)
    print_next_steps(run)


def _meaning(result: ExactResult) -> str:
    single = len(result.objectives) == 1
    return {
        "optimal": "No plan is better." if single else "This is the whole Pareto front.",
        "infeasible": "No plan can keep every rule.",
        "feasible": f"{'A better plan' if single else 'Better or further plans'} may exist: {result.doubt}.",
        "unknown": f"No plan was found, but one may exist: {result.doubt}.",
    }[result.status]
