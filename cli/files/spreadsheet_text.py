"""Users' text in files that a spreadsheet opens: always text, never a formula."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from evaluation.readers.spelling import spelt

_FORMULA_START = re.compile(r"'*\s*[=+\-@]")


def csv_cell(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would calculate. Numbers pass unchanged."""
    if not isinstance(value, str):
        return value
    text = spelt(value)
    return f"'{text}" if _FORMULA_START.match(text) else text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """A whole CSV file, every cell through `csv_cell`."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)
    return text.getvalue()


def set_cell(cell: Any, value: object) -> None:
    """Fill an openpyxl cell. Text stays text, also when the user edits the cell later."""
    if not isinstance(value, str):
        cell.value = value
        return
    cell.value = spelt(value)
    cell.data_type = "s"
    cell.number_format = "@"


def append_row(sheet: Any, values: Iterable[object]) -> None:
    """Add a row to an openpyxl sheet, every cell through `set_cell`."""
    from openpyxl.cell import Cell

    cells = []
    for value in values:
        cells.append(Cell(sheet))
        set_cell(cells[-1], value)
    sheet.append(cells)
