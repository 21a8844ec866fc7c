"""A simulation as it goes: a bar on a terminal, and a plain line now and then anywhere else."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from cli.formatting import duration
from cli.terminal.console import messages, say
from islands.simulation.pool import SimulationProgress

_FIRST_LINE_SECONDS = 3.0


@contextmanager
def following(quiet: bool) -> Iterator[Callable[[SimulationProgress], None]]:
    """Gives the `on_progress` of a simulation."""
    columns = TextColumn("{task.description}"), BarColumn(30), TaskProgressColumn(), TimeElapsedColumn()
    is_live = messages.is_interactive and not quiet
    bar = Progress(*columns, console=messages, transient=True, redirect_stdout=False)
    task, began, next_line = bar.add_task("Simulating", total=1), time.monotonic(), _FIRST_LINE_SECONDS

    def show(progress: SimulationProgress) -> None:
        nonlocal next_line
        # The bar would stop its clock at the end of the first stage.
        bar.update(task, description=progress.stage, completed=min(progress.share, 0.999))
        if not (quiet or is_live) and (seconds := time.monotonic() - began) >= next_line:
            next_line = seconds + max(_FIRST_LINE_SECONDS, seconds / 4)
            with suppress(OSError):
                say(f"{duration(seconds):>8}  {progress.stage}: {progress.share:.0%}")

    if is_live:
        with bar:
            yield show
    else:
        yield show
