"""Numbers as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from evaluation.readers.cells import Cell
from evaluation.readers.choices import Choice, offer

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""1,234 and 1.234 are a thousand times larger in one country than in the next."""
_SIGNS = str.maketrans({"\u2212": "-", "\u2019": "'", "\u066b": ".", "\u066c": "'"})


@lru_cache(maxsize=50_000)
def parse_number(text: str, mark: str = ".") -> float | None:
    """The finite number that `text` spells with this decimal mark, or None."""
    text = _plain(text)
    grouped = re.fullmatch(
        rf"([-+]?[1-9]\d{{0,2}}(?:[ '{',' if mark == '.' else '.'}]\d{{3}})+)(\{mark}.*)?", text
    )
    if grouped:
        text = re.sub("[ ',.]", "", grouped[1]) + (grouped[2] or "")
    if mark == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    return float(text) if _PLAIN.fullmatch(text) and math.isfinite(float(text)) else None


def is_number(text: str) -> bool:
    """Whether text is a number, with a decimal point or comma."""
    return parse_number(text) is not None or parse_number(text, ",") is not None


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks of those texts that can be read in only one way."""
    marks = set()
    for text in texts:
        readable = [mark for mark in ".," if parse_number(text, mark) is not None]
        if len(readable) == 1:
            marks.add(readable[0])
    return marks


class Numbers:
    """Reads cells that belong together, so that `12,5` in one settles what `1,250` means in another.

    `decimal` is "point" or "comma" when the user has said which.
    """

    def __init__(self, texts: Iterable[str] = (), decimal: str | None = None) -> None:
        self._stated = {"point": ".", "comma": ",", None: None}[decimal]
        self._marks = marks_shown(texts)

    def read(self, cell: Cell, text: str | None = None) -> float:
        """The number in a cell, or in `text` when that is the cell's text less a unit."""
        if cell.fault:
            raise cell.error(cell.fault)
        if isinstance(cell.value, float):
            return cell.value
        if cell.value is not None:
            raise cell.error(
                f"holds the date or time {cell.text} where a number is needed; Excel makes dates of entries"
                " such as 1.5 or 1/2, so format the cell as a number and type it again"
            )
        text = cell.text if text is None else text
        for mark in self._marks_for(cell, text):
            if (number := parse_number(text, mark)) is not None:
                return number
        raise cell.error(f"{cell.text[:60]!r} is not a number" if text else "is blank, but needs a number")

    def _marks_for(self, cell: Cell, text: str) -> str:
        if self._stated:
            return self._stated
        if not _EITHER.fullmatch(_plain(text)):
            return ".,"
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if "." in text and cell.source.delimiter == "," and not self._marks:
            return "."
        ways = {"point": parse_number(text), "comma": parse_number(text, ",")}
        choices = (Choice(f"read {number:g}", {"decimal": mark}) for mark, number in ways.items())
        raise offer(cell.error(f"{text!r} could be {ways['point']:g} or {ways['comma']:g}"), *choices)


def read_numbers(cells: Sequence[Cell], decimal: str | None = None) -> list[float]:
    """The numbers in cells that share one way of writing them. A blank or other text is an InputError."""
    numbers = Numbers((cell.text for cell in cells if cell.value is None), decimal)
    return [numbers.read(cell) for cell in cells]


def _plain(text: str) -> str:
    if text.isascii():
        return text.strip().removeprefix("'")
    if any(unicodedata.category(letter) == "No" for letter in text):
        return ""  # Normalising would turn a footnote mark or a fraction into digits.
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).strip()
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text)
