"""Changeovers between models: a matrix, or a row for each pair; for every station, or for each."""

from evaluation.limits import MAX_TABLE_CELLS
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.demand import model_names
from evaluation.readers.draft import Draft
from evaluation.readers.durations import Durations
from evaluation.readers.grid import grid_under, header_roles
from evaluation.readers.names import Names, station_names
from evaluation.readers.numbers import Numbers
from evaluation.readers.sheets.stations import station_of
from evaluation.readers.vocabulary import heading, means_none

Entry = tuple[Cell | None, Cell, Cell, Cell]
"""The station if one is named, the model before, the model after, and the amount."""


def read_changeovers(
    table: Table, name: str, durations: Durations, decimal: str | None, draft: Draft
) -> None:
    """`name` is that of the sheet or file. Where it or a header says time, the amounts load the operator."""
    models = model_names(draft.names("models"))
    start = next(
        (
            at
            for at, row in enumerate(table.rows)
            if sum(models.find(cell.text) is not None for cell in row) > 1
        ),
        None,
    )
    listed = next(
        (
            at
            for at, row in enumerate(table.rows[:20])
            if {"from", "to"} <= _meanings(row) and len(header_roles(row)) > 1
        ),
        None,
    )
    if listed is not None and (start is None or listed < start) and not _is_matrix(table.rows, start, models):
        parts = _by_pair(table, listed)
    elif start is not None:
        parts = [
            (
                " ".join(
                    cell.text
                    for row in table.rows[: start + 1]
                    for cell in filled(row)
                    if models.find(cell.text) is None
                ),
                _by_matrix(table.rows[start:], models),
            )
        ]
    else:
        raise table.error(
            "expected a matrix with the models' names, or the columns From, To and Cost or Time"
        )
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
        draft.data[field] = _tables(entries, amounts, models, draft)
        meaning = "times, which load the operator" if timed else "costs, which do not load the operator"
        where = "each station's own" if any(entry[0] for entry in entries) else "the same at every station"
        draft.notes.append(f"Read changeover {meaning}, from {table.title}: {where}.")


def _meanings(row: Row) -> set[str]:
    return {meaning for cell in filled(row) for meaning in heading(cell.text).meanings}


def _is_matrix(rows: list[Row], start: int | None, models: Names) -> bool:
    """Whether the first row with two models holds no amount, as a row of headers."""
    return (
        start is not None
        and not any(cell.text[0].isdigit() and models.find(cell.text) is None for cell in filled(rows[start]))
        and all(sum(models.find(cell.text) is not None for cell in row) < 2 for row in rows[start + 1 :])
    )


def _by_pair(table: Table, start: int) -> list[tuple[str, list[Entry]]]:
    grid = grid_under(table, start)
    before, after = (
        next(each for each in grid.columns if each.heading.says(word)) for word in ("from", "to")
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


def _tables(
    entries: list[Entry], amounts: list[float], models: Names, draft: Draft
) -> list[list[list[float]]]:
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
        draft.notes.append(f"{missing} of the changeovers between two models are not given, and count as 0.")
    return tables
