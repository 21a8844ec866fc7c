"""A calendar at work: each position's launch time, and the position that a date or time stands for.

Shifts follow the clock on the wall, and launches the time that really passes. An *instant* is a whole
number of microseconds since 1970 in UTC, so that a launch that falls on a break's start does so exactly.
"""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from evaluation.arrays import Ints
from evaluation.errors import InputError
from evaluation.paced.clock_fields import DAY, WEEKDAYS, Calendar, Shift, moment_of, moment_text

MAX_DAYS = 3_660
_TICK = timedelta(microseconds=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_ANY_DAY = date(2001, 1, 1)


class Clock:
    """The launch times of `units` positions, `interval` seconds of working time apart."""

    def __init__(self, calendar: Calendar, interval: float, units: int) -> None:
        if not (calendar.start or calendar.shifts):
            raise InputError("needs the time of the first launch (--start), or shifts", "calendar")
        self.calendar = calendar
        self._shifts = calendar.shifts or [Shift(start="00:00", end="00:00")]
        start = moment_of(calendar.start or self._shifts[0].start)
        self.has_date = not isinstance(start, timedelta)
        """Without one, every day is a working day, and the clocks never change."""
        self._zone: tzinfo = getattr(start, "tzinfo", None) or UTC
        self._has_zone = self.has_date and bool(calendar.time_zone or getattr(start, "tzinfo", None))
        if calendar.time_zone and self.has_date:
            self._zone = ZoneInfo(calendar.time_zone)
        if not self.has_date and len({frozenset(self._days_of(shift)) for shift in self._shifts}) > 1:
            raise InputError("needs a date (--start), as the shifts differ from day to day", "calendar.start")
        if isinstance(start, timedelta):
            start = _at(_ANY_DAY, start)
        elif not isinstance(start, datetime):
            today = [shift for shift in self._shifts if WEEKDAYS[start.weekday()] in self._days_of(shift)]
            start = _at(start, (today or self._shifts)[0].begins)
        if not 1970 <= start.year < 9000:
            raise InputError(f"the year {start.year} is out of range", "calendar.start")
        self._start = self._instant(start)
        self._day = self._local(self._start).date()

        step = interval * 1e6
        if not 1 <= step <= MAX_DAYS * (DAY / _TICK) / units:
            raise _too_long(step, units)
        worked = np.rint(np.arange(units) * step).astype(np.int64)
        spans, total = [], 0
        for span in self._spans():
            spans.append(span)
            if (total := total + span[1] - span[0]) > worked[-1]:
                break
        else:
            raise _too_long(step, units)
        begins, ends, shifts, shift_ends = np.array(spans, np.int64).T
        until = np.cumsum(ends - begins)
        within = np.searchsorted(until, worked, "right")
        self.instants: Ints = ends[within] - (until[within] - worked)
        """`(units,)`"""
        self._shift = shifts[within]
        self._closes = int(shift_ends[-1] if calendar.shifts else self.instants[-1] + 1)

    @cached_property
    def times(self) -> list[datetime]:
        """By position. They know their time zone if the calendar has one."""
        local = map(self._local, self.instants.tolist())
        return [each if self._has_zone else each.replace(tzinfo=None) for each in local]

    @cached_property
    def texts(self) -> list[str]:
        """By position, to the second. In the hour that a night has twice, with the offset from UTC."""
        return [self.text(instant) for instant in self.instants.tolist()]

    @cached_property
    def shifts(self) -> list[str]:
        """By position: its shift's name, if that has one."""
        return [self._shifts[shift].name or "" for shift in self._shift.tolist()]

    def text(self, instant: int) -> str:
        """An instant as a launch list shows it."""
        local = self._local(instant)
        if not self.has_date:
            day = (local.date() - self._day).days + 1
            return f"day {day} " * (day > 1) + f"{local:%H:%M:%S}"
        is_twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        return (local if is_twice else local.replace(tzinfo=None)).isoformat(" ", "seconds")

    def last_by(self, text: str) -> int:
        """The last position launched by then, or 0. A date stands for its end."""
        return int(np.searchsorted(self.instants, self.instant_of(text, time.max), "right"))

    def first_from(self, text: str) -> int:
        """The first position launched from then on, or one past the last. A date stands for its start."""
        return int(np.searchsorted(self.instants, self.instant_of(text))) + 1

    def instant_of(self, text: str, of_date: time = time.min) -> int:
        """A time without a date is on the first day, or on the next if a plan passes midnight."""
        moment = moment_of(text)
        if isinstance(moment, timedelta):
            first, last = self.instants[[0, -1]].tolist()
            day = self._local(first).date()
            today, tomorrow, later = (self._instant(_at(day + DAY * count, moment)) for count in range(3))
            if (tomorrow if today >= first else later) <= last:
                raise InputError(f"{text} comes on several days of this plan; give its date too")
            is_overnight = self._local(self._closes - 1).date() > day
            return tomorrow if is_overnight and first - today > tomorrow - last else today
        if not self.has_date:
            raise InputError(f"{text} has a date, so the first launch needs one too (--start)")
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment, of_date)
        if moment.tzinfo and not self._has_zone:
            raise InputError(
                f"{text} has an offset from UTC, so the calendar needs a time zone (--time-zone)"
            )
        return self._instant(moment)

    def stop_until(self, position: int, text: str) -> list[str] | None:
        """The entry of `stops` that holds a position back until then; None if it is not launched sooner."""
        bounds = int(self.instants[position - 1]), self.instant_of(text)
        if bounds[0] + 1_000_000 > bounds[1]:
            return None
        local = [self._local(each) for each in bounds]
        if not self.has_date:
            return [moment_text(each.time()) for each in local]
        return [moment_text(each if self._has_zone else each.replace(tzinfo=None)) for each in local]

    def _instant(self, moment: datetime) -> int:
        """A time that the clocks skip counts as if they had not, and one that comes twice is the first."""
        return ((moment if moment.tzinfo else moment.replace(tzinfo=self._zone)) - _EPOCH) // _TICK

    def _local(self, instant: int) -> datetime:
        return (_EPOCH + instant * _TICK).astimezone(self._zone)

    def _days_of(self, shift: Shift) -> list[str]:
        return shift.days or self.calendar.days or list(WEEKDAYS)

    def _stops(self) -> list[tuple[int, int]]:
        """A time without a date is the first such from the start of the plan, or of the stop."""
        stops = []
        for number, texts in enumerate(self.calendar.stops):
            bounds = [self._start]
            for moment in map(moment_of, texts):
                if isinstance(moment, timedelta):
                    day = self._local(bounds[-1]).date()
                    moment = _at(day + DAY * (self._instant(_at(day, moment)) < bounds[-1]), moment)
                elif not self.has_date:
                    raise InputError(
                        "has a date, so the first launch needs one too", f"calendar.stops[{number}]"
                    )
                assert isinstance(moment, datetime)
                bounds.append(self._instant(moment))
            if bounds[2] <= bounds[1]:
                raise InputError("does not end after it begins", f"calendar.stops[{number}]")
            stops.append((bounds[1], bounds[2]))
        return stops

    def _spans(self) -> Iterator[tuple[int, int, int, int]]:
        """Working time from the start on: each stretch's start and end, its shift, and that shift's end."""
        holidays, stops, reached = set(self.calendar.holidays), self._stops(), self._start
        shifts = sorted(enumerate(self._shifts), key=lambda each: each[1].begins)
        for day in (self._day + DAY * count for count in range(-1, MAX_DAYS)):
            for number, shift in shifts:
                is_off = WEEKDAYS[day.weekday()] not in self._days_of(shift) or day.isoformat() in holidays
                if self.has_date and is_off:
                    continue
                begin, end = (
                    self._instant(_at(day, shift.begins + each)) for each in (0 * DAY, shift.length)
                )
                gaps = [each for each in stops if each[0] < end and each[1] > begin]
                for start, stop in shift.pauses:
                    pause = self._instant(_at(day, shift.begins + start))
                    gaps.append((pause, pause + (stop - start) // _TICK))
                reached = max(reached, begin)
                for pause, resume in [*sorted(gaps), (end, end)]:
                    if reached < min(pause, end):
                        yield reached, min(pause, end), number, end
                    reached = max(reached, min(resume, end))


def _at(day: date, since_midnight: timedelta) -> datetime:
    return datetime.combine(day, time.min) + since_midnight


def _too_long(step: float, units: int) -> InputError:
    cause = f"{units:,} launches, {step / 1e6:g} seconds apart, do not fit the limit of {MAX_DAYS:,} days"
    if step < 1:
        cause = "the launches are less than a microsecond apart"
    return InputError(f"{cause}; is the unit of time right (--time-unit)?", "calendar")
