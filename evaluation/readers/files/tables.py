"""Workbooks and delimited text as tables of cells."""

from evaluation.errors import in_file
from evaluation.readers.cells import Cell, Table
from evaluation.readers.files.delimited import parse_delimited
from evaluation.readers.files.graphviz import is_graph, parse_graph
from evaluation.readers.files.text import File, decode, read_bytes

__all__ = ["Cell", "Table", "read_content", "read_tables"]


def read_tables(path: File, encoding: str | None = None, notes: list[str] | None = None) -> list[Table]:
    """One table per sheet, hidden and empty ones included. The content decides the format, not the name."""
    with in_file(path):
        content = read_content(path, encoding, notes)
        if not isinstance(content, str):
            return content
        return [(parse_graph if is_graph(content) else parse_delimited)(content, str(path))]


def read_content(path: File, encoding: str | None, notes: list[str] | None) -> list[Table] | str:
    """A workbook's tables, or any other file's text."""
    data = read_bytes(path)
    if not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return decode(data, encoding, notes)
    from evaluation.readers.files.workbook import workbook_tables

    return workbook_tables(data, str(path))
