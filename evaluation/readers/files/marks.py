"""What a sheet says beyond its values. calamine gives an error such as #REF! as a blank, and no formats."""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]

from evaluation.errors import InputError
from evaluation.readers.cells import Source, check_cells

MAX_UNPACKED_BYTES = 60_000_000
NO_RESULT = "holds a formula with no saved result; open the workbook in a spreadsheet and save it"

At = tuple[int, int]
Style = tuple[str, bool]
"""A number format, and whether the text is struck through."""


@dataclass
class Marks:
    """Cells go by row and column, from 1. A fault is the cell's text and why it has no value."""

    source: Source
    styles: dict[At, Style] = field(default_factory=dict)
    faults: dict[At, tuple[str, str]] = field(default_factory=dict)
    merges: list[tuple[At, At]] = field(default_factory=list)
    _last: At = (0, 0)
    _cells: int = 0
    _letters: int = 0

    def add(self, at: At, style: Style, letters: int, error: str | None) -> None:
        """Count a filled cell against the limits, before calamine lays out the whole rectangle."""
        self._last = max(self._last[0], at[0]), max(self._last[1], at[1])
        self._cells += 1
        self._letters += letters
        check_cells(max(self._cells, self._last[0] * self._last[1] // 20), self.source)
        check_unpacked(self._letters)
        self.styles[at] = style
        if error:
            self.faults[at] = error, f"holds the error {error}"


def check_unpacked(size: int) -> None:
    """Refuse a workbook whose parts, or whose repeated texts, swell past the limit."""
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"unpacks to {size // 10**6:,} MB, past the limit of {MAX_UNPACKED_BYTES // 10**6} MB;"
            " copy the sheets that matter to a new workbook"
        )


def elements(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[str, dict[str, str], Any]]:
    """Each XML element as it closes, with its tag and attributes, whatever their namespace."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if name := names.get(part.lower()):
        for _, element in iterparse(io.BytesIO(archive.read(name))):
            yield local(element.tag), {local(key): value for key, value in element.items()}, element


def local(name: str) -> str:
    """An XML name without its namespace."""
    return name.rpartition("}")[2]
