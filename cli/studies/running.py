"""What `campaign`, `tune` and `sweep` share: showing a campaign's plan, its progress and its end."""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

import typer
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from cli.formatting import counted, duration
from cli.search.islands import naming_flags
from cli.terminal.console import messages, say, tell
from cli.terminal.exits import FAILED
from cli.terminal.tables import print_table
from evaluation.records import parse
from islands.errors import RunFailed, RunInterrupted
from islands.runtime.resources import Resources
from islands.studies.campaigns.cells import Campaign, budget_text, overshoot
from islands.studies.campaigns.runner import Runner, Standing
from islands.studies.campaigns.tally import Tally

_LINE_GAPS = (2.0, 300.0)
_REDRAW_SECONDS = 0.25
_MOST_NOTES = 20


class _Display:
    """A bar on a terminal; elsewhere plain lines, further apart as the campaign goes on."""

    def __init__(self, quiet: bool) -> None:
        self._quiet, self._began, self._due = quiet, time.monotonic(), 0.0
        self._live: Live | None = None

    def __call__(self, tally: Tally, notice: str | None) -> None:
        # A terminal that has gone away must not end the campaign.
        with suppress(OSError):
            if notice:
                say(notice, "yellow")
            if tally.finished + tally.failed == tally.total:
                self.close()
            elif not self._quiet and (elapsed := time.monotonic() - self._began) >= self._due:
                self._show(tally, elapsed)

    def close(self) -> None:
        if self._live:
            with suppress(OSError):
                self._live.stop()
        self._live = None

    def _show(self, tally: Tally, elapsed: float) -> None:
        left = tally.seconds_left()
        text = f"{tally.finished:,} of {counted(tally.total, 'run')} finished"
        text += f", {tally.failed:,} failed" if tally.failed else ""
        text += "" if not left else f", about {duration(left)} left"
        if not messages.is_interactive:
            self._due = elapsed + min(_LINE_GAPS[1], max(_LINE_GAPS[0], elapsed / 4))
            say(f"{duration(elapsed):>8}  {text}")
            return
        self._due = elapsed + _REDRAW_SECONDS
        picture = Table.grid(padding=(0, 1))
        picture.add_row(ProgressBar(tally.total, tally.finished + tally.failed, width=24), Text(text))
        if not self._live:
            self._live = Live(console=messages, auto_refresh=False, transient=True, redirect_stdout=False)
            self._live.start()
        self._live.update(picture, refresh=True)


@contextmanager
def running(quiet: bool, **resources: Any) -> Iterator[Runner]:
    """A runner under a progress display, whose early ends become messages and exit codes."""
    display, again = _Display(quiet), "Finished runs are saved; run the same command to go on."
    try:
        with naming_flags(), Runner(parse(Resources, resources), display) as runner:
            try:
                yield runner
            finally:
                display.close()
    except RunInterrupted as ending:
        with suppress(OSError):
            say(f"\nInterrupted. {again}", "yellow")
        raise typer.Exit(128 + ending.signal_number) from None
    except RunFailed as failure:
        say(f"error: {failure}", "red")
        say(again)
        raise typer.Exit(FAILED) from None


def say_notes(notes: list[str]) -> None:
    """Print the first notes on stderr, and count the rest."""
    for note in notes[:_MOST_NOTES]:
        say(note, "yellow")
    if len(notes) > _MOST_NOTES:
        say(f"... and {counted(len(notes) - _MOST_NOTES, 'more note')}.", "yellow")


def _outline(campaign: Campaign, out: Path) -> str:
    sizes = f"{counted(len(campaign.instances), 'instance')} x {len(campaign.contenders):,} settings"
    return f"{sizes} x {counted(len(campaign.seeds), 'seed')}, {budget_text(campaign.stop)} each, into {out}"


def run_campaign(runner: Runner, campaign: Campaign, out: Path) -> Standing:
    """Exits with FAILED, after all the other cells, if any has failed."""
    say(_outline(campaign, out), "bold")
    began = time.monotonic()
    # Ray prints its news of a lost worker on stdout, which is for the tables.
    with redirect_stdout(sys.stderr):
        standing = runner.run(campaign, out)
    tally = standing.tally
    new = f"{tally.finished - tally.skipped:,} now, in {duration(time.monotonic() - began)}"
    say(f"{tally.finished:,} of {counted(tally.total, 'run')} finished ({new}; {tally.skipped:,} earlier).")
    say_notes(overshoot(campaign.stop, [result.run for result in standing.results.values() if result.run]))
    if tally.failed:
        say(
            f"error: {tally.failed:,} failed; {out / 'results.arrow'} has the errors. A rerun retries.",
            "red",
        )
        raise typer.Exit(FAILED)
    return standing


def print_plan(runner: Runner, campaign: Campaign, out: Path) -> None:
    """Say what a campaign has left to run, without running it."""
    tally = runner.survey(campaign, out).tally
    tell(_outline(campaign, out))
    by_instance = Counter(cell.instance.name for cell in tally.waiting)
    by_contender = Counter(cell.contender for cell in tally.waiting)
    print_table(
        ["Instance", "Kind", "Objectives", "To run"],
        [
            [each.name, each.kind, ", ".join(each.objectives), by_instance[each.name]]
            for each in campaign.instances
        ],
    )
    print_table(
        ["Settings", "Islands", "To run"],
        [[name, ", ".join(each.islands), by_contender[name]] for name, each in campaign.contenders.items()],
    )
    again = (
        f" ({tally.to_resume:,} to resume, {tally.to_retry:,} failed before)"
        if tally.to_resume or tally.to_retry
        else ""
    )
    tell(
        f"\n{counted(tally.total, 'run')}: {tally.finished:,} finished, {len(tally.waiting):,} to run{again}."
    )
    if (left := tally.seconds_left()) is None:
        tell("The time they take is estimated once a run has finished.")
    elif tally.waiting:
        tell(f"About {duration(left)} on {counted(tally.workers, 'core')}, and start-up.")
