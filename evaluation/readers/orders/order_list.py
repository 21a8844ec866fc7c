"""The rows of an order list, as units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from evaluation.errors import InputError
from evaluation.limits import MAX_UNITS
from evaluation.readers.cells import Cell, Row, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.columns import OrderColumns, is_option, order_columns
from evaluation.readers.orders.entries import is_ticked, tick_in, whole_in
from evaluation.readers.orders.variants import Unit
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.values.names import loose, whole_number
from evaluation.readers.values.numbers import is_number
from evaluation.readers.values.vocabulary import heading, means_none

_SEPARATORS = re.compile("[,;|+\n\uff0c\uff1b\u3001]")


@dataclass
class OrderList:
    """`ticked` are the options with a column; `is_open` says that a further column lists options by name."""

    columns: OrderColumns
    units: list[Unit]
    ticked: list[str]
    is_open: bool
    notes: list[str]

    def in_launch_order(self) -> list[Unit]:
        """The units, once it is clear that the rows are in the order of launch."""
        column = self.columns.roles.get("position")
        cells = [cell for cell in column.cells if cell.text] if column else []
        positions = [whole_in(cell, least=0) for cell in cells]
        for cell, position, earlier in zip(cells[1:], positions[1:], positions, strict=False):
            if position < earlier:
                raise cell.error(
                    "the positions and the rows give different orders; sort the rows by position,"
                    " or clear the positions to launch from top to bottom"
                )
        return self.units


def read_order_list(
    grid: Grid, options: ReadOptions, ruled: Sequence[str], by_flags: bool = True
) -> OrderList:
    """`ruled` are the options that rules name. `Engine:Hybrid` is every order with Hybrid under Engine."""
    grid = grid.with_rows([row for row in grid.rows if not _is_spare(row, grid)])
    if not grid.rows:
        raise grid.table.error("has the headers of a list of orders, but no orders")
    if len(grid.rows) > MAX_UNITS:
        raise grid.table.error(f"{len(grid.rows):,} orders is past the limit of {MAX_UNITS:,}")
    _check_widths(grid)
    columns = order_columns(grid, options, by_flags)
    ticked, valued = _option_columns(columns, ruled)
    has_options = bool(ticked or valued or "options" in columns.roles)
    units: list[Unit] = []
    first_rows: dict[str, Cell] = {}
    for number, row in enumerate(grid.rows, 1):
        cells = {role: row[column.at] for role, column in columns.roles.items()}
        carried = [name for name, column in ticked.items() if is_ticked(row[column.at])]
        carried += [name for name, (column, value) in valued.items() if loose(row[column.at].name()) == value]
        carried += _listed_options(cells["options"]) if "options" in cells else []
        unit = replace(_unit(cells, row, number, options), options=tuple(carried) if has_options else None)
        for each in _repeated(unit, cells.get("quantity"), MAX_UNITS - len(units), options):
            own = cells.get("order", row[0])
            if (first := first_rows.setdefault(each.name or "", own)) is not own:
                raise own.error(
                    f"order {each.name} is also in row {first.row}; each needs a number of its own"
                )
            units.append(each)
    used = [*ticked.values(), *(column for column, _ in valued.values())]
    notes = _notes(columns, units, ticked, [each for each in columns.others if each not in used], ruled)
    return OrderList(columns, units, [*ticked, *valued], "options" in columns.roles, notes)


def _is_spare(row: Row, grid: Grid) -> bool:
    """A row of totals, or the headers again at the top of a printed page."""
    cells = filled(row)
    repeats = grid.header is not None and [each.text for each in row] == [each.text for each in grid.header]
    return (
        not cells
        or repeats
        or (heading(cells[0].text).is_just("total") and not heading(cells[0].text).guessed)
    )


def _check_widths(grid: Grid) -> None:
    """In delimited text, a list of options without quotes would push its row's other entries aside."""
    source = grid.table.source
    if source.delimiter and grid.header:
        width = source.widths[grid.header[0].row]
        for cell in (cell for row in grid.rows for cell in filled(row) if cell.column > width):
            raise cell.error(
                f"stands past the last header; put quotes round an entry that holds {source.delimiter!r}"
            )


def _option_columns(
    columns: OrderColumns, ruled: Sequence[str]
) -> tuple[dict[str, Column], dict[str, tuple[Column, str]]]:
    """By option: the column in which it is ticked; and the column and value that stand for it."""
    wanted = set(map(loose, ruled))
    ticked: dict[str, Column] = {}
    for column in columns.others:
        name = re.sub(r"(?i)^options?[\s:_-]+(?=[^\W\d]\w)", "", column.header).rstrip("?").strip()
        name = column.header if loose(column.header) in wanted else name
        if name and (loose(name) in wanted or is_option(column)):
            if any(loose(name) == loose(other) for other in ticked):
                raise column.top.error(f"two columns are called {name!r}")
            ticked[name] = column
    valued = {}
    for name in ruled:
        header, _, value = name.partition(":")
        for column in columns.grid.columns:
            if value.strip() and loose(column.header) == loose(header) and column not in ticked.values():
                valued[name] = (column, loose(value))
    return ticked, valued


def _listed_options(cell: Cell) -> list[str]:
    text = re.sub(r"^[\[({](.*)[\])}]$", r"\1", cell.name(), flags=re.DOTALL)
    parts = (part.strip("'\" ") for part in _SEPARATORS.split(text))
    return [part for part in parts if not means_none(part) and part != "0"]


def _unit(cells: dict[str, Cell], row: Row, number: int, options: ReadOptions) -> Unit:
    for cell in cells.values():
        if cell.struck:
            raise cell.error("is struck through; delete the row, or remove the line through it")
    texts = {}
    for role in ("order", "model", "colour"):
        if role in cells:
            if not (text := cells[role].name()):
                raise cells[role].error(f"is blank, but each row needs its {role}")
            if role == "order" and re.fullmatch(r"\d[.,]\d+E\+\d\d", text) and cells[role].value is None:
                raise cells[role].error(
                    f"a spreadsheet has rounded this to {text}; format the column as Text"
                )
            texts[role] = whole_number(text) or text
    due = _due(cells["due"], options) if "due" in cells else None
    place = cells.get("model") or cells.get("order") or filled(row)[0]
    return Unit(
        texts.get("order", str(number)), texts.get("model"), texts.get("colour"), None, due, place.error
    )


def _due(cell: Cell, options: ReadOptions) -> int | None:
    if means_none(cell.text) and not cell.fault:
        return None
    counts = cell.fault or isinstance(cell.value, float) or (cell.value is None and is_number(cell.text))
    if counts and (due := whole_in(cell, decimal=options.decimal)) <= MAX_UNITS:
        return due
    error = cell.error(
        f"{cell.text[:60]!r} is no position; due is the last place that is on time, such as 40."
        " For a time, that is (due time - first launch) / launch interval + 1"
    )
    raise offer(error, Choice("leave the column out", {"ignore": [cell.letter]}))


def _repeated(unit: Unit, quantity: Cell | None, room: int, options: ReadOptions) -> list[Unit]:
    """An order for three is three units: 1001/1, 1001/2 and 1001/3."""
    count = 1 if quantity is None else whole_in(quantity, least=0, decimal=options.decimal)
    if count > room:
        raise (quantity.error if quantity else InputError)(
            f"the orders pass the limit of {MAX_UNITS:,} units"
        )
    return [unit] if count == 1 else [replace(unit, name=f"{unit.name}/{at + 1}") for at in range(count)]


def _notes(
    columns: OrderColumns,
    units: list[Unit],
    ticked: dict[str, Column],
    unused: list[Column],
    ruled: Sequence[str],
) -> list[str]:
    grid = columns.grid
    parts = [f"{role} {column.label}" for role, column in columns.roles.items() if role != "position"]
    parts += [f"options {listed([column.label for column in ticked.values()])}"] if ticked else []
    notes = [f"Orders: {len(units):,} in {grid.table.title}; {'; '.join(parts)}."]
    if "order" not in columns.roles:
        notes.append("No column of order numbers, so the rows are numbered from 1 (--order-column).")
    if unused:
        notes.append(f"Not used: {listed([column.label for column in unused])}.")
    for column in unused:
        ticks = [tick_in(cell) for cell in column.cells]
        if any(ticks) and 0 < 4 * ticks.count(None) <= len(ticks):
            odd = column.cells[ticks.index(None)]
            notes.append(f"{column.label} is no option, since {odd.place} holds {odd.text[:30]!r}.")
    if hidden := sum(row[0].row in grid.table.source.hidden_rows for row in grid.rows):
        notes.append(f"Hidden or filtered rows are orders too: {hidden:,} of them.")
    wanted = set(map(loose, ruled))
    for entry in dict.fromkeys(option for unit in units for option in unit.options or ()):
        if (
            entry not in ticked
            and loose(entry) not in wanted
            and wanted & set(map(loose, re.split(r"[\s/&]+", entry)))
        ):
            notes.append(f"{entry!r} is one option, which no rule names; part options with commas.")
    return notes
