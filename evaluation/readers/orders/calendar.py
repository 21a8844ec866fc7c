"""A calendar, from a sheet of shifts, from settings and from flags."""

import re
from typing import Any

from evaluation.errors import InputError, unknown
from evaluation.paced.clock import Clock
from evaluation.paced.clock_fields import SECONDS_IN_UNIT, UNIT_OF, Calendar, Shift
from evaluation.readers.cells import Cell, Table
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions, flag_of
from evaluation.readers.orders.dates import Dates, Error, spans_in, time_of_day, weekdays_in
from evaluation.readers.orders.entries import Entries, rows_under
from evaluation.readers.sheets.grid import header_roles
from evaluation.readers.sheets.table_kinds import kind_of, name_of
from evaluation.readers.values.names import at_flag
from evaluation.readers.values.vocabulary import SECONDS_IN, means_none
from evaluation.records import parse

_BREAK = r"(?:\w+ )?(?:breaks?|lunch|meal|\w*pausen?)(?: \d)?"
_START, _END = r"(?:start|begin+|from|von|anfang)s?(?: time)?", r"(?:ende?|finish|to|until|bis)s?(?: time)?"
_HEADERS = {
    "name": r"shifts?(?: name| no)?|schicht|équipe|turno|name|type|period",
    "start": rf"(?:shift )?{_START}",
    "end": rf"(?:shift )?{_END}",
    "hours": r"hours|times?|zeit",
    "days": r"(?:work(?:ing)? ?|week ?)?days?|(?:wochen|arbeits)?tage?",
    "date": r"date|datum",
    "break start": rf"{_BREAK} {_START}(?: \d)?",
    "break end": rf"{_BREAK} {_END}(?: \d)?",
    "breaks": rf"{_BREAK}(?: times?| min\w*| length| duration)?",
}


def shift_rows(table: Table) -> list[Entries] | None:
    """The rows of a table of shifts or of breaks; None for any other table."""
    name = name_of(table).casefold()

    def fits(headers: Entries) -> bool:
        called = " ".join([name, *(cell.text.casefold() for cell in headers.values())])
        timed = {"start", "end"} <= headers.keys() or ("hours" in headers and re.search("shift", name))
        return bool(
            timed
            and kind_of(table) != "worker"
            and re.search("shift|schicht|équipe|turno|calendar|break|pause", called)
        )

    if any(header_roles(row) & {"task", "predecessor", "station"} for row in table.rows[:3]):
        return None
    return rows_under(table, _HEADERS, fits, most_others=2)


def time_unit_in(text: str, error: Error) -> str:
    """As an instance spells it."""
    if (seconds := SECONDS_IN.get(text.casefold().rstrip("."))) not in UNIT_OF:
        raise error(unknown("unit of time", text, SECONDS_IN_UNIT))
    return UNIT_OF[seconds]


def set_calendar(draft: Draft, rows: list[Entries], settings: dict[str, Cell], options: ReadOptions) -> None:
    """Each flag replaces that part of the file's calendar."""
    data, calendar = draft.data, dict(draft.data.get("calendar", {}))
    texts = [options.start or "", options.holidays or "", *(cell.text for cell in settings.values())]
    dates = Dates(texts, options.date_order)
    readers = {
        "start": dates.text,
        "time_zone": lambda text, _: text,
        "days": weekdays_in,
        "holidays": dates.days,
        "time_unit": time_unit_in,
    }
    place: tuple[str, str | None]
    for field, read in readers.items():
        if text := getattr(options, field):
            calendar[field], place = read(text, at_flag(flag_of(field))), (flag_of(field), None)
        elif cell := (field == "start" and settings.get("first_launch")) or settings.get(field):
            calendar[field] = read(cell.text, cell.error)
            place = (cell.place, cell.source.file)
        else:
            continue
        draft.places[f"calendar.{field}"] = place
    if options.shift or rows:
        calendar["shifts"] = list(map(_shift_in, options.shift)) if options.shift else _shifts_in(rows)
        worded = [
            f"{each.get('name', '')} {each['start']}-{each['end']}".strip() for each in calendar["shifts"]
        ]
        draft.notes.append(f"Shifts: {listed(worded)}.")
    if unit := calendar.pop("time_unit", None):
        if draft.unit not in (None, SECONDS_IN_UNIT[unit]):
            cause = f"is {unit}, but the task times are in {UNIT_OF[draft.unit or 1]}"
            raise InputError(cause, *draft.places["calendar.time_unit"])
        data["time_unit"] = unit
    if not (draft.has_times or _interval(data, options) or options.start) and calendar.pop("start", None):
        draft.notes.append("No launch times, as the time between launches is not given (--launch-interval).")
    if calendar.keys() & {"start", "shifts"}:
        data["calendar"] = calendar
    elif calendar:
        options.refuse(("time_zone", "days", "holidays"), "needs the time of the first launch (--start)")


def launched_by(draft: Draft, options: ReadOptions, units: int) -> int:
    """The positions launched by `--at`. With `--freeze` too, a line that is behind gets a stop."""
    data, interval = draft.data, _interval(draft.data, options)
    if not (options.at and "calendar" in data and interval):
        raise InputError("needs launch times: give --start and --launch-interval, or a calendar", "--at")
    seconds = SECONDS_IN_UNIT[data.get("time_unit", "seconds")]
    clock = Clock(parse(Calendar, data["calendar"]), interval * seconds, units)
    at = Dates((), options.date_order).text(options.at, at_flag("--at"))
    try:
        if ":" not in at:
            raise InputError("needs a time of day, as 10:30 or 2027-03-01 10:30")
        planned = clock.last_by(at)
    except InputError as error:
        raise InputError(error.cause, "--at") from None
    frozen, note = planned if options.freeze is None else options.freeze, ""
    if frozen < planned and (stop := clock.stop_until(frozen + 1, at)):
        data["calendar"].setdefault("stops", []).append(stop)
        note = f" The line is behind, so position {frozen + 1:,} moves to that time."
    draft.notes.append(f"By {at} the earlier plan has launched {planned:,} of {units:,} orders.{note}")
    return frozen


def _interval(data: dict[str, Any], options: ReadOptions) -> float | None:
    return options.launch_interval or options.takt or data.get("launch_interval") or data.get("takt")


def _shift_in(text: str) -> dict[str, Any]:
    name, _, times = text.rpartition("=")
    (start, end), *breaks = spans_in(times.strip() or "?", at_flag("--shift"))
    return _checked({"name": name.strip(), "start": start, "end": end, "breaks": breaks}, at_flag("--shift"))


def _shifts_in(rows: list[Entries]) -> list[dict[str, Any]]:
    """A break has columns in its shift's row, or else a row of its own."""
    shifts, loose_breaks = [], []
    for row in rows:
        given = {role: cell for role, cell in row.items() if not means_none(cell.text)}
        if "date" in given:
            raise given["date"].error("shifts go by weekday: write Mon-Fri under Days, and list the holidays")
        first = row.get("start") or row["hours"]
        spans = (
            [[_time(first), _time(row["end"])]]
            if "start" in row
            else spans_in(first.text or "?", first.error)
        )
        (start, end), *breaks = spans
        name = given["name"].name() if "name" in given else ""
        is_of_breaks = re.fullmatch(_BREAK, (first.source.sheet or "").casefold())
        if is_of_breaks or re.fullmatch(_BREAK, name.casefold()):
            loose_breaks.append(([start, end], given.get("days"), first))
            continue
        for role, cell in row.items():
            if role.startswith("break start") and role in given:
                breaks.append([_time(cell), _time(row.get(role.replace("start", "end"), cell))])
        for cell in (cell for role, cell in given.items() if role.startswith("breaks")):
            # A length of time beside the break's own times only repeats them.
            breaks += [] if "break start" in given or cell.text == "0" else spans_in(cell.text, cell.error)
        days = weekdays_in(given["days"].text, given["days"].error) if "days" in given else None
        shift = {"name": name, "start": start, "end": end, "breaks": breaks, "days": days}
        shifts.append(_checked(shift, first.error))
    for span, days_cell, cell in loose_breaks:
        days = weekdays_in(days_cell.text, days_cell.error) if days_cell else None
        homes = [each for each in shifts if Shift(**each).holds(span[0]) and days in (None, each.get("days"))]
        if not homes:
            raise cell.error("no shift with the same days holds this break")
        for home in homes:
            home |= _checked(home | {"breaks": [*home.get("breaks", ()), span]}, cell.error)
    return shifts


def _time(cell: Cell) -> str:
    is_number = cell.value is None or (isinstance(cell.value, float) and cell.value.is_integer())
    return time_of_day(cell.text if is_number else Dates((), None).cell(cell), cell.error)


def _checked(shift: dict[str, Any], error: Error) -> dict[str, Any]:
    try:
        return parse(Shift, {field: shift[field] for field in shift if shift[field]}).model_dump(
            exclude_defaults=True
        )
    except InputError as fault:
        raise error(fault.cause) from None
