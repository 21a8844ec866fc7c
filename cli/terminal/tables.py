"""Tables in the terminal. A number is never cut short to fit."""

from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from cli.formatting import figure, same
from cli.terminal.console import output, printable, tell
from cli.views import Bar

Cell = str | float | Bar
_BAR_WIDTH = 16
_WRAPS_FROM = 16
"""Columns of text wider than this may wrap down to it."""


def print_table(
    headings: Sequence[str], rows: Sequence[Sequence[Cell]], title: str = "", clip: bool = False
) -> None:
    """Print a blank line, the title and the table. Long text wraps, or with `clip` ends in an ellipsis."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    cells = [[_text(cell) for cell in row] for row in rows]
    needed, clipped = 0, []
    for column, heading in enumerate(headings):
        numeric = any(isinstance(row[column], int | float) for row in rows)
        widest = max([cell_len(heading), *(row[column].cell_len for row in cells)])
        wraps = not numeric and widest > _WRAPS_FROM + 4
        needed += 2 + (_WRAPS_FROM if wraps else widest)
        if wraps and clip:
            clipped.append(column)
        table.add_column(
            Text(printable(heading)),
            justify="right" if numeric else "left",
            no_wrap=not wraps,
            overflow="fold",
        )
    # Too wide a table runs past the edge; so does any table in a file, where no line needs wrapping early.
    width = max(needed, output.width if output.is_terminal else 120)
    for row in cells:
        for column in clipped:
            _clip(row[column], _WRAPS_FROM + (width - needed) // len(clipped))
        table.add_row(*row)
    tell()
    if title:
        tell(title, "bold")
    for line in output.render_lines(table, output.options.update_width(width), pad=False):
        text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
        text.rstrip()
        output.print(text, soft_wrap=True)


def _clip(text: Text, width: int) -> None:
    """Between the names of a list, so that T115 never reads as T1."""
    if text.cell_len > width:
        text.truncate(width - 3)
        text.plain = (text.plain.rpartition(" ")[0] or text.plain) + "..."


def _text(cell: Cell) -> Text:
    if isinstance(cell, Bar):
        return _bar(cell)
    return Text(printable(cell) if isinstance(cell, str) else figure(cell))


def _bar(bar: Bar) -> Text:
    """Filled up to the load, dotted from there to the limit, and red past the limit."""
    load, limit = (round(_BAR_WIDTH * amount / (bar.top or 1)) for amount in (bar.load, bar.limit))
    if bar.load > bar.limit and not same(bar.load, bar.limit):
        load = max(load, limit + 1)
    full, spare, over = "#.!" if output.options.ascii_only else "■·!"
    within = min(load, limit)
    return Text.assemble(
        (full * within, "blue"), (spare * (limit - within), "dim"), (over * (load - within), "red")
    )
