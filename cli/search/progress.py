"""A search as it goes: a live display on a terminal, plain lines anywhere else."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Self

from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from cli.formatting import counted, duration, figure
from cli.terminal.console import messages, say

if TYPE_CHECKING:
    from islands import Progress, Stop

_LINE_GAPS = (1.0, 300.0)
"""Plain lines come at least and at most this many seconds apart, further as the run goes on."""


class ProgressDisplay:
    """A context manager, and the `on_progress` of a run. When `quiet` it prints only notices."""

    def __init__(self, objectives: Sequence[str], stop: "Stop", quiet: bool = False) -> None:
        self._objectives, self._stop, self._quiet = objectives, stop, quiet
        self._latest: Progress | None = None
        self._next_line = 0.0
        self._spinner = Spinner("line", "Starting the islands")
        self._live: Live | None = None

    def __enter__(self) -> Self:
        if messages.is_interactive and not self._quiet:
            self._live = Live(
                console=messages, get_renderable=self._picture, transient=True, redirect_stdout=False
            )
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live is not None:
            with suppress(OSError):
                self._live.stop()

    def __call__(self, progress: "Progress") -> None:
        # A terminal that has gone away must not end the search.
        with suppress(OSError):
            if progress.notice:
                say(progress.notice, "yellow")
                return
            self._latest = progress
            if self._live is None and not self._quiet and progress.seconds >= self._next_line:
                least, most = _LINE_GAPS
                self._next_line = progress.seconds + min(most, max(least, progress.seconds / 4))
                say(f"{duration(progress.seconds):>8}  {_counts(progress)}; {self._best(progress)}")

    def _picture(self) -> Spinner | Group:
        if (progress := self._latest) is None:
            return self._spinner
        share = self._share(progress)
        clock = duration(progress.seconds)
        if self._stop.seconds:
            clock += f" of {duration(self._stop.seconds)}"
        top = Table.grid(padding=(0, 1))
        top.add_row(ProgressBar(None if share is None else 1, share or 0, width=30), Text(clock))
        return Group(top, Text(_counts(progress), "dim"), Text(self._best(progress)))

    def _share(self, progress: "Progress") -> float | None:
        """Of the limit that is nearest."""
        stop = self._stop
        spent = zip(
            (progress.seconds, progress.epoch, progress.evaluations),
            (stop.seconds, stop.epochs, stop.evaluations),
            strict=True,
        )
        return max((amount / limit for amount, limit in spent if limit), default=None)

    def _best(self, progress: "Progress") -> str:
        if not progress.feasible:
            return "no feasible plan yet"
        best = zip(self._objectives, progress.values.min(axis=0), strict=True)
        text = ", ".join(f"{name} {figure(value)}" for name, value in best)
        if len(self._objectives) > 1:
            return f"{counted(len(progress.values), 'plan')}, best {text}"
        return text if progress.bound is None else f"{text}, lower bound {figure(progress.bound)}"


def _counts(progress: "Progress") -> str:
    return f"epoch {progress.epoch:,}, {counted(progress.evaluations, 'evaluation')}"
