"""Times as people type them: `12.5`, `12,5 s`, `0:22`, `1 min 5 s`, or Excel's time cells."""

import re
from collections.abc import Sequence
from datetime import timedelta
from functools import lru_cache

from evaluation.limits import MAX_NUMBER
from evaluation.readers.cells import Cell
from evaluation.readers.values.numbers import Numbers, is_number, parse_number
from evaluation.readers.values.vocabulary import SECONDS_IN, means_none

_CLOCK = re.compile(r"(?:12:(?=.* AM$)|(\d{1,4}):)?(\d{0,4}):([0-5]\d(?:[.,]\d+)?)(?: AM)?")
_SUFFIXED = re.compile(r"(-?[\d.,]+)\s*([^\W\d]+\.?|['\"\u2032\u2033])\s*")
_SUFFIXES = SECONDS_IN | {"m": 60.0, "'": 60.0, "\u2032": 60.0, '"': 1.0, "\u2033": 1.0}
UNIT_NAMES = {1.0: "seconds", 60.0: "minutes", 3600.0: "hours", 0.001: "ms", 0.6: "cmin", 0.036: "TMU"}
_DAY = 86_400


def is_duration(cell: Cell) -> bool:
    """Whether a cell holds a number or a time."""
    return _spells_duration(cell.text) if cell.value is None else isinstance(cell.value, float | timedelta)


@lru_cache(maxsize=50_000)
def _spells_duration(text: str) -> bool:
    return 0 < len(text) < 40 and bool(is_number(text) or _CLOCK.fullmatch(text) or _parts(text))


def rough_amount(cell: Cell) -> float:
    """Roughly: enough to recognise a sum."""
    if isinstance(cell.value, timedelta):
        return cell.value.total_seconds()
    if cell.fault or (number := parse_number(cell.text.replace(",", "."))) is not None:
        return 0.0 if cell.fault else number or 0.0
    parts = re.sub(r"[^\d.,:]", "", cell.text).split(":")[-3:]
    numbers = [parse_number(part.replace(",", ".")) or 0.0 for part in parts]
    return sum(number * 60**power for power, number in enumerate(reversed(numbers)))


class Durations:
    """Reads times that belong together into one `unit`: their own if they share one, else seconds.

    Each cell comes with the unit that its header names, in seconds, or None.
    """

    def __init__(self, cells: Sequence[tuple[Cell, float | None]], decimal: str | None) -> None:
        used = [(cell, unit) for cell, unit in cells if not means_none(cell.text)]
        texts = [cell.text for cell, _ in used if cell.value is None]
        self._numbers = Numbers([*texts, *(part for text in texts for part, _ in _parts(text))], decimal)
        self._decimal, self._day_parts = decimal, False
        self._clocks = [cell for cell, _ in used if _is_clock(cell)]
        units = {unit for cell, named in used for unit in _units_of(cell, named)}
        # Excel takes a typed 0:22 for 22 minutes, and shows it as 0:22.
        short = [cell.value for cell in self._clocks if _hides_seconds(cell)]
        self._as_shown = bool(short) and not any(
            isinstance(each, timedelta) and each.total_seconds() % 60 for each in short
        )
        self._plain_unit = next(iter(named)) if len(named := units - {None}) == 1 else None
        self.unit = self._plain_unit if len(named) < 2 else 1.0
        if (
            used
            and not self._clocks
            and self.unit in (None, 1)
            and all(_is_day_part(cell) for cell, _ in used)
        ):
            self._clocks, self.unit = [cell for cell, _ in used], 1.0
            self._day_parts = True

    def note(self) -> str:
        """How the times were understood, or nothing."""
        if self._clocks:
            shown = self._clocks[0]
            return f"Times are in seconds: cell {shown.address} is {self.read(shown):g}."
        if self.unit is not None and self._plain_unit is None:
            return "The times have several units, and are converted to seconds."
        if self.unit not in (None, 1.0):
            return f"Times are in {UNIT_NAMES[self.unit]}, and so are --takt and every result."
        return ""

    def read(self, cell: Cell, unit: float | None = None) -> float:
        if self._day_parts and _is_day_part(cell):
            return float(round(self._numbers.read(cell) * _DAY))
        if _is_clock(cell):
            amount, unit = self._clock(cell, unit), 1.0
        elif parts := _parts(cell.text):
            amount, unit = sum(self._numbers.read(cell, text) * each for text, each in parts), 1.0
        else:
            amount = self._numbers.read(cell)
            if unit is None and self.unit is not None and self._plain_unit is None and amount:
                raise cell.error(f"{cell.text} has no unit, and the other times have several; add one")
            if self._clocks and 0 < amount < 0.05:
                raise cell.error(f"{cell.text} may be a time cell that lost its format; type it again")
        if not 0 <= amount <= MAX_NUMBER:
            raise cell.error(f"a time lies between 0 and {MAX_NUMBER:g}, got {cell.text}")
        if unit is None or self.unit in (None, unit):
            return amount
        return float(f"{amount * unit / (self.unit or 1):.12g}")

    def read_beside(self, cell: Cell, unit: float | None = None) -> float:
        """Another time, such as the takt, in the unit of these. Times with no unit count as seconds."""
        own = Durations([(cell, unit)], self._decimal)
        if own.unit is None:
            return self.read(cell, self.unit)
        return float(f"{own.read(cell, unit) * own.unit / (self.unit or 1):.12g}")

    def _clock(self, cell: Cell, unit: float | None) -> float:
        if isinstance(cell.value, timedelta):
            seconds = cell.value.total_seconds()
            if self._as_shown and unit != 3600 and not seconds % 60:
                if _hides_seconds(cell) or seconds >= _DAY:
                    return seconds / 60
                if seconds >= 600:
                    raise cell.error(f"{cell.text} may be minutes or seconds, beside the others; add a unit")
            if seconds >= _DAY:
                raise cell.error(f"holds {cell.text}, a number in a cell formatted as a time; type it again")
            return seconds
        hours, minutes, last = _CLOCK.fullmatch(cell.text).groups()  # type: ignore[union-attr]
        seconds = int(hours or 0) * 3600 + int(minutes or 0) * 60 + float(last.replace(",", "."))
        return seconds * 60 if hours is None and unit == 3600 else seconds


def _is_clock(cell: Cell) -> bool:
    return isinstance(cell.value, timedelta) or bool(_CLOCK.fullmatch(cell.text))


def _hides_seconds(cell: Cell) -> bool:
    return isinstance(cell.value, timedelta) and "s" not in cell.number_format.lower()


def _is_day_part(cell: Cell) -> bool:
    """A time cell that lost its format: 22 seconds as 0.000254630."""
    if not re.fullmatch(r"0[.,]00\d{4,}", cell.text):
        return False
    seconds = float(cell.text.replace(",", ".")) * _DAY
    return seconds > 0.5 and abs(seconds - round(seconds)) < 0.005


def _parts(text: str) -> list[tuple[str, float]]:
    """`1 min 5 s` as numbers with their units; empty for any other text."""
    parts = _SUFFIXED.findall(text) if len(text) < 40 and not _SUFFIXED.sub("", text) else []
    found = [(number, _SUFFIXES.get(word.lower().rstrip("."), 0.0)) for number, word in parts]
    return found if all(unit and is_number(number) for number, unit in found) else []


def _units_of(cell: Cell, named: float | None) -> list[float | None]:
    return [1.0] if _is_clock(cell) else [unit for _, unit in _parts(cell.text)] or [named]
