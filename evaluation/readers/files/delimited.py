"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from evaluation.errors import InputError
from evaluation.readers.cells import MAX_SHEET_COLUMNS, Cell, Source, Table, check_cells, clean, table_of
from evaluation.readers.choices import Choice, offer

MAX_CHARACTERS = 30_000_000

_DELIMITERS = "\t;|,"
"""On a tie the earlier wins, since commas also stand in numbers and lists."""
_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#{2,})")
_RULED = re.compile(r"(:?[-=]{3,}:?)?")
_GUARDED = re.compile(r"'(?='*\s*[=+\-@])")


def parse_delimited(text: str, file: str, decimal: str | None = "point") -> Table:
    """With no `decimal`, lines such as `17,5` are refused where the comma may be either mark."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"is larger than the limit of {MAX_CHARACTERS // 10**6} MB for a table")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("is a web page or XML; open it in a spreadsheet and save it as .xlsx or CSV")
    if re.fullmatch(r'\s*"[^"]*\n[^"]*"\s*', text):
        text = text.replace('"', "")  # A column that was pasted into one cell, and copied from there.
    if bracketed := re.fullmatch(r"\s*\[([\d\s.,;]+)\]\s*", text):
        text = " ".join(bracketed[1].split())
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    source = Source(file, delimiter=declared[1] if declared else _delimiter_of(text))
    check_cells(text.count("\n") // 2, source)
    if decimal != "point" and _may_be_one_column(text):
        if decimal is None:
            ways = (
                Choice("read one number a line", {"decimal": "comma"}),
                Choice("read two", {"decimal": "point"}),
            )
            raise offer(InputError("its commas may be decimal marks, or may separate two columns"), *ways)
        source.delimiter = ";"
    cells: list[Cell] = []
    for line, fields in _records(text, source.delimiter or ","):
        source.widths[line] = len(fields)
        if len(fields) > MAX_SHEET_COLUMNS:
            raise InputError(
                f"has {len(fields):,} columns, past the limit of {MAX_SHEET_COLUMNS:,}", f"line {line}"
            )
        if all(map(_RULED.fullmatch, map(str.strip, fields))):
            continue
        cells += [Cell(source, line, at, _unguard(field)) for at, field in enumerate(fields, 1) if field]
        check_cells(len(cells), source)
    for cell in cells:
        if _ERROR.fullmatch(cell.text):
            cell.fault = f"holds the error {cell.text}"
    return table_of(source, cells)


def _may_be_one_column(text: str) -> bool:
    """Numbers with a decimal comma, one to a line, whose whole parts do not count up as ids would."""
    lines = text[:10_000].split()
    lines = lines[bool(lines) and lines[0].isalpha() :][:200]
    numbers = [match for line in lines if (match := re.fullmatch(r"(\d{1,6})(?:,(\d{1,3}))?", line))]
    wholes, digits = [int(each[1]) for each in numbers], {len(each[2] or "") for each in numbers}
    if len(numbers) < max(len(lines), 3) or re.search("[ \t]", text.strip()) or digits == {0}:
        return False
    ids = wholes == sorted(wholes) or sorted(wholes) == list(range(1, len(wholes) + 1))
    return not ids and (0 in digits or digits == {1} or 0 in wholes)


def _unguard(field: str) -> str:
    """Undo what keeps a field as text in Excel: an apostrophe before a formula sign, or `="007"`."""
    text = clean(field)
    if not text.startswith(("=", "'")):
        return text
    if quoted := re.fullmatch(r'="([^"]*)"', text):
        return quoted[1]
    return text[1:] if _GUARDED.match(text) else text


def _delimiter_of(text: str) -> str:
    if text.startswith("Position,Order,Model,"):
        return ","  # Our own launch list, whatever its names hold.
    sample = "\n".join(line for line in text[:100_000].split("\n") if line.strip())

    def regularity(delimiter: str) -> int:
        records = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(fields) for fields in islice(records, 200) if len(fields) > 1)
        return widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=regularity)
    lines = sample.split("\n")[:200]
    aligned = sum(bool(re.search(r"[^\s,;|>→] +(?!->)[^\s,;|→]", line)) for line in lines)
    counts = sum(line.strip().isdecimal() for line in lines[:2])
    several = len(lines) > 1 or re.fullmatch(r"[\d. ]+", sample)
    spaced = several and 0 < aligned == len(lines) - counts and not re.search("->|→", lines[-1])
    return " " if spaced and regularity(best) < len(lines) else best


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line on which it starts."""
    if delimiter == " ":
        gap = r"\s{2,}" if re.search(r"\S {2,}\S", text) else r"(?<![,;])\s"
        yield from ((at, re.split(gap, line.strip())) for at, line in enumerate(text.split("\n"), 1))
        return
    lines = text.split("\n")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for fields in reader:
            if any("\n" in field for field in fields):
                # A stray quote would swallow the rows after it.
                spanned = "\n".join(lines[line - 1 : reader.line_num])
                list(
                    csv.reader(io.StringIO(spanned), delimiter=delimiter, skipinitialspace=True, strict=True)
                )
            yield line, _join_brackets(fields, delimiter)
            line = reader.line_num + 1
    except csv.Error as error:
        cause = "a field is too long" if "limit" in str(error) else "a quotation mark is never closed"
        raise InputError(cause, f"line {line}") from None


def _join_brackets(fields: list[str], delimiter: str) -> list[str]:
    """Put an unquoted `[4, 5]` together again."""
    joined: list[str] = []
    opened = None
    for field in fields:
        if field.lstrip().startswith(("[", "{")):
            opened = len(joined)
        joined.append(field)
        if opened is not None and ("]" in field or "}" in field):
            joined[opened:] = [delimiter.join(joined[opened:])]
            opened = None
    return joined
