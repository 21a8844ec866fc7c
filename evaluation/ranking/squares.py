"""Square tables of weights whose rows and columns carry the same names."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from evaluation.arrays import Floats
from evaluation.readers.cells import Cell, Row, Table
from evaluation.readers.values.numbers import is_number, parse_number

_MAX_TITLE_ROWS = 20
_MAX_LABEL_COLUMNS = 4
_TOTAL = re.compile(r"(grand |column |row )?(totals?|sums?):?")


@dataclass(frozen=True)
class Square:
    """`weights` is `(names, names)`. `groups` holds each row's cluster, if the table has such a column."""

    table: Table
    names: list[str]
    groups: list[str] | None
    weights: Floats


def key_of(name: str) -> str:
    """A name without regard to case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def find_square(table: Table) -> tuple[int, int] | None:
    """The header row and the name column: the pair that share the most names, if at least two."""
    rows = table.rows
    shared = {
        (header, column): len(
            ({key_of(cell.text) for cell in rows[header][column + 1 :]} - {""})
            & {key_of(row[column].text) for row in rows[header + 1 :]}
        )
        for header in range(min(len(rows), _MAX_TITLE_ROWS))
        for column in range(min(len(rows[header]), _MAX_LABEL_COLUMNS))
    }
    best = max(shared, key=shared.__getitem__, default=None)
    return best if best is not None and shared[best] >= 2 else None


def read_square(table: Table, header: int, name_column: int) -> Square:
    """Rows and columns may differ in order. Blank weights are 0; totals and notes are passed over."""
    heads, body = table.rows[header], [row for row in table.rows[header + 1 :] if not _is_total(row)]
    named = {key_of(row[name_column].text) for row in body} - {""}
    first = next(
        (at for at in range(name_column + 1, len(heads)) if key_of(heads[at].text) in named), len(heads)
    )
    column_of: dict[str, int] = {}
    for at, head in enumerate(heads):
        key, has_numbers = key_of(head.text), any(_is_weight(row[at]) for row in body)
        if at > name_column and key in named:
            if column_of.setdefault(key, at) != at:
                raise head.error(f"{head.text!r} heads two columns")
        elif at > name_column and has_numbers and not _TOTAL.fullmatch(key):
            raise head.error(f"column {head.text!r} has no row of that name")

    row_of: dict[str, Row] = {}
    for row in body:
        cell, key = row[name_column], key_of(row[name_column].name())
        if key in column_of:
            if row_of.setdefault(key, row) is not row:
                raise cell.error(f"{cell.text!r} names two rows")
        elif any(map(_is_weight, row[first:])):
            raise cell.error(f"row {cell.text!r} has no column of that name")
    rows = list(row_of.values())
    weights = np.array([[_weight(row[column_of[key]]) for key in row_of] for row in rows])
    others = [at for at in range(first) if at != name_column and any(row[at].text for row in rows)]
    return Square(table, [row[name_column].text for row in rows], _groups(heads, rows, others), weights)


def _groups(heads: Row, rows: list[Row], columns: list[int]) -> list[str] | None:
    """The column headed "cluster", or else the first of text. A blank repeats the cell above."""
    headed = [at for at in columns if "cluster" in key_of(heads[at].text)]
    textual = [at for at in columns if not all(is_number(row[at].text) for row in rows)]
    if not headed + textual:
        return None
    groups: list[str] = []
    spelling: dict[str, str] = {}
    for row in rows:
        cell = row[(headed + textual)[0]]
        if not cell.name() and not groups:
            raise cell.error("is blank, but needs the name of a cluster")
        groups.append(spelling.setdefault(key_of(cell.text), cell.text) if cell.text else groups[-1])
    return groups


def _is_total(row: Row) -> bool:
    return bool(_TOTAL.fullmatch(key_of(next((cell.text for cell in row if cell.text), ""))))


def _is_weight(cell: Cell) -> bool:
    return is_number(cell.text.removesuffix("%"))


def _weight(cell: Cell) -> float:
    if cell.fault:
        raise cell.error(cell.fault)
    if cell.text in ("", "-", "\u2013", "\u2014"):
        return 0.0
    # No weight passes 1, which settles what 1.000 and 1,000 mean.
    whole = 100 if cell.text.endswith("%") else 1
    readings = [parse_number(cell.text.removesuffix("%"), mark) for mark in ".,"]
    for number in [cell.value] if cell.value is not None else [each and each / whole for each in readings]:
        if isinstance(number, float) and 0 <= number <= 1 + 1e-9:
            return number
    raise cell.error(f"should be a weight from 0 to 1, got {cell.text[:60]!r}")
