"""The rows of an order list, as units."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from evaluation.errors import InputError
from evaluation.limits import MAX_UNITS
from evaluation.readers.cells import Cell, Row, filled
from evaluation.readers.draft import listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.columns import OWN, OrderColumns, is_option, order_columns, role_of
from evaluation.readers.orders.dates import shown
from evaluation.readers.orders.entries import is_ticked, names_in_list, tick_in, whole_in
from evaluation.readers.orders.variants import Unit
from evaluation.readers.orders.whens import whens_in
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.spelling import unspelt
from evaluation.readers.values.names import loose, whole_number
from evaluation.readers.values.vocabulary import heading

_MOST_VALUES = 200
"""A column with more different entries holds no choice of options."""


@dataclass
class Wanted:
    """What a list is read for: the options that rules name, and the tasks' conditions."""

    ruled: Sequence[str] = ()
    conditions: str = ""
    known: Collection[str] = ()
    """Names of orders, models, colours and options that are in use. They are taken as they stand."""
    of_tasks: Sequence[str] = ()
    """The headers under which tasks are ticked."""

    def in_conditions(self, name: str) -> bool:
        """Whether a condition has it as a name of its own."""
        pattern = rf"(?i)(?:^|[(\n]|\b(?:and|or|not) )\s*'?{re.escape(name)}'?\s*(?:$|[)\n]| (?:and|or)\b)"
        return name.casefold() in self.conditions and bool(re.search(pattern, self.conditions))


@dataclass
class OrderList:
    """`ticked` are the options with a column; `is_open` says that a further column lists options by name."""

    columns: OrderColumns
    units: list[Unit]
    ticked: list[str]
    is_open: bool
    notes: list[str]
    cells: dict[str, dict[str, Cell]]
    """Each order's, by role."""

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
    grid: Grid, options: ReadOptions, wanted: Wanted | Sequence[str], by_flags: bool = True
) -> OrderList:
    """`Engine:Hybrid` in a rule, or `Hybrid` in a condition, is every order with Hybrid under Engine."""
    wanted = wanted if isinstance(wanted, Wanted) else Wanted(wanted)
    grid = grid.with_rows([row for row in grid.rows if not _is_spare(row, grid)])
    if not grid.rows:
        raise grid.table.error("has the headers of a list of orders, but no orders")
    if len(grid.rows) > MAX_UNITS:
        raise grid.table.error(f"{len(grid.rows):,} orders is past the limit of {MAX_UNITS:,}")
    _check_widths(grid)
    columns = order_columns(grid, options, by_flags)
    ticked, valued = _option_columns(columns, wanted)
    has_options = bool(ticked or valued or "options" in columns.roles)
    own = [each for each in columns.others if each not in ticked.values()]
    headers = [unspelt(each.header).removesuffix(OWN) or each.letter for each in own]
    headers = [
        f"{text} {each.letter}" if headers.count(text) > 1 else text
        for text, each in zip(headers, own, strict=True)
    ]
    whens: dict[str, list[Any]] = {
        role: whens_in(columns.roles[role], options) for role in ("due", "earliest") if role in columns.roles
    }
    known = {*wanted.known, *wanted.ruled}
    units: list[Unit] = []
    places: dict[str, dict[str, Cell]] = {}
    listed_in = lru_cache(None)(partial(names_in_list, known=known))
    for number, row in enumerate(grid.rows):
        cells = {role: row[column.at] for role, column in columns.roles.items()}
        carried = [name for name, column in ticked.items() if is_ticked(row[column.at])]
        named = listed_in(cells["options"].name()) if "options" in cells else []
        for name, (column, value) in valued.items():
            has = loose(row[column.at].name()) == value
            if columns.is_export and row[column.at].text and has != (loose(name) in map(loose, named)):
                raise row[column.at].error(
                    f"does not agree with Options on {name}; change both, or clear this"
                )
            carried += [name] * has
        carried += named
        unit = replace(
            _unit(cells, row, number + 1, known, columns.is_export),
            options=tuple(carried) if has_options else None,
            columns={
                text: shown(row[each.at])
                for text, each in zip(headers, own, strict=True)
                if row[each.at].text
            },
            **{role: entries[number] for role, entries in whens.items()},
        )
        for each in _repeated(unit, cells.get("quantity"), MAX_UNITS - len(units), options):
            mine = {"order": row[0]} | cells
            if (first := places.setdefault(each.name or "", mine)) is not mine:
                cause = (
                    f"order {each.name} is also in row {first['order'].row}; each needs a number of its own"
                )
                raise mine["order"].error(cause)
            units.append(each)
    notes = _notes(columns, units, ticked, valued, wanted.ruled)
    return OrderList(columns, units, [*ticked, *valued], "options" in columns.roles, notes, places)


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
    columns: OrderColumns, wanted: Wanted
) -> tuple[dict[str, Column], dict[str, tuple[Column, str]]]:
    """By option: the column in which it is ticked; and the column and value that stand for it."""
    ruled = set(map(loose, wanted.ruled))
    ticked: dict[str, Column] = {}
    for column in columns.others:
        name = re.sub(r"(?i)^options?[\s:_-]+(?=[^\W\d]\w)", "", column.header).rstrip("?").strip()
        name = unspelt(column.header if loose(column.header) in ruled else name)
        is_named = (loose(name) in ruled or wanted.in_conditions(name)) and not columns.is_export
        if name and not column.header.endswith(OWN) and (is_named or is_option(column)):
            if any(loose(name) == loose(other) for other in ticked):
                raise column.top.error(f"two columns are called {name!r}")
            ticked[name] = column
    valued = {}
    for column in (each for each in columns.grid.columns if each not in ticked.values()):
        for name in wanted.ruled:
            header, *value = re.split("[:=]", name, maxsplit=1)
            if "".join(value).strip() and loose(column.header.removesuffix(OWN)) == loose(header):
                valued[f"{header}:{value[0]}"] = (column, loose(value[0]))
        values = dict.fromkeys(cell.text for cell in column.entries) if column in columns.others else {}
        for text in values if len(values) <= _MOST_VALUES and not role_of(column.header) else ():
            for name in (text, f"{column.header}:{text}"):
                is_asked = wanted.in_conditions(name) or loose(name) in map(loose, wanted.of_tasks)
                if is_asked and loose(name) not in map(loose, [*ticked, *valued]):
                    valued[name] = (column, loose(text))
    return ticked, valued


def _unit(cells: dict[str, Cell], row: Row, number: int, known: Collection[str], is_export: bool) -> Unit:
    for cell in cells.values():
        if cell.struck:
            raise cell.error("is struck through; delete the row, or remove the line through it")
    texts = {}
    for role in filter(cells.get, ("order", "model", "colour")):
        if not (text := cells[role].name()) and not (is_export and role == "colour"):
            raise cells[role].error(f"is blank, but each row needs its {role}")
        if (
            text not in known
            and role == "order"
            and re.fullmatch(r"\d[.,]\d+E\+\d\d", text)
            and cells[role].value is None
        ):
            raise cells[role].error(f"a spreadsheet has rounded this to {text}; format the column as Text")
        texts[role] = text if text in known else whole_number(text) or text
    place = cells.get("model") or cells.get("order") or filled(row)[0]
    return Unit(texts.get("order", str(number)), texts.get("model"), texts.get("colour"), error=place.error)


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
    valued: dict[str, tuple[Column, str]],
    ruled: Sequence[str],
) -> list[str]:
    grid, used = columns.grid, [*ticked.values(), *(column for column, _ in valued.values())]
    unused = [each for each in columns.others if each not in used]
    parts = [f"{role} {column.label}" for role, column in columns.roles.items() if role != "position"]
    parts += [f"options {listed([column.label for column in ticked.values()])}"] if ticked else []
    parts += [f"option {name} from {column.label}" for name, (column, _) in valued.items()]
    notes = [f"Orders: {len(units):,} in {grid.table.title}; {'; '.join(parts)}."]
    if "order" not in columns.roles:
        notes.append("No column of order numbers, so the rows are numbered from 1 (--order-column).")
    if unused:
        notes.append(
            f"Not used: {listed([column.label for column in unused])}. They go into the launch list."
        )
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
