"""The marks of an OpenDocument spreadsheet."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any
from zipfile import ZipFile

from evaluation.readers.cells import MAX_SHEET_COLUMNS, Source, check_cells
from evaluation.readers.files.marks import NO_RESULT, Marks, elements, local, unstruck


def ods_marks(archive: ZipFile, file: str) -> Iterator[Marks]:
    """Sheet by sheet. Rows, columns and cells that repeat are stored once, with a count."""
    struck: dict[str, bool] = {}
    marks, row = Marks(Source(file)), 1
    column_styles: list[str] = []
    for tag, fields, element in elements(archive, "content.xml"):
        hidden = fields.get("visibility", "visible") != "visible"
        if tag == "style":
            lines = [
                line
                for each in element
                for key, line in _fields(each).items()
                if re.search("through-(style|type)", key)
            ]
            struck |= {fields["name"]: "none" not in lines} if lines else {}
        elif tag == "table-column":
            first = len(column_styles)
            count = min(int(fields.get("number-columns-repeated", 1)), MAX_SHEET_COLUMNS - first)
            column_styles += [fields.get("default-cell-style-name", "")] * count
            marks.source.hidden_columns.update(range(first + 1, first + 1 + count * hidden))
        elif tag == "table-row":
            rows = range(row, row := row + int(fields.get("number-rows-repeated", 1)))
            if _scan_row(element, rows, marks, struck, column_styles) and hidden:
                marks.source.hidden_rows.update(rows)
            element.clear()
        elif tag == "table" and "name" in fields:
            marks.source.sheet = fields["name"]
            marks.drop_strays()
            yield marks
            marks, row, column_styles = Marks(Source(file)), 1, []


def _scan_row(
    element: Any, rows: range, marks: Marks, struck: dict[str, bool], column_styles: list[str]
) -> bool:
    """Returns whether the row holds anything."""
    column, used = 1, False
    for cell in element:
        fields = _fields(cell)
        columns = range(column, column := column + int(fields.get("number-columns-repeated", 1)))
        lines = ["".join(each.itertext()) for each in cell if local(each.tag) == "p"]
        if not (lines or "value-type" in fields or "formula" in fields):
            continue
        used, shown = True, "".join(lines)
        spaces = sum(int(_fields(each).get("c", 0)) for each in cell.iter() if local(each.tag) == "s")
        failed = "error" in cell.attrib.values() or ("formula" in fields and re.match(r"#[A-Z]|Err:", shown))
        check_cells(len(rows) * max(len(columns), 2), marks.source)
        style = fields.get("style-name") or "".join(column_styles[columns[0] - 1 : columns[0]])
        paragraphs = (each for each in cell if local(each.tag) == "p")
        is_struck = struck.get(style, False)
        kept = unstruck(
            run for each in paragraphs for run in [*_runs(each, struck, is_struck), ("\n", False)]
        )
        for at in product(rows, columns):
            marks.add(at, (_format_of(shown), is_struck), len(shown) + spaces, shown if failed else None)
            if kept is not None:
                marks.texts[at] = kept
            if not lines and "value-type" not in fields:
                marks.faults[at] = fields["formula"].removeprefix("of:"), NO_RESULT
        down, across = (int(fields.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            marks.merges.append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))
    return used


def _runs(element: Any, struck: dict[str, bool], is_struck: bool) -> Iterator[tuple[str, bool]]:
    """A paragraph's pieces of text, each with whether it is struck through."""
    yield element.text or " " * (local(element.tag) in ("s", "tab", "line-break")), is_struck
    for each in element:
        yield from _runs(each, struck, struck.get(_fields(each).get("style-name", ""), is_struck))
        yield each.tail or "", is_struck


def _format_of(shown: str) -> str:
    """The number format that a cell's saved text betrays. For a clock, that text itself."""
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", shown):
        return "#,##0"
    if re.fullmatch(r"0\d+", shown):
        return "0" * len(shown)
    return shown if ":" in shown else "%" * shown.endswith("%")


def _fields(element: Any) -> dict[str, str]:
    return {local(key): value for key, value in element.items()}
