"""xlsx workbooks."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]
from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Source, Table, check_cells, clean, table_of

MAX_UNPACKED_BYTES = 60_000_000
_LAST_ROW = 1_048_576


def parse_xlsx(data: bytes, file: str) -> list[Table]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _check_archive(archive)
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            uncalculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
            tables: list[Table] = []
            for sheet in book.worksheets:
                tables.append(_read_sheet(sheet, archive, file, uncalculated))
                check_cells(sum(len(row) for table in tables for row in table.rows), tables[-1].source)
            return tables
    except InputError:
        raise
    except Exception as error:
        # openpyxl has no error type of its own for a damaged file.
        cause = f"is not a readable .xlsx workbook ({str(error)[:80]}); open it and save it again"
        raise InputError(cause) from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    names = set(archive.namelist())
    if "xl/workbook.xml" not in names:
        others = {"content.xml": "an OpenDocument file", "xl/workbook.bin": "a binary .xlsb workbook"}
        what = next((others[name] for name in others if name in names), "a zip archive, but no workbook")
        raise InputError(f"is {what}; save the sheets as .xlsx or CSV")
    # zipfile never unpacks more than the size that an entry declares.
    size = sum(entry.file_size for entry in archive.infolist())
    pictures = sum(entry.compress_size for entry in archive.infolist() if "/media/" in entry.filename)
    if size - pictures > MAX_UNPACKED_BYTES:
        raise InputError(
            f"unpacks to {size // 10**6:,} MB, past the limit of {MAX_UNPACKED_BYTES // 10**6} MB;"
            " copy the sheets that matter to a new workbook"
        )


def _read_sheet(sheet: Any, archive: zipfile.ZipFile, file: str, uncalculated: bool) -> Table:
    source = Source(file, sheet.title, hidden=sheet.sheet_state != "visible")
    formulas, merges = _read_layout(archive.open(sheet._worksheet_path), source)
    sheet.reset_dimensions()
    cells = {}
    seen = 0
    for row in sheet.iter_rows():
        seen += len(row)
        check_cells(seen // 20, source)
        for stored in row:
            if stored.value is not None:
                cells[stored.row, stored.column] = _cell(stored, source)
    # Some libraries store 0 for every formula, and leave the calculation to Excel.
    placeholders = uncalculated and all(result in (None, "0") for _, result in formulas.values())
    for at, (formula, result) in formulas.items():
        if result is None or placeholders:
            fault = "holds a formula with no saved result; open the workbook in a spreadsheet and save it"
            cells[at] = Cell(source, *at, f"={formula}", fault=fault)
    _spread_merged(cells, merges, source)
    return table_of(source, cells.values())


def _read_layout(xml: Any, source: Source) -> tuple[dict[tuple[int, int], tuple[str, str | None]], list[str]]:
    """What openpyxl's streaming reader leaves out: formulas with their results, merges, hidden parts."""
    formulas, merges = {}, []
    count = 0
    for _, element in iterparse(xml):
        tag = element.tag.rpartition("}")[2]
        hidden = element.get("hidden") in ("1", "true")
        if tag == "c" and len(element):
            count += 1
            check_cells(count, source)
            parts = {part.tag.rpartition("}")[2]: part.text for part in element}
            if "f" in parts and element.get("r"):
                result = parts.get("v") or ("" if element.get("t") == "str" else None)
                formulas[coordinate_to_tuple(element.get("r"))] = (parts["f"] or "", result)
        elif tag == "row":
            if int(element.get("r", 0)) > _LAST_ROW:
                raise ValueError("a row is past the end of the sheet")
            if hidden:
                source.hidden_rows.add(int(element.get("r", 0)))
            element.clear()
        elif tag == "col" and hidden:
            source.hidden_columns.update(
                range(int(element.get("min")), min(int(element.get("max")), 999) + 1)
            )
        elif tag == "mergeCell":
            merges.append(element.get("ref"))
    return formulas, merges


def _cell(stored: Any, source: Source) -> Cell:
    value, shown = stored.value, stored.number_format or ""
    cell = Cell(source, stored.row, stored.column, number_format=shown, struck=bool(stored.font.strike))
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        cell.value, cell.text = value, str(value)
    elif isinstance(value, date):
        cell.value, cell.text = value, f"{value:%Y-%m-%d}"
    elif isinstance(value, int | float) and not isinstance(value, bool):
        cell.value = float(value)
        padding = len(shown) if re.fullmatch("0+", shown) else 0
        cell.text = f"{value:.15g}".zfill(padding)
    else:
        cell.text = clean(str(value).replace("_x000D_", ""))
        if stored.data_type == "e":
            cell.fault = f"holds the error {value}"
    return cell


def _spread_merged(cells: dict[tuple[int, int], Cell], merges: list[str], source: Source) -> None:
    last_row = max((row for row, _ in cells), default=0)
    last_column = max((column for _, column in cells), default=0)
    spread = 0
    for merge in merges:
        left, top, right, bottom = range_boundaries(merge)
        if (first := cells.get((top, left))) is None:
            continue
        rows, columns = range(top, min(bottom, last_row) + 1), range(left, min(right, last_column) + 1)
        spread += len(rows) * len(columns)
        check_cells(spread, source)
        for row in rows:
            for column in columns[row == top :]:
                cells[row, column] = replace(
                    first, row=row, column=column, merged="right" if row == top else "down"
                )
