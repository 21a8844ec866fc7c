"""The marks of an Excel 97-2003 workbook."""

import io
from collections.abc import Iterator
from itertools import pairwise

import xlrd  # type: ignore[import-untyped]

from evaluation.readers.cells import Source
from evaluation.readers.files.marks import Marks, unstruck


def xls_marks(data: bytes, file: str) -> Iterator[Marks]:
    """Sheet by sheet."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    formats = {key: each.format_str or "" for key, each in book.format_map.items()}
    struck = {at for at, font in enumerate(book.font_list) if font.struck_out}
    styles = [(formats.get(each.format_key, ""), each.font_index in struck) for each in book.xf_list]
    for sheet in book:
        marks = Marks(Source(file, sheet.name))
        marks.source.hidden_rows = {at + 1 for at, each in sheet.rowinfo_map.items() if each.hidden}
        marks.source.hidden_columns = {at + 1 for at, each in sheet.colinfo_map.items() if each.hidden}
        marks.merges = [
            ((top + 1, left + 1), (bottom, right)) for top, bottom, left, right in sheet.merged_cells
        ]
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row), 1):
                if cell.value != "":
                    error = (
                        xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else None
                    )
                    marks.add((row + 1, column), styles[cell.xf_index], len(str(cell.value)), error)
        for (row, column), runs in sheet.rich_text_runlist_map.items():
            text, own = (
                sheet.cell_value(row, column),
                book.xf_list[sheet.cell_xf_index(row, column)].font_index,
            )
            edges = pairwise([(0, own), *runs, (len(text), own)])
            if (
                kept := unstruck((text[start:end], font in struck) for (start, font), (end, _) in edges)
            ) is not None:
                marks.texts[row + 1, column + 1] = kept
        marks.drop_strays()
        yield marks
