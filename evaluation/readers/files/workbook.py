"""Workbooks: .xlsx, .xls and .ods. calamine reads the values, and each format's module the marks."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Table, check_cells, clean, table_of
from evaluation.readers.files.marks import At, Marks, check_unpacked
from evaluation.readers.files.ods import ods_marks
from evaluation.readers.files.xls import xls_marks
from evaluation.readers.files.xlsx import xlsx_marks


def workbook_tables(data: bytes, file: str) -> list[Table]:
    """One table per worksheet."""
    try:
        marks: dict[str | None, Marks] = {}
        for each in _marks(data, file):
            marks[each.source.sheet] = each
            check_cells(sum(len(one.styles) for one in marks.values() if not one.source.hidden), each.source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(_drawn_in(data, marks)))
        tables: list[Table] = []
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                own = marks[sheet.name]
                own.source.hidden = sheet.visible != SheetVisibleEnum.Visible
                tables.append(
                    _table(book.get_sheet_by_name(sheet.name), own) if own.styles else Table(own.source, [])
                )
                check_cells(
                    sum(len(row) for each in tables if not each.source.hidden for row in each.rows),
                    own.source,
                )
        return tables
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # A damaged file raises anything, up to a panic in calamine, which is no Exception.
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("has a password; save it without one") from None
        raise InputError(
            f"is not a readable workbook ({str(error)[:80]}); open it and save it again"
        ) from None


def _marks(data: bytes, file: str) -> Iterator[Marks]:
    if not data.startswith(b"PK"):
        check_unpacked(len(data))
        return xls_marks(data, file)
    archive = ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than the size that an entry declares.
    pictures = [each for each in archive.infolist() if re.search("/media/|^Pictures/", each.filename)]
    check_unpacked(
        sum(each.file_size for each in archive.infolist()) - sum(each.compress_size for each in pictures)
    )
    names = archive.namelist()
    if "xl/workbook.xml" in names or "content.xml" in names:
        return (ods_marks if "content.xml" in names else xlsx_marks)(archive, file)
    what = "a binary .xlsb workbook" if "xl/workbook.bin" in names else "a zip archive, but no workbook"
    raise InputError(f"is {what}; save the sheets as .xlsx or CSV")


def _drawn_in(data: bytes, marks: dict[str | None, Marks]) -> bytes:
    """The workbook with its strays taken out or moved close, since calamine lays out the whole rectangle."""
    strays = {each.part: "|".join(each.source.strays) for each in marks.values() if each.source.strays}
    if not (strays and data.startswith(b"PK")):
        return data
    with ZipFile(io.BytesIO(data)) as old, ZipFile(result := io.BytesIO(), "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if name in strays and name != "content.xml":
                cell = rf'(?s)<((?:\w+:)?c) [^>]*?\br="(?:{strays[name]})"[^>]*(?<!/)>.*?</\1>'
                part = re.sub(cell.encode(), b"", part)
            elif name in strays:
                if any(
                    row >= 10_000 or column >= 1000 for each in marks.values() for row, column in each.styles
                ):
                    raise InputError(f"delete the stray cells {strays[name].replace('|', ', ')}")
                part = re.sub(rb'(rows-repeated=")\d{5,}', rb"\g<1>1000", part)
                part = re.sub(rb'(columns-repeated=")\d{4,}', rb"\g<1>100", part)
            new.writestr(name, part)
    return result.getvalue()


def _table(sheet: CalamineSheet, marks: Marks) -> Table:
    cells: dict[At, Cell] = {}
    if sheet.start:
        for row, values in enumerate(sheet.iter_rows(), 1):
            for column, value in enumerate(
                values if values.count("") < len(values) else (), sheet.start[1] + 1
            ):
                if value != "":
                    cells[row, column] = _cell(value, (row, column), marks)
    for at, (text, fault) in marks.faults.items():
        cells[at] = Cell(marks.source, *at, text, fault=fault)
    cells = {at: cell for at, cell in cells.items() if at in marks.styles}
    _spread_merged(cells, marks)
    return table_of(marks.source, cells.values())


def _cell(value: Any, at: At, marks: Marks) -> Cell:
    shown, struck = marks.styles.get(at, ("", False))
    if (kept := marks.texts.get(at)) is not None:
        value, struck = (kept, False) if kept.strip() else (value, True)
    cell = Cell(marks.source, *at, number_format=shown, struck=struck)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, str) and (long := re.fullmatch(r"PT(\d{1,7})H(\d\d)M([\d.]+)S", value)):
        value = timedelta(hours=int(long[1]), minutes=int(long[2]), seconds=float(long[3]))
    if isinstance(value, timedelta):
        cell.value, cell.text = value, str(value)
        if clock := re.fullmatch(r"(\d+):(\d\d)(.*)", shown):
            minutes = int(clock[1]) * 60 + int(clock[2])
            cell.number_format = (
                "h:mm" if 0 < minutes * 60 == value.total_seconds() and ":" not in clock[3] else "s"
            )
    elif isinstance(value, date):
        cell.value, cell.text = value, f"{value:%Y-%m-%d}"
    elif isinstance(value, int | float) and not isinstance(value, bool):
        cell.value = float(value)
        cell.text = f"{value:.15g}".zfill(len(shown) if re.fullmatch("0+", shown) else 0)
    else:
        cell.text = clean(str(value).replace("_x000D_", "").replace("\r", ""))
    return cell


def _spread_merged(cells: dict[At, Cell], marks: Marks) -> None:
    last_row = max((row for row, _ in cells), default=0)
    last_column = max((column for _, column in cells), default=0)
    spread = 0
    for (top, left), (bottom, right) in marks.merges:
        if (first := cells.get((top, left))) is None:
            continue
        rows, columns = range(top, min(bottom, last_row) + 1), range(left, min(right, last_column) + 1)
        spread += len(rows) * len(columns)
        check_cells(spread, marks.source)
        for row in rows:
            for column in columns[row == top :]:
                cells[row, column] = replace(
                    first, row=row, column=column, merged="right" if row == top else "down"
                )
