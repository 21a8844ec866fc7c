"""Stations: their table, today's assignment, and the labels that name them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from evaluation.errors import InputError
from evaluation.limits import MAX_STATIONS
from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.draft import Draft
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.records import Records, amounts_in
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.values.durations import Durations
from evaluation.readers.values.entries import entries_in, ticked
from evaluation.readers.values.names import Names, less_limit, less_remark, loose, measure_names, number_in
from evaluation.readers.values.vocabulary import heading, means_none

STATION_FIELDS = {"length": "length", "available": "available_time", "stoppage": "stoppage_cost"}
STATION_FIELDS |= {"buffer": "buffer", "mtbf": "mtbf", "mttr": "mttr"}
"""By the meaning of a header."""


def read_stations(table: Table, found: TaskList, decimal: str | None, draft: Draft) -> None:
    """Fill `draft` from a table of stations. Each of a station's `tools` is a name with its cell."""
    headers = (heading(cell.text) for row in table.rows[:12] for cell in filled(row))
    if table.rows[0][1:] and not any(
        each.says_just("station", "description", "id", "number", *STATION_FIELDS) for each in headers
    ):
        raise table.rows[0][0].error("expected headers such as Station, Length and Available time")
    records = Records(table, "station", decimal)
    if not (count := len(records.grid.rows)):
        return
    if len(draft.data.get("stations", records.grid.rows)) != count:
        raise table.error(f"lists {count} stations, unlike {draft.places['stations'][0]}")
    if "stations[0]" not in draft.places:
        draft.data.pop("stations", None)
    records.join(draft, MAX_STATIONS)
    for station, cell in records.entries(records.take("tool", "installed"), "tools"):
        station["tools"] = [(name, cell) for name in entries_in(cell)]
    needed = {loose(name) for _, name, _ in found.named("tools", Names([], "tool"), draft)}
    for column in records.take_all(lambda each: loose(each.header) in needed):
        for station, cell in records.entries(column, "tools"):
            station.setdefault("tools", []).extend([(column.header, cell)] * ticked(cell))
    spare = [each for each in found.roles["measures"] + found.roles.free if each.is_numeric and each.header]
    for column in list(records.free):
        name = less_limit(column.header)
        at = measure_names([each.header for each in spare]).find(name)
        if field := field_of(column):
            amounts = read_field(column, found.durations, decimal)
            for station, cell in records.entries(column, field):
                station[field] = amounts[cell]
            if field == "length" and "speed" not in draft.data:
                draft.notes.append(
                    f"With no conveyor speed given, {column.label} is the time that a unit stays."
                )
        elif at is not None and (spare[at] in found.roles["measures"] or column.heading.role != "time"):
            found.roles.give("measures", spare[at])
            for station, amount in records.amounts(column, f"limits.{less_remark(spare[at].header)}"):
                station.setdefault("limits", {})[spare[at].header] = amount
        elif column.heading.says("limit") and column.entries and name:
            raise column.top.error(f"limits {name!r}, but the task list has no such column of numbers")
        else:
            continue
        records.free.remove(column)
    for at, station in enumerate(draft.data["stations"]):
        if len(given := [each for each in ("mtbf", "mttr") if each in station]) == 1:
            cause = f"gives {given[0]} alone; a station that fails needs both mtbf and mttr"
            raise InputError(cause, *draft.places[f"stations[{at}].{given[0]}"])
    records.describe()


def field_of(column: Column) -> str | None:
    """The field of a station that a column gives. An availability in percent is no available time."""
    words = column.heading
    meaning = next((each for each in ("mtbf", "mttr", "buffer") if words.says(each)), words.role)
    shares = any("%" in cell.text + cell.number_format + column.header for cell in column.entries)
    return None if shares else STATION_FIELDS.get(meaning or "")


def read_field(column: Column, durations: Durations, decimal: str | None) -> dict[Cell, float]:
    """The entries of a column that `field_of` knows. Times come in the unit of the tasks'."""
    field, unit = field_of(column), column.heading.unit
    if field in ("available_time", "mtbf", "mttr") or (field == "length" and unit):
        return {cell: durations.read_beside(cell, unit) for cell in column.entries}
    return amounts_in(column, decimal)


def stations_named(labels: Sequence[Cell]) -> list[str] | None:
    """The stations that labels such as 10, 20, 30 or Frame, Wheels name; None for 1, 2, 3 or S1, S2, S3."""
    texts = list({loose(cell.name()): cell.text for cell in reversed(labels)}.values())
    first_seen = {loose(cell.text): at for at, cell in reversed(list(enumerate(labels)))}
    texts.sort(key=lambda text: first_seen[loose(text)])
    numbers = [number_in(text) for text in texts]
    prefixes = {re.sub(r"\d+$", "", loose(text)) for text in texts} - {"", "s", "station"}
    if None not in numbers and len(prefixes) < 2 and 0 < min((each or 0 for each in numbers), default=1) < 10:
        return None
    if all(re.search(r"\d", text) or len(text) == 1 for text in texts):
        texts.sort(key=lambda text: re.sub(r"\d+", lambda digits: digits[0].zfill(9), loose(text)))
    return texts


def station_of(cell: Cell, stations: Names) -> int:
    """`WS 3` and `Poste 3` are station 3 too."""
    text = cell.name()
    found = stations.find(text)
    if found is None and (number := number_in(text)) is not None and not text.startswith("-"):
        found = stations.find(str(number))
    return stations.position(text, cell.error) if found is None else found


def stations_in(cell: Cell, stations: Names) -> list[int]:
    """From a list such as `2, 4-6`."""
    text = cell.name()
    if means_none(text) or text.lower() == "any":
        return []
    found: list[int] = []
    for entry in stations.split(text.replace(".", ",") if re.fullmatch(r"\d+\.[1-9]\d*", text) else text):
        ends = (
            [entry]
            if stations.find(entry) is not None
            else re.split(r"\s*(?:-|\u2013|\.\.)\s*(?=\w)", entry, maxsplit=1)
        )
        first, last = (
            station_of(replace(cell, text=end, value=None), stations) for end in (ends[0], ends[-1])
        )
        found += range(min(first, last), max(first, last) + 1)
    if isinstance(cell.value, float) and len(found) == 2 and found[0] >= found[1]:
        raise cell.error(f"{text} may be a list that lost a zero; write the stations with ; between them")
    return found
