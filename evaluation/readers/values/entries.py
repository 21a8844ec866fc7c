"""Cells that tick, or that list names such as skills and tools."""

import re
from collections.abc import Iterable

from evaluation.readers.cells import Cell
from evaluation.readers.values.vocabulary import means_none

TICKS = {"x", "1", "y", "yes", "ja", "oui", "si", "sí", "true", "✓", "✔", "•", "●"}
CROSSES = {"0", "n", "nein", "non", "false"}
LEVELS = {"1", "2", "3", "4", "5"}
"""In a skills matrix, each counts as having the skill."""
EVERY = ("all", "both", "common", "always", "any", "alle", "immer", "tous", "todos")


def ticked(cell: Cell) -> bool:
    """Whether a cell says yes. It must say yes, no or nothing."""
    text = cell.name().lower()
    if not (text in TICKS | CROSSES or means_none(text)):
        raise cell.error(f"write x for yes, or leave it blank for no; got {cell.text[:40]!r}")
    return text in TICKS


def entries_in(cell: Cell) -> list[str]:
    """The names in a list. Spaces and slashes are part of a name."""
    parts = (part.strip() for part in re.split("[,;|\n\uff0c\uff1b\u3001]", cell.name()))
    return list(dict.fromkeys(part for part in parts if not means_none(part) and part != "0"))


def refuse_struck(cells: Iterable[Cell]) -> None:
    """A line through a whole cell may strike out its row, or only itself."""
    for cell in (cell for cell in cells if cell.struck):
        raise cell.error("is struck through; delete it, or remove the line through it")
