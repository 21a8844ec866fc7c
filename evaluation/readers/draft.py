"""An instance on its way from a file to a validated record."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal

from evaluation.errors import InputError
from evaluation.kinds import parse_instance
from evaluation.line import Instance
from evaluation.readers.options import ReadOptions


@dataclass
class Draft:
    """`data` is the JSON form. `places` maps its fields to where the user wrote them, and in which file."""

    data: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    form: Literal["json", "benchmark", "sheet"] = "sheet"
    places: dict[str, tuple[str, str | None]] = field(default_factory=dict)
    stations_assumed: bool = False
    """Whether the stations are only those in use today, so that a plan with others overrules them."""
    day: Any = None
    """A workbook's tables of orders and their rules, which wait for the flags."""

    @property
    def has_times(self) -> bool:
        """Whether a paced line has work at stations, as a bare day of orders has not."""
        return "tasks" in self.data or "station_times" in self.data

    def names(self, part: str) -> list[str]:
        return [each["name"] for each in self.data.get(part, ())]

    def has_layout(self, options: ReadOptions) -> bool:
        """Whether the file or a flag gives the stations or a takt, or the line needs neither."""
        if self.data["kind"] == "paced" and not self.has_times:
            return True
        stations = self.data.get("stations") and not self.stations_assumed
        flagged = options.stations or options.takt or options.operators
        return bool(stations or self.data.get("takt") or self.data.get("max_operators") or flagged)

    def validated(self) -> Instance:
        try:
            return parse_instance(self.data)
        except InputError as error:
            place = error.place or ""
            while place and place not in self.places:
                place = re.sub(r"[.\[]?[^.\[]*$", "", place, count=1)
            if not place:
                raise
            raise InputError(error.cause, *self.places[place]) from None


def listed(items: list[str], most: int = 12) -> str:
    """Items for a note, cut short when there are many."""
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")
