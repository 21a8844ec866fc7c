"""The entries of an order list or a rule, as people type them: ticks, counts and ratios."""

import re
from collections.abc import Callable

from evaluation.errors import InputError
from evaluation.limits import MAX_UNITS
from evaluation.readers.cells import Cell
from evaluation.readers.values.numbers import Numbers
from evaluation.readers.values.vocabulary import means_none

_YES = re.compile(
    r"1([.,]0+)?|[x\u00d7✗✘✓✔☑☒✅●•*+]\ufe0f?|y|yes|t|true|j|ja|wahr|oui|vrai|s[iíì]m?|verdadero|vero"
)
_NO = re.compile(r"0([.,]0+)?|☐|n|no|f|false|nein|nee|falsch|non|faux|não|nao|falso")
_RATIO = re.compile(r"(\d{1,9})\s*(?:[/:]|in|of|out of|per|von|aus|sur|de|su)\s*(\d{1,9})")


def tick_in(cell: Cell) -> bool | None:
    """Whether a cell says yes; None if it says neither yes nor no. A blank says no."""
    text = cell.text.casefold()
    if cell.fault:
        return None
    return True if _YES.fullmatch(text) else False if _NO.fullmatch(text) or means_none(text) else None


def is_ticked(cell: Cell) -> bool:
    """As `tick_in`, with an InputError for any other entry."""
    if (tick := tick_in(cell)) is None:
        raise cell.error(
            cell.fault or f"{cell.text[:60]!r} is neither yes nor no; write 1 or 0, yes or no, or x"
        )
    return tick


def whole_in(cell: Cell, least: int = 1, decimal: str | None = None) -> int:
    """A count or a position. `1,250` is over a thousand here, since it cannot be a fraction."""
    if cell.value is None and not decimal and re.fullmatch(r"[1-9]\d{0,2}[.,](?!000)\d{3}", cell.text):
        return int(re.sub("[.,]", "", cell.text))
    number = Numbers((), decimal).read(cell)
    if number < least or not number.is_integer():
        raise cell.error(f"should be a whole number from {least}, got {cell.text[:60]!r}")
    return int(number)


def ratio_in(text: str, error: Callable[[str], InputError]) -> tuple[int, int]:
    """The most and the window of `1/3`, `1:3` or `1 in 3`."""
    if not (match := _RATIO.fullmatch(text.strip().casefold())):
        raise error(f"should be a ratio such as 1/3 or 1 in 3, got {text[:60]!r}")
    return checked_ratio(int(match[1]), int(match[2]), error)


def checked_ratio(most: int, window: int, error: Callable[[str], InputError]) -> tuple[int, int]:
    """Refuse a ratio that is the wrong way round, or has no window."""
    if not 1 <= window <= MAX_UNITS or most > window:
        raise error(f"at most {most} in {window} is no rule; the most comes first, then the window, as 1/3")
    return most, window
