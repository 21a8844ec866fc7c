"""Stations: their table, today's assignment, and the labels that name them."""

import re
from collections.abc import Sequence
from typing import Any

from evaluation.limits import MAX_STATIONS
from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.draft import Draft, listed
from evaluation.readers.sheets.grid import Column, grid_under
from evaluation.readers.values.durations import Durations
from evaluation.readers.values.names import Names, loose, number_in
from evaluation.readers.values.numbers import Numbers
from evaluation.readers.values.vocabulary import heading, means_none

_FIELDS = {"length": "length", "available": "available_time", "stoppage": "stoppage_cost"}


def read_stations(table: Table, durations: Durations, decimal: str | None, draft: Draft) -> None:
    """Fill `draft` from a table of stations."""
    widest = max(len(filled(row)) for row in table.rows)
    start = next(at for at, row in enumerate(table.rows) if len(filled(row)) >= min(2, widest))
    if not any(
        heading(cell.text).is_just("station", "description", "id", "number", *_FIELDS)
        for cell in table.rows[start]
    ):
        if widest > 1:
            raise table.rows[start][0].error("expected headers such as Station, Length and Available time")
        cells, columns = [filled(row)[0] for row in table.rows], []
    else:
        grid = grid_under(table, start)
        names = (grid.having("station") or grid.having("description", "id", "number") or grid.columns)[0]
        grid = grid.with_rows([row for row in grid.rows if not heading(row[names.at].text).is_just("total")])
        cells, columns = grid.columns[names.at].cells, grid.having(*_FIELDS)
        if unused := [
            each.label
            for each in grid.columns
            if each.entries and each not in columns and each.at != names.at
        ]:
            draft.notes.append(f"Not used in {table.title}: {listed(unused)}.")
    if not cells:
        return
    if len(cells) > MAX_STATIONS:
        raise cells[MAX_STATIONS].error(f"the list goes on past the limit of {MAX_STATIONS:,} stations")
    if len(draft.data.get("stations", cells)) != len(cells):
        raise table.error(f"lists {len(cells)} stations, unlike {draft.places['stations'][0]}")
    stations: list[dict[str, Any]] = [{"name": cell.name()} for cell in cells]
    for at, cell in enumerate(cells):
        draft.places[f"stations[{at}]"] = (cell.place, cell.source.file)
    for column in columns:
        read_field(column, stations, durations, decimal)
        if column.heading.role == "length" and "speed" not in draft.data:
            draft.notes.append(f"With no conveyor speed given, {column.label} is the time that a unit stays.")
    draft.data["stations"] = stations
    draft.notes.append(f"Read {len(stations)} stations from {table.title}.")


def read_field(
    column: Column, stations: list[dict[str, Any]], durations: Durations, decimal: str | None
) -> None:
    """Give each station its length, available time or stoppage cost from a column."""
    field = _FIELDS[column.heading.role or ""]
    numbers = Numbers((cell.text for cell in column.cells if cell.value is None), decimal)
    for station, cell in zip(stations, column.cells, strict=True):
        if not means_none(cell.text):
            timed = field == "available_time" or (field == "length" and column.heading.unit)
            station[field] = durations.read_beside(cell, column.heading.unit) if timed else numbers.read(cell)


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
