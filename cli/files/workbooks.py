"""Writing plain, printable workbooks. Text is stored as text, so nothing in them is ever calculated."""

import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cache
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook

from cli.files.charts import Stacks, draw_stacks
from evaluation.readers.spelling import spelt

Row = Sequence[str | float | date | time | None]
_NAME_LENGTH = 31
_WIDEST, _UPRIGHT = 44, 95
"""In letters: a column, past which its text wraps; and a table, past which its page is turned."""
_A4, _LINE_HEIGHT = 9, 15
_CLOCKS = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss"}
_LOOKS: dict[str, dict[str, Any]] = {
    "label": {"bold": True, "font_size": 13},
    "header": {"bold": True, "bg_color": "#DDE5F0", "text_wrap": True},
    "row": {"bottom": 1, "bottom_color": "#D9D9D9", "text_wrap": True},
    "marked": {"bottom": 1, "bottom_color": "#D9D9D9", "text_wrap": True, "bg_color": "#FFF2CC"},
    "total": {"bold": True, "text_wrap": True},
    "note": {},
}


@dataclass
class Sheet:
    """`labels` stand over the `headers`, and `totals` under the `rows`. Columns and rows count from 0."""

    name: str
    headers: Row
    rows: Sequence[Row]
    labels: Sequence[Row] = ()
    totals: Sequence[Row] = ()
    text_columns: Sequence[int] = ()
    """Those in which Excel must keep what is typed later, such as 4,6, as text."""
    notes: Sequence[Row] = ()
    """Under the totals. Their text runs on over the cells to its right."""
    marked_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()
    number_formats: Mapping[int, str] = field(default_factory=dict)
    charts: Sequence[Stacks] = ()
    """A sheet with charts has a page for each, and no table."""


def workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    """An xlsx file of these sheets. A name that Excel would refuse is mended."""
    data, taken = io.BytesIO(), set[str]()
    with Workbook(data, {"in_memory": True, "remove_timezone": True}) as book:

        @cache
        def style(look: str, number_format: str, align: str) -> Any:
            own = {
                "num_format": number_format,
                "align": align,
                "valign": "top",
                "indent": int(align == "left"),
            }
            return book.add_format(_LOOKS[look] | own)

        pages = [book.add_worksheet(_free_name(sheet.name, taken)) for sheet in sheets]
        for page, sheet in zip(pages, sheets, strict=True):
            page.set_paper(_A4)
            page.set_margins(0.4, 0.4, 0.5, 0.6)
            page.set_footer("&L&A&RPage &P of &N")
            if sheet.charts:
                draw_stacks(book, page, book.add_worksheet(_free_name("Chart data", taken)), sheet.charts)
            else:
                _write(page, sheet, style)
    return data.getvalue()


def _free_name(wanted: str, taken: set[str]) -> str:
    """Excel limits a sheet name's length, in UTF-16, and its letters, and ignores its case."""
    plain = re.sub(r"[\[\]:*?/\\'\x00-\x1f\ufffe-\U0010ffff]", "_", spelt(wanted))
    name, number = plain[:_NAME_LENGTH], len(taken)
    while name.lower() in taken:
        name, number = f"{plain[: _NAME_LENGTH - 7]} ({number})", number + 1
    taken.add(name.lower())
    return name


def _write(page: Any, sheet: Sheet, style: Any) -> None:
    marked, top = set(sheet.marked_rows), len(sheet.labels)
    rows = [("label", row) for row in sheet.labels] + [("header", sheet.headers)]
    rows += [("marked" if at in marked else "row", row) for at, row in enumerate(sheet.rows)]
    rows += [("total", row) for row in sheet.totals] + [("note", row) for row in sheet.notes]
    sample = sheet.rows[:200]
    numeric = {at for row in sample for at, value in enumerate(row) if not isinstance(value, str | None)}
    widths = [_width(str(header), [*sample, *sheet.totals], at) for at, header in enumerate(sheet.headers)]
    for number, (look, row) in enumerate(rows):
        for at, value in enumerate(row):
            is_text = at in sheet.text_columns and look in ("row", "marked")
            if isinstance(value, str) or value is None:
                align = "right" if look == "header" and at in numeric else "left"
                shown = style(look, "@" if is_text or value or look == "label" else "General", align)
                (page.write_string if value else page.write_blank)(number, at, value and spelt(value), shown)
            else:
                number_format = "@" if is_text else sheet.number_formats.get(at) or _number_format(value)
                page.write(number, at, value, style(look, number_format, "left" if is_text else "right"))
        # Not every program fits a row to its wrapped text.
        if "text_wrap" in _LOOKS[look] and (lines := max(map(_lines, row, widths), default=1)) > 1:
            page.set_row(number, min(_LINE_HEIGHT * lines, 400))
    for at, width in enumerate(widths):
        typed = style("note", "@", "left") if at in sheet.text_columns else None
        page.set_column(at, at, width, typed, {"hidden": at in sheet.hidden_columns})
    if sum(widths) > _UPRIGHT:
        page.set_landscape()
    page.freeze_panes(top + 1, 0)
    page.repeat_rows(0, top)
    page.fit_to_pages(1, 0)


def _number_format(value: float | date | time) -> str:
    if isinstance(value, date | time):
        return next(shown for kind, shown in _CLOCKS.items() if isinstance(value, kind))
    return "General" if value % 1 == 0 or abs(value) < 0.1 else "0.0##"


def _width(header: str, rows: list[Row], at: int) -> int:
    """A header wraps between its words."""
    texts = [str(row[at]) for row in rows if len(row) > at and isinstance(row[at], str | date | time)]
    return min(_WIDEST, max(9, *(len(text) + 3 for text in (*texts, *header.replace("-", "- ").split(), ""))))


def _lines(value: object, width: int) -> int:
    if not isinstance(value, str) or (len(value) < width - 1 and "\n" not in value):
        return 1
    return sum(len(wrap(line, width - 1)) or 1 for line in value[:2000].split("\n"))
