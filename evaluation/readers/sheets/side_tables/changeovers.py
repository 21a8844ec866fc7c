"""Changeovers between models: a matrix, or a row for each pair; for every station, or for each."""

import re

from evaluation.limits import MAX_TABLE_CELLS
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.draft import Draft
from evaluation.readers.sheets.grid import grid_under
from evaluation.readers.sheets.stations import station_of
from evaluation.readers.values.demand import model_names
from evaluation.readers.values.durations import Durations, is_duration
from evaluation.readers.values.names import Names, station_names
from evaluation.readers.values.numbers import Numbers
from evaluation.readers.values.vocabulary import heading, means_none

Entry = tuple[Cell | None, Cell, Cell, Cell]
"""The station if one is named, the model before, the model after, and the amount."""


def read_changeovers(
    table: Table, name: str, durations: Durations, decimal: str | None, draft: Draft
) -> None:
    """`name` is that of the sheet or file. Where it or a header says time, the amounts load the operator."""
    models = model_names(draft.names("models"))
    parts = parts_of(table, models)
    for header, entries in parts:
        words = [heading(header), heading(name)]
        said = next((each for each in words if each.says("cost", "time") or each.unit), None)
        timed = bool(said and not said.says("cost")) or "zeit" in f"{header}{name}".lower()
        field = "changeover_time" if timed else "changeover"
        if field in draft.data:
            raise table.error(f"gives {field} a second time; use one table with a Station column")
        numbers = Numbers((entry[3].text for entry in entries if entry[3].value is None), decimal)
        unit = words[0].unit or words[1].unit
        amounts = [
            0.0
            if means_none(cell.text) or cell.text.lower() == "x"
            else durations.read_beside(cell, unit)
            if timed
            else numbers.read(cell)
            for *_, cell in entries
        ]
        draft.data[field] = tables_of(entries, amounts, models, draft)
        meaning = "times, which load the operator" if timed else "costs, which do not load the operator"
        where = "each station's own" if any(entry[0] for entry in entries) else "the same at every station"
        draft.notes.append(f"Read changeover {meaning}, from {table.title}: {where}.")
        if example := next((pair for pair in zip(entries, amounts, strict=True) if pair[1]), None):
            (_, before, after, cell), amount = example
            draft.notes.append(f"  cell {cell.address}: {amount:g} when {after.text} follows {before.text}")


def parts_of(table: Table, models: Names) -> list[tuple[str, list[Entry]]]:
    """Each table of amounts, with the words that head it."""
    rows = table.rows
    named = [[cell for cell in row if models.find(cell.text) is not None] for row in rows]
    start = next((at for at, cells in enumerate(named) if len(cells) > 1), len(rows))
    for at, row in enumerate(rows[:start]):
        words = [heading(cell.text) for cell in filled(row)]
        ends = [each.says("from") - each.says("to") for each in words]
        twins = len(words) > 2 and words[0].role == words[1].role in ("task", "model") and not named[at]
        if (1 in ends and -1 in ends and len(words) > 2) or (twins and words[2].role != words[0].role):
            return _by_pair(table, at)
    if start == len(rows):
        raise table.error(
            "expected a matrix with the models' names, or the columns From, To and Cost or Time"
        )
    above = [cell for row in rows[: start + 1] for cell in filled(row) if cell not in named[start]]
    header = " ".join(cell.text for cell in above if not is_duration(cell))
    if named[start][0] is rows[start][0] and all(len(filled(row)) == 3 for row in rows[start:]):
        return [(header, [(None, row[0], row[1], row[2]) for row in rows[start:]])]
    entries = _by_matrix(rows[start:], models)
    top = rows[start]
    corner = top[top.index(named[start][0]) - 1].text.lower()
    over = " ".join(
        cell.text for row in rows[:start] for cell in row if cell.column >= named[start][0].column
    )
    if re.match(r"to\b", corner) or heading(over).is_just("from"):
        entries = [(station, after, before, cell) for station, before, after, cell in entries]
    return [(header, entries)]


def _by_pair(table: Table, start: int) -> list[tuple[str, list[Entry]]]:
    grid = grid_under(table, start)
    headed = [each for each in grid.columns if each.header]
    before, after = (
        next((each for each in headed if each.heading.says(word)), headed[at])
        for at, word in enumerate(("from", "to"))
    )
    station = next(iter(grid.having("station")), None)
    amounts = [each for each in grid.columns if each.is_numeric and each not in (before, after, station)]
    if not amounts and grid.rows:
        raise table.error("has no column of costs or times")
    return [
        (
            column.header,
            [
                (
                    row[station.at] if station and row[station.at].text else None,
                    row[before.at],
                    row[after.at],
                    row[column.at],
                )
                for row in grid.rows
            ],
        )
        for column in amounts
    ]


def _by_matrix(rows: list[Row], models: Names) -> list[Entry]:
    top = rows[0]
    first = next(at for at, cell in enumerate(top) if models.find(cell.text) is not None)
    if not first:
        raise top[0].error(
            "expected the models' names along the top and down the left, or headers From and To"
        )
    by_station = next((at for at in range(first - 1) if heading(top[at].text).role == "station"), None)
    return [
        (None if by_station is None else row[by_station], row[first - 1], top[at], row[at])
        for row in rows[1:]
        for at in range(first, len(top))
        if top[at].text and (len(filled(row)) > 1 or models.find(row[first - 1].text) is not None)
    ]


def tables_of(
    entries: list[Entry], amounts: list[float], models: Names, draft: Draft
) -> list[list[list[float]]]:
    """A square table for each station, or one for all."""
    names = draft.names("stations")
    named = next((entry[0] for entry in entries if entry[0]), None)
    if named and not names:
        raise named.error("changeovers by station need the stations: a sheet of them, or --stations")
    stations, size = station_names(names), len(models.names)
    count = len(names) if named else 1
    if named and count * size**2 > MAX_TABLE_CELLS:
        raise named.error(f"these changeovers are past the limit of {MAX_TABLE_CELLS:,}")
    tables = [[[0.0] * size for _ in range(size)] for _ in range(count)]
    seen: dict[tuple[int | None, int, int], Cell] = {}
    for (station, before, after, cell), amount in sorted(
        zip(entries, amounts, strict=True), key=lambda each: bool(each[0][0])
    ):
        one, other = (models.position(each.name(), each.error) for each in (before, after))
        at = station_of(station, stations) if station else None
        if amount < 0:
            raise cell.error(f"a changeover cannot be negative, got {cell.text}")
        if seen.setdefault((at, one, other), cell) is not cell:
            raise cell.error(f"this changeover is given already, in cell {seen[at, one, other].address}")
        for table in tables if at is None else [tables[at]]:
            table[one][other] = amount
    given = {(one, other) for (_, one, other), cell in seen.items() if cell.text and one != other}
    if missing := size * (size - 1) - len(given):
        draft.notes.append(
            f"{missing} of the changeovers between two {models.what}s are not given, and count as 0."
        )
    return tables
