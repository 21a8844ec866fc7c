"""The fields of a calendar, and the dates and times in them. `clock` turns them into launch times."""

import re
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from evaluation.errors import InputError, unknown
from evaluation.records import Name, PositiveCount, Record

SECONDS_IN_UNIT = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "ms": 0.001, "cmin": 0.6, "TMU": 0.036}
UNIT_OF = {seconds: unit for unit, seconds in SECONDS_IN_UNIT.items()}
TimeUnit = Literal["seconds", "minutes", "hours", "ms", "cmin", "TMU"]
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY = timedelta(days=1)
_MOST_ENTRIES = 5_000


def moment_of(text: str) -> datetime | date | timedelta:
    """A date with its time, a date, or a time of day as the time since midnight. ValueError for any other."""
    if match := re.fullmatch(r"([01]?\d|2[0-3]|24(?=[:0]+$)):([0-5]\d)(?::([0-5]\d))?", text, re.ASCII):
        return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=int(match[3] or 0))
    if not re.match(r"[1-9]\d{3}-\d\d-\d\d($|[T ]\d\d:)", text):
        raise ValueError(text)
    return date.fromisoformat(text) if len(text) == 10 else datetime.fromisoformat(text)


def moment_text(moment: datetime | date | timedelta | time) -> str:
    """The one spelling that an instance keeps: `2027-03-01 14:00`, `2027-03-01` or `14:00`."""
    if isinstance(moment, timedelta):
        minutes, seconds = divmod(round(moment.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
    if not isinstance(moment, datetime | time):
        return moment.isoformat()
    return moment.isoformat(timespec="seconds" if moment.second else "minutes").replace("T", " ")


def _spelt(expected: str, *kinds: type) -> BeforeValidator:
    def spell(value: object) -> str:
        try:
            moment = moment_of(moment_text(value) if isinstance(value, date | time) else str(value).strip())
        except ValueError:
            moment = None
        if moment is None or type(moment) not in kinds:
            raise InputError(f"should be {expected}, got {value!r:.60}")
        return moment_text(moment)

    return BeforeValidator(spell)


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        zones = {zone.casefold(): zone for zone in sorted(available_timezones())}
        if name.casefold() in zones:
            return zones[name.casefold()]
        near = [zone for key, zone in zones.items() if key.endswith(f"/{name.casefold().replace(' ', '_')}")]
        raise InputError(
            f"there is no time zone {name!r}; write it as {[*near, 'Europe/Berlin'][0]}"
        ) from None


def _weekday(name: str) -> str:
    names = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
    for short, whole in zip(WEEKDAYS, names, strict=True):
        if len(name) > 1 and whole.startswith(name.casefold()):
            return short
    raise InputError(unknown("day", name, WEEKDAYS))


TimeOfDay = Annotated[str, _spelt("a time of day such as 06:00", timedelta)]
Date = Annotated[str, _spelt("a date such as 2027-03-01", date)]
Instant = Annotated[str, _spelt("a time such as 14:00 or 2027-03-01 14:00", timedelta, datetime)]
Moment = Annotated[
    str, _spelt("a date or time such as 2027-03-01, 14:00 or 2027-03-01 14:00", timedelta, date, datetime)
]
When = Annotated[
    Annotated[PositiveCount, Tag(" ")] | Annotated[Moment, Tag("  ")],
    Discriminator(lambda value: "  " if isinstance(value, str | date | time) else " "),
]
"""A position, from 1, or a date or time that the calendar turns into one."""
Weekdays = Annotated[list[Annotated[Name, AfterValidator(_weekday)]], Field(min_length=1, max_length=7)]


class Shift(Record):
    """One that does not end after its start ends on the next day. It belongs to the day of its start."""

    name: Name | None = None
    start: TimeOfDay
    end: TimeOfDay
    breaks: list[Annotated[list[TimeOfDay], Field(min_length=2, max_length=2)]] = Field(
        default_factory=list, max_length=50
    )
    days: Weekdays | None = None
    """They replace the calendar's."""

    @property
    def begins(self) -> timedelta:
        """Since midnight."""
        return _since_midnight(self.start) % DAY

    @property
    def length(self) -> timedelta:
        """With its breaks."""
        return self._into(self.end) or DAY

    @property
    def pauses(self) -> list[tuple[timedelta, timedelta]]:
        """Each break's start and end, since the start of the shift, in order."""
        return sorted((self._into(start), self._into(end) or DAY) for start, end in self.breaks)

    @property
    def working_time(self) -> timedelta:
        """Without its breaks."""
        return self.length - sum((end - start for start, end in self.pauses), timedelta())

    def holds(self, time_of_day: str) -> bool:
        """Whether that is between its start and its end."""
        return self._into(time_of_day) < self.length

    def _into(self, text: str) -> timedelta:
        return (_since_midnight(text) - self.begins) % DAY

    @model_validator(mode="after")
    def _check(self) -> Self:
        for at, (start, end) in enumerate(self.breaks):
            if not self._into(start) < (self._into(end) or DAY) <= self.length:
                cause = f"the break {start}-{end} is not within the shift {self.start}-{self.end}"
                raise InputError(cause, f"breaks[{at}]")
        if any(later[0] < earlier[1] for earlier, later in pairwise(self.pauses)):
            raise InputError("two breaks overlap", "breaks")
        if not self.working_time:
            raise InputError("they leave no working time", "breaks")
        return self


class Calendar(Record):
    """When the line runs. Without shifts it runs round the clock, and without `days` on every day."""

    start: Moment | None = None
    """Of the first launch. Where it lacks a time, or is missing, that is the start of the first shift."""
    time_zone: Annotated[Name, AfterValidator(_zone)] | None = None
    shifts: list[Shift] = Field(default_factory=list, max_length=50)
    days: Weekdays | None = None
    holidays: list[Date] = Field(default_factory=list, max_length=_MOST_ENTRIES)
    stops: list[Annotated[list[Instant], Field(min_length=2, max_length=2)]] = Field(
        default_factory=list, max_length=_MOST_ENTRIES
    )
    """Times at which the line stands once, each from and until."""


def _since_midnight(text: str) -> timedelta:
    moment = moment_of(text)
    assert isinstance(moment, timedelta)
    return moment
