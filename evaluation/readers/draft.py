"""An instance on its way from a file to a validated record."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal

from evaluation.errors import InputError
from evaluation.kinds import parse_instance
from evaluation.line import Instance
from evaluation.readers.options import ReadOptions

Places = dict[str, tuple[str, str | None]]


@dataclass
class Draft:
    """`data` is the JSON form. `places` maps its fields to where the user wrote them, and in which file."""

    data: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    form: Literal["json", "benchmark", "sheet"] = "sheet"
    places: Places = field(default_factory=dict)
    stations_assumed: bool = False
    """Whether the stations are only those in use today, so that a plan with others overrules them."""
    day: Any = None
    """A workbook's tables of orders and their rules, which wait for the flags."""
    task_list: Any = None
    """What was read of a sheet's tasks, some of whose columns wait for the orders."""
    unit: float | None = None
    """Seconds in the unit of the task times, where the sheet names one."""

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
            if not (place := place_of(self.places, error.place or "")):
                raise
            raise InputError(error.cause, *place) from None


def place_of(places: Places, path: str) -> tuple[str, str | None] | None:
    """The cell or flag, and the file, that gave a field such as `tasks[3].stations`, or else its parent."""
    while path and path not in places:
        path = re.sub(r"[.\[]?[^.\[]*$", "", path, count=1)
    return places.get(path)


def listed(items: list[str], most: int = 12) -> str:
    """Items for a note, cut short when there are many."""
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")
