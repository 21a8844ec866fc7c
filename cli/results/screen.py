"""Fitting a large plan on one screen."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from rich.text import Text

from cli.formatting import counted
from cli.results.launches import print_launches, print_stretch
from cli.terminal.console import output, tell
from cli.terminal.tables import print_table
from cli.views import Listing

_SHORT_CYCLE, _SHORT_SCROLL = 100, 60
"""Units and lines. A short cycle is whole in a file or pipe, and on a terminal after a short scroll."""
_LEAST_HEIGHT, _HEIGHT_IN_A_FILE = 24, 40
_FEW_VIOLATIONS = 3
_TABLE_HEAD, _LEAST_ROWS = 4, 3
_STRETCH_HEAD = 2

Heading = Callable[[int | None], None]
"""Prints what stands over the tables, with at most so many broken rules."""


def print_whole(heading: Heading, listings: Sequence[Listing], launches: Sequence[str]) -> None:
    """Every row of every table, and every unit."""
    heading(None)
    for listing in listings:
        print_table(listing.headings, listing.rows, listing.title)
    if launches and not _lists_launches(listings):
        print_launches(launches)


def print_on_a_screen(heading: Heading, listings: Sequence[Listing], launches: Sequence[str]) -> None:
    """A small plan whole. Of a large one, the rows that matter most and the first units."""
    height = max(_LEAST_HEIGHT, output.height) if output.is_terminal else _HEIGHT_IN_A_FILE
    is_short = len(launches) <= _SHORT_CYCLE
    most = max(_SHORT_SCROLL, height) if is_short else height - 1
    few_rows = sum(len(listing.rows) for listing in listings) <= most
    to_keep = is_short and not output.is_terminal
    if to_keep or (few_rows and _height_of(lambda: print_whole(heading, listings, launches)) <= most):
        print_whole(heading, listings, launches)
        return
    heading(_FEW_VIOLATIONS)
    # The last two lines are the hint, and one more is the shell's prompt.
    room = height - _height_of(lambda: heading(_FEW_VIOLATIONS)) - 3
    is_bare = bool(launches) and not _lists_launches(listings)
    for_units = max(1, room // 8) if is_bare else 0
    room -= for_units + _STRETCH_HEAD * is_bare
    shown = listings[: max(1, min(2, room // (_TABLE_HEAD + _LEAST_ROWS)))]
    for position, listing in enumerate(shown):
        rows = min(len(listing.rows), max(_LEAST_ROWS, room // (len(shown) - position) - _TABLE_HEAD))
        while rows > _LEAST_ROWS and _height_of(partial(_print_rows, listing, rows)) > room:
            rows -= 1
        _print_rows(listing, rows)
        room -= _height_of(partial(_print_rows, listing, rows))
    if is_bare:
        print_stretch(launches, range(len(launches)), for_units + max(0, room))
    hidden = len(listings) - len(shown)
    everything = f"the rest, with {counted(hidden, 'more table')}" if hidden else "everything"
    tell()
    tell(f"--all prints {everything}{'; --units FROM-TO, any stretch' if launches else ''}.", "dim")


def _lists_launches(listings: Sequence[Listing]) -> bool:
    return any(listing.is_launch_list for listing in listings)


def _print_rows(listing: Listing, count: int) -> None:
    rows, title = listing.rows, listing.title
    kept = list(range(len(rows)))
    if count < len(rows):
        which = f"first {count} of {len(rows):,}"
        if listing.rank_by:
            column = listing.headings.index(listing.rank_by)
            kept.sort(key=lambda row: rows[row][column], reverse=True)
            which = f"top {count} of {len(rows):,} by {listing.rank_by}"
        name, bracket, detail = title.partition(" (")
        title = f"{name}, {which}{bracket}{detail}"
    print_table(listing.headings, [rows[row] for row in sorted(kept[:count])], title, clip=True)


def _height_of(printing: Callable[[], None]) -> int:
    with output.capture() as captured:
        printing()
    lines = [Text.from_ansi(line).cell_len for line in captured.get().splitlines()]
    # A terminal wraps a long line.
    return (
        sum(max(1, math.ceil(length / output.width)) for length in lines)
        if output.is_terminal
        else len(lines)
    )
