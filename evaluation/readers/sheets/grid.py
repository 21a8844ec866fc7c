"""A table's headers and columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from evaluation.errors import InputError, unknown
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.choices import ShownColumn
from evaluation.readers.values.durations import is_duration, rough_amount
from evaluation.readers.values.entries import CROSSES, TICKS
from evaluation.readers.values.names import loose
from evaluation.readers.values.vocabulary import Heading, heading, means_none

MAX_COLUMNS = 2_000
_SEARCHED_ROWS = 60
_LABELS = ("takt", "time", "station", "launch", "demand", "other", "task", "id", "number", "model")


@dataclass(eq=False)
class Column:
    """`top` is the header's cell, or the first cell where there is no header."""

    at: int
    header: str
    top: Cell
    cells: list[Cell]

    @cached_property
    def heading(self) -> Heading:
        return heading(self.header)

    @property
    def letter(self) -> str:
        return self.top.letter

    @property
    def label(self) -> str:
        if len(self.cells) > 1 and self.cells[0].row == self.cells[1].row == self.top.row:
            return f"{self.header[:60]!r} (row {self.top.row})"
        return f"{self.header[:60]!r} ({self.letter})" if self.header else f"column {self.letter}"

    def under(self, sense: str) -> str:
        """The Hybrid of `Option Hybrid`: the header, less a first word of that sense."""
        first, _, rest = self.header.partition(" ")
        is_name = heading(first).says_just(sense) and not rest.strip(":- ").isdecimal()
        return (is_name and rest.strip(":- ")) or self.header

    @cached_property
    def entries(self) -> list[Cell]:
        """The cells that say more than "nothing"."""
        return [cell for cell in self.cells if not means_none(cell.text)]

    @cached_property
    def is_numeric(self) -> bool:
        """Most entries are numbers or times. The others are faults, to be named when they are read."""
        sample = [cell for cell in self.entries[:200] if cell.text.lower() != "x" and not cell.fault]
        return (
            2 * sum(map(is_duration, sample)) > len(sample)
            if sample
            else any(cell.fault for cell in self.entries)
        )

    @cached_property
    def is_ticks(self) -> bool:
        """It holds nothing but yes and no."""
        return bool(self.entries) and {cell.text.lower() for cell in self.entries} <= TICKS | CROSSES

    @cached_property
    def amounts(self) -> list[float]:
        return [rough_amount(cell) for cell in self.cells]


@dataclass(eq=False)
class Grid:
    """`above` are the rows over the headers: titles, and perhaps settings."""

    table: Table
    above: list[Row]
    header: Row | None
    rows: list[Row]
    columns: list[Column]

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.heading.role in roles]

    def with_rows(self, rows: list[Row]) -> "Grid":
        columns = [replace(column, cells=[row[column.at] for row in rows]) for column in self.columns]
        return replace(self, rows=rows, columns=columns)

    def find(self, name: str) -> Column | None:
        """The column with this header, or this model's name, or this letter. `$B` is always a letter."""
        for key in (lambda column: column.header, lambda column: column.heading.rest):
            found = [column for column in self.columns if key(column) and loose(key(column)) == loose(name)]
            if len(found) > 1:
                raise found[1].top.error(f"two columns are called {name!r}; name one by its letter")
            if found:
                return found[0]
        return next((column for column in self.columns if column.letter == name.upper().lstrip("$")), None)

    def spelling(self, column: Column) -> str:
        """What a flag should call a column: its letter, unless a header reads the same."""
        if self.columns[0].letter == self.columns[-1].letter and column.header:
            return column.header
        taken = {
            loose(text)
            for each in self.columns
            if each is not column
            for text in (each.header, each.heading.rest)
        }
        return "$" * (loose(column.letter) in taken) + column.letter

    def shown(self) -> list[ShownColumn]:
        """The columns as a question shows them."""
        return [
            ShownColumn(
                each.top.source.sheet,
                each.letter,
                each.header[:60],
                [one.text[:24] for one in each.entries[:3]],
            )
            for each in self.columns[:40]
            if each.entries
        ]

    def named(self, name: str, flag: str) -> Column:
        if column := self.find(name):
            return column
        raise InputError(unknown("column", name, [each.header or each.letter for each in self.columns]), flag)


def grids_of(table: Table, header_row: int | None = None) -> list[tuple[Grid, float]]:
    """Each way to place the headers, with its weight, best first. `header_row` settles it (0 for none)."""
    rows = table.rows
    if not rows:
        return [(Grid(table, [], None, [], []), 0)]
    if len(rows[0]) > MAX_COLUMNS:
        raise table.error(f"has more than the limit of {MAX_COLUMNS:,} columns")
    if header_row:
        at = next((at for at, row in enumerate(rows) if row[0].row == header_row), None)
        if at is None:
            raise InputError(f"row {header_row} is empty", "--header-row")
        return [(grid_under(table, at), 0)]
    if header_row is None and (at := _worded_header(rows)) is not None:
        return [(grid_under(table, at), 0)]
    if len(rows[0]) == 1 < len(rows) and rows[0][0].text == str(len(rows) - 1):
        # The first of a column of bare times may count the others.
        return [(_headless(table, 0), 0.0), (grid_under(table, 0), 0.0)][: 1 + (header_row is None)]
    first = _first_data_row(rows)
    numbers = [{at for at, cell in enumerate(row) if is_duration(cell)} for row in rows[:_SEARCHED_ROWS]]
    starts = [at for at in range(max(first, 1), min(len(rows), 20)) if numbers[at] and header_row is None]
    heads = [at - 1 for at in starts if (at == first or not numbers[at - 1]) and _heads(rows, at - 1)]
    if header_row is None and first - 1 not in heads:
        heads += _header_past_fillers(rows, first)
    found = [(grid_under(table, at), 2.0) for at in heads]
    if first - 1 not in heads:
        top = first - bool(
            first and _is_as_wide(rows[first - 1], rows[first : first + 20]) and header_row != 0
        )
        top -= bool(header_row == 0 and first and _is_mistyped_task(rows[first - 1], rows[first]))
        found.insert(0, (_headless(table, top), 0))
    weighed = [(grid, weight - _misfit(grid, numbers[first : len(grid.above)])) for grid, weight in found]
    return sorted(weighed, key=lambda each: -each[1])


def _headless(table: Table, top: int) -> Grid:
    rows = table.rows[top:]
    columns = [Column(at, "", cell, [row[at] for row in rows]) for at, cell in enumerate(rows[0])]
    return Grid(table, table.rows[:top], None, rows, columns)


def _heads(rows: list[Row], at: int) -> bool:
    is_as_wide = _is_as_wide(rows[at], rows[at + 1 : at + 21])
    return _is_worded(rows[at]) and is_as_wide and not _is_mistyped_task(*rows[at : at + 2])


def _header_past_fillers(rows: list[Row], first: int) -> list[int]:
    """The header, if column numbers, dashes or a section's heading stand between it and the `first` task."""
    for at in range(first - 1, 0, -1):
        if len(filled(rows[at])) > 1 and _is_worded(rows[at]):
            break
        if len(filled(rows[at - 1])) > 1 and _heads([rows[at - 1], *rows[first : first + 20]], 0):
            return [at - 1]
    return []


def _is_worded(row: Row) -> bool:
    return any(re.search(r"[^\W\d]", cell.text) for cell in row)


def _misfit(grid: Grid, dropped: list[set[int]]) -> float:
    """Rows of numbers lost above the headers, and rows of words among the numbers below."""
    numeric = {each.at for each in grid.columns if each.is_numeric}
    lost = sum(2.5 if 2 * len(row & numeric) > len(numeric) else 0.3 * bool(row) for row in dropped)
    worded = [row for row in grid.rows[:20] if len(filled(row)) > 1 and not any(map(is_duration, row))]
    return lost + min(len(worded), 2)


def grid_under(table: Table, at: int) -> Grid:
    """The grid with headers in row `at`, joined with a second row of headers where there is one."""
    rows = table.rows
    first = last = at
    if at + 2 < len(rows) and _continues_header(rows[at], rows[at + 1], rows[at + 2 : at + 12]):
        last += 1
    elif at and _spans_header(rows[at - 1], rows[at]):
        first -= 1
    texts = _joined(rows[first], rows[last]) if first < last else [cell.text for cell in rows[at]]
    body = rows[last + 1 :]
    columns = [
        Column(index, " ".join(text.split()), rows[last][index], [row[index] for row in body])
        for index, text in enumerate(texts)
    ]
    return Grid(table, rows[:first], rows[at], body, columns)


def header_roles(row: Sequence[Cell]) -> set[str]:
    """The roles that a row's cells would have as headers. Beside a number, only exact words count."""
    cells = [cell for cell in row if cell.text and cell.merged != "right"][:80]
    words = [heading(cell.text) for cell in cells if len(cell.text) < 60 and not is_duration(cell)]
    strict = any(map(is_duration, cells))
    return {each.role for each in words if each.role and not (each.unknown and strict)}


def _worded_header(rows: list[Row]) -> int | None:
    best, most = None, 1.0
    width = max(len(filled(row)) for row in rows[:_SEARCHED_ROWS])
    for at, row in enumerate(rows[: min(_SEARCHED_ROWS, len(rows) - 1)]):
        cells = filled(row)
        if best is not None and len(cells) > 2 and at > best + 3:
            break
        roles = header_roles(row) - {"total", "mean", "extreme", "takt", "other", "note"}
        if any(map(is_duration, row)) and not roles & {"task", "id", "number"}:
            continue
        score = len(roles) + 2.0 * bool(roles & {"predecessor", "successor"} and len(roles) > 1)
        if len(cells) > max(1, 0.6 * width) and heading(cells[0].text).is_just("task", "id", "number"):
            score += 0.5
        if score > most:
            best, most = at, score
    return best


def _first_data_row(rows: list[Row]) -> int:
    """The first row that holds a number, and is more than a count of the tasks or a label with its value."""
    for at, row in enumerate(rows[:_SEARCHED_ROWS]):
        cells = filled(row)
        if not any(map(is_duration, cells)) or [cell.text for cell in cells] == [str(len(rows) - 1)]:
            continue
        label = cells[0].text
        if not (label.endswith(":") or heading(label).is_just(*_LABELS)):
            return at
    return 0


def _is_as_wide(row: Row, body: list[Row]) -> bool:
    """Whether a row belongs to the table under it, as a title does not."""
    own, widths = len(filled(row)), [len(filled(each)) for each in body]
    touches = body[0][0].row == row[0].row + 1
    return own >= max(widths) - (own > 3) or (touches and own >= max(2, min(widths) - 1))


def _is_mistyped_task(row: Row, under: Row) -> bool:
    cells = filled(row)
    first, second = cells[0].text, under[row.index(cells[0])].text
    counts_on = (
        len(first) == len(second) and first[:-1] == second[:-1] and ord(first[-1]) + 1 == ord(second[-1])
    )
    return counts_on or any(cell.text in ("-", "[]") for cell in cells)


def _continues_header(upper: Row, lower: Row, body: list[Row]) -> bool:
    """Whether `lower` holds model names or units, under headers such as `Time`."""
    own = filled(lower)
    if not own or any(cell.fault for cell in own):
        return False
    if all(_is_unit(cell.text) for cell in own) and not all(means_none(cell.text) for cell in own):
        return True
    first = next(at for at, cell in enumerate(upper) if cell.text)
    if lower[first] in own:
        return False
    over_numbers = [
        at
        for at, cell in enumerate(lower)
        if cell in own and any(is_duration(row[at]) or row[at].text.lower() == "x" for row in body)
    ]
    spanned = any(not upper[at].text or upper[at].merged for at in over_numbers)
    worded = not any(map(is_duration, own))
    return len(over_numbers) > 1 and (spanned or worded)


def _is_unit(text: str) -> bool:
    counted = text.lower() in ("pcs", "units", "%", "m", "kg")
    return (
        counted or means_none(text) or bool(re.fullmatch(r"[(\[]\D+[)\]]", text) or heading(f"({text})").unit)
    )


def _spans_header(upper: Row, lower: Row) -> bool:
    """Whether `upper` holds a word such as `Time (s)` over several of the headers in `lower`."""
    own = filled(upper)
    if any(map(is_duration, own)) or (upper[0].text and lower[0].text):
        return False
    words = [heading(cell.text) for cell in own]
    return any(
        each.is_just("time", "model", "predecessor")
        or each.says_just("when", "skill")
        or (upper[0].text and each.role == "model")
        for each in words
    )


def _joined(upper: Row, lower: Row) -> list[str]:
    texts, span, merged = [], "", any(cell.merged == "right" for cell in upper)
    units = all(_is_unit(cell.text) for cell in filled(lower))
    for over, under in zip(upper, lower, strict=True):
        own = "" if under.merged == "down" else under.text
        if units:
            unit = heading(f"({own.strip('[]()')})").unit and not heading(over.text).unit
            texts.append(f"{over.text} ({own.strip('[]()')})" if unit else over.text)
            continue
        stands_alone = heading(own).role not in (None, "model", "time") and not heading(own).unknown
        span = over.text or ("" if stands_alone or not own or merged else span)
        texts.append(f"{span} {own}")
    return texts


def are_siblings(one: str, other: str) -> bool:
    """Headers of one family, such as A and B, M1 and M2, or t_A and t_B."""
    family = {re.sub(r"(\d+|(?<![^\W_])[A-Za-z]{1,2})$", "", header) for header in (one, other)}
    return bool(one) and one.isascii() and len(family) == 1
