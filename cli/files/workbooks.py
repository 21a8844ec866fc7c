"""Writing plain, printable workbooks."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from cli.files.spreadsheet_text import append_row

Row = Sequence[str | float | None]
_NAME_LENGTH = 31


@dataclass
class Sheet:
    """`labels` stand over the `headers`, and `totals` under the `rows`."""

    name: str
    headers: Row
    rows: Sequence[Row]
    labels: Sequence[Row] = ()
    totals: Sequence[Row] = ()
    text_columns: Sequence[int] = field(default_factory=tuple)
    """Columns, from 0, in which Excel must keep what is typed later, such as 4,6, as text."""


def workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    """An xlsx file of these sheets. A name that Excel would refuse is mended."""
    book = Workbook()
    book.remove(book.active)
    taken: set[str] = set()
    for sheet in sheets:
        _write(book, sheet, _free_name(sheet.name, taken))
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _free_name(wanted: str, taken: set[str]) -> str:
    """Excel limits a sheet name's length and letters, and ignores its case."""
    name = plain = re.sub(r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff]", "_", wanted)[:_NAME_LENGTH]
    while name.lower() in taken:
        name = f"{plain[: _NAME_LENGTH - 7]} ({len(taken)})"
        plain = name
    taken.add(name.lower())
    return name


def _write(book: Workbook, sheet: Sheet, name: str) -> None:
    page = book.create_sheet(name)
    rows = [*sheet.labels, sheet.headers, *sheet.rows, *sheet.totals]
    for row in rows:
        append_row(page, row)
    top, bold, left = len(sheet.labels) + 1, Font(bold=True), Alignment(horizontal="left")
    for number in [*range(1, top + 1), *range(top + len(sheet.rows) + 1, len(rows) + 1)]:
        for cell in page[number]:
            cell.font = bold
    for cell in page[top][: len(sheet.headers)]:
        cell.fill = PatternFill("solid", fgColor="DDE5F0")
    for at in range(len(sheet.headers)):
        texts = [row[at] for row in rows[:200] if len(row) > max(at, 1) and isinstance(row[at], str)]
        column = page.column_dimensions[get_column_letter(at + 1)]
        column.width = min(60, max(10, *(len(str(text)) + 2 for text in [*texts, ""])))
        if at in sheet.text_columns:
            column.number_format = "@"
            for number in range(top + 1, top + len(sheet.rows) + 1):
                page.cell(number, at + 1).number_format = "@"
                page.cell(number, at + 1).alignment = left
    page.freeze_panes = f"A{top + 1}"
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.fitToHeight = 0
