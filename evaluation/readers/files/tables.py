"""CSV, TSV and xlsx files as tables of cells."""

from evaluation.errors import InputError, in_file
from evaluation.readers.cells import Cell, Table
from evaluation.readers.files.delimited import parse_delimited
from evaluation.readers.files.text import File, decode, read_bytes

__all__ = ["Cell", "Table", "is_workbook", "parse_workbook", "read_tables"]


def read_tables(path: File, encoding: str | None = None, notes: list[str] | None = None) -> list[Table]:
    """One table per sheet, hidden and empty ones included. The content decides the format, not the name."""
    data = read_bytes(path)
    with in_file(path):
        if is_workbook(data):
            return parse_workbook(data, str(path))
        return [parse_delimited(decode(data, encoding, notes), str(path))]


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def parse_workbook(data: bytes, file: str) -> list[Table]:
    if not data.startswith(b"PK"):
        raise InputError(
            "is an old .xls workbook, or has a password; save it as .xlsx without one, or as CSV"
        )
    from evaluation.readers.files.workbook import parse_xlsx

    return parse_xlsx(data, file)
