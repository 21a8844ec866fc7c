"""Tables of cells that know where they stand."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal

from evaluation.errors import InputError
from evaluation.readers.spelling import INVISIBLE, unspelt

MAX_CELLS = 1_000_000
"""Rows in use times columns in use, in one file."""
MAX_SHEET_COLUMNS = 16_384

_INVISIBLE = re.compile(f"[{INVISIBLE}]")


@dataclass(eq=False)
class Source:
    """A sheet of a workbook, or a delimited file with its `delimiter` and each row's count of fields."""

    file: str | None = None
    sheet: str | None = None
    delimiter: str | None = None
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    strays: list[str] = field(default_factory=list)
    """The addresses of cells that are left out, since they lie far from the rest."""
    widths: dict[int, int] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    """Of a graph's nodes."""


@dataclass(slots=True, eq=False)
class Cell:
    """`row` and `column` count from 1. `fault` says why a formula or error cell has no usable value."""

    source: Source
    row: int
    column: int
    text: str = ""
    value: float | timedelta | date | None = None
    """What a workbook stores, when that is not text."""
    number_format: str = ""
    fault: str | None = None
    merged: Literal["right", "down"] | None = None
    """Set where the cell only repeats the first cell of a merged range."""
    struck: bool = False

    @property
    def letter(self) -> str:
        return column_letter(self.column)

    @property
    def address(self) -> str:
        return f"{self.letter}{self.row}"

    @property
    def place(self) -> str:
        sheet = self.source.sheet
        return f"sheet {sheet!r}, cell {self.address}" if sheet else f"cell {self.address} (line {self.row})"

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.place, self.source.file)

    def name(self) -> str:
        """The text of a cell that names something."""
        if self.fault:
            raise self.error(self.fault)
        if isinstance(self.value, date | timedelta):
            raise self.error(
                f"holds the date or time {self.text}, which Excel makes of entries such as 4-6, 4/6 or 4.6;"
                " format the column as Text and type the entry again"
            )
        return unspelt(self.text)


Row = list[Cell]


@dataclass(eq=False)
class Table:
    """Rows of equal length, without the blank ones."""

    source: Source
    rows: list[Row]

    @property
    def title(self) -> str:
        return f"sheet {self.source.sheet!r}" if self.source.sheet else str(self.source.file)

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.title if self.source.sheet else None, self.source.file)


def table_of(source: Source, cells: Iterable[Cell]) -> Table:
    """Arrange the filled cells. Of each run of blank columns one is kept."""
    filled = {(cell.row, cell.column): cell for cell in cells if cell.text}
    rows = sorted({row for row, _ in filled})
    used = {column for _, column in filled}
    columns = sorted(used | {column + 1 for column in used})[:-1]
    check_cells(len(rows) * len(columns), source)
    return Table(
        source,
        [[filled.get((row, column)) or Cell(source, row, column) for column in columns] for row in rows],
    )


def check_cells(count: int, source: Source) -> None:
    """Refuse a file with more cells than the limit."""
    if count > MAX_CELLS:
        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells", file=source.file)


def filled(row: Iterable[Cell]) -> Row:
    """The cells that hold something of their own."""
    return [cell for cell in row if cell.text and not cell.merged]


def clean(text: str) -> str:
    """Text without what cannot be seen: outer spaces, zero-width marks, and the kind of each space."""
    if not text.isascii():
        text = re.sub(r"[^\S\n]", " ", unicodedata.normalize("NFC", _INVISIBLE.sub("", text)))
    return text.strip()


def column_letter(column: int) -> str:
    """A column's letters, from 1: 28 is AB."""
    return (column_letter((column - 1) // 26) if column > 26 else "") + chr(65 + (column - 1) % 26)
