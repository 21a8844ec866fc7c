"""Users' text in files that a spreadsheet opens: always text, never a formula."""

import csv
import io
import re
from collections.abc import Iterable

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
