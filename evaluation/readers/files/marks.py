"""What a sheet says beyond its values. calamine gives an error such as #REF! as a blank, and no formats."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]

from evaluation.errors import InputError
from evaluation.readers.cells import Source, check_cells, column_letter

MAX_UNPACKED_BYTES = 60_000_000
NO_RESULT = "holds a formula with no saved result; open the workbook in a spreadsheet and save it"

_GAPS = (1000, 100)
"""The blank rows, and columns, past which a cell is a stray."""
_MOST_STRAYS = 10

At = tuple[int, int]
Style = tuple[str, bool]
"""A number format, and whether the text is struck through."""


@dataclass
class Marks:
    """Cells go by row and column, from 1. A fault is the cell's text and why it has no value."""

    source: Source
    part: str = "content.xml"
    styles: dict[At, Style] = field(default_factory=dict)
    faults: dict[At, tuple[str, str]] = field(default_factory=dict)
    texts: dict[At, str] = field(default_factory=dict)
    """What is left of a cell's text, where some of it is struck through."""
    merges: list[tuple[At, At]] = field(default_factory=list)
    _letters: int = 0

    def add(self, at: At, style: Style, letters: int, error: str | None) -> None:
        """Count a filled cell against the limits."""
        self._letters += letters
        check_cells(len(self.styles), self.source)
        check_unpacked(self._letters)
        self.styles[at] = style
        if error:
            self.faults[at] = error, f"holds the error {error}"

    def drop_strays(self) -> None:
        """Leave out a few cells that lie far from the rest, and refuse a sheet that is vast without them."""
        area = 1
        for axis, gap in enumerate(_GAPS):
            used = sorted({at[axis] for at in self.styles}) or [0]
            edge = next((one for one, other in pairwise(used) if other - one > gap), used[-1])
            far = [at for at in self.styles if at[axis] > edge]
            if is_stray := len(far) <= min(_MOST_STRAYS, len(self.styles) / 2):
                self.source.strays += [f"{column_letter(column)}{row}" for row, column in far]
                self.styles = {at: style for at, style in self.styles.items() if at[axis] <= edge}
            area *= edge if is_stray else used[-1]
        check_cells(area // 20, self.source)


def unstruck(runs: Iterable[tuple[str, bool]]) -> str | None:
    """The text of the runs that are not struck through; None if none is."""
    kept = ["\0" if struck and text.strip() else text for text, struck in runs]
    return re.sub(r"( ?)\0[\0 ]*", r"\1", "".join(kept)) if "\0" in kept else None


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
