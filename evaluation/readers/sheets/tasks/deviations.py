"""How much each task's time varies: from a column of deviations, or from a study's repeated readings."""

import re
from dataclasses import replace
from math import sqrt
from statistics import fmean, stdev

from evaluation.readers.cells import Cell, Row
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.time_layouts import names_readings
from evaluation.readers.values.durations import Durations
from evaluation.readers.values.names import loose
from evaluation.readers.values.numbers import read_numbers
from evaluation.readers.values.vocabulary import means_none

Table = list[list[float]]
"""By task, then model."""


def read_deviations(
    roles: Roles,
    groups: list[list[Row]],
    models: list[str],
    times: Table,
    durations: Durations,
    decimal: str | None,
) -> tuple[Table, str, list[Column]] | None:
    """Each time's standard deviation, with the role and the columns that gave them; None if none do."""
    columns = roles["deviations"]
    if "deviations" not in roles.settled:
        spreads = [each for each in roles.free if each.heading.says("spread") and each.entries]
        # `Spread` or `Tolerance` may as well be a range, so it counts only if a flag names it.
        columns = [each for each in spreads if _kind(each) == 2 or not each.heading.says("vague")]
        columns = [each for each in columns if each.is_numeric or each.entries[0].text.endswith("%")]
        columns = min(
            ([each for each in columns if _kind(each) == kind] for kind in range(3)), key=lambda c: not c
        )
    if columns:
        return _from_columns(roles, columns, groups, models, times, durations, decimal), "deviations", columns
    if "deviations" in roles.settled or len(models) > 1:
        return None
    series = roles["times"] if roles["trial"] or roles.times_are == "readings" else _spare_readings(roles)
    if not series:
        return None
    readings = [
        _amounts(each, [row for rows in groups for row in rows], durations, decimal) for each in series
    ]
    table, first = [], 0
    for rows, (time,) in zip(groups, times, strict=True):
        own = [amount for column in readings for amount in column[first : first + len(rows)] if amount]
        # A standard time is the mean with a rating and allowances, which stretch the deviation too.
        table.append([stdev(own) * time / fmean(own) if len(own) > 1 else 0.0])
        first += len(rows)
    return table, "spread", series


def _spare_readings(roles: Roles) -> list[Column]:
    """A study's readings, where the time is taken from a column that was worked out from them."""
    numbered = [each for each in roles.free if each.is_numeric and re.search(r"\d", each.header)]
    series = [each for each in numbered if names_readings(re.sub(r"\d+", "", each.header).strip(" _#."))]
    return series if len(series) > 1 else []


def _kind(column: Column) -> int:
    """0 for standard deviations, 1 for variances, and 2 for deviations as a share of the time."""
    if column.heading.says("relative") or "%" in column.header + "".join(each.text for each in column.cells):
        return 2
    return int(column.heading.says("variance") or column.header.endswith(("²", "^2")))


def _from_columns(
    roles: Roles,
    columns: list[Column],
    groups: list[list[Row]],
    models: list[str],
    times: Table,
    durations: Durations,
    decimal: str | None,
) -> Table:
    by_row = roles["model"][0] if len(roles["model"]) == 1 and any(rows[1:] for rows in groups) else None
    table = []
    for model, column in zip(models, _by_model(columns, models), strict=True):
        rows = [
            next((row for row in rows if by_row and loose(row[by_row.at].text) == loose(model)), rows[0])
            for rows in groups
        ]
        if _kind(column) == 2:
            table.append(_shares(column, [row[column.at] for row in rows], decimal))
        else:
            table.append(_amounts(column, rows, durations, decimal, squared=_kind(column) == 1))
    relative = [_kind(column) == 2 for column in _by_model(columns, models)]
    return [
        [
            amount * (time if share else time > 0)
            for amount, time, share in zip(own, row, relative, strict=True)
        ]
        for own, row in zip(zip(*table, strict=True), times, strict=True)
    ]


def _by_model(columns: list[Column], models: list[str]) -> list[Column]:
    """Each model's column: the one that names it, or else the one in its place. One may serve for all."""

    def names(column: Column, model: str) -> bool:
        return bool(re.search(rf"(?<![^\W_]){re.escape(model)}(?![^\W_])", column.header, re.IGNORECASE))

    named = [
        min((each for each in columns if names(each, model)), key=lambda each: len(each.header), default=None)
        for model in models
    ]
    if len({*named} - {None}) == len(models):
        return [each for each in named if each]
    if len(columns) in (1, len(models)) and (len(models) == 1 or not any(named)):
        return columns * (len(models) // len(columns))
    raise columns[0].top.error(
        f"the columns of deviations do not match the models ({', '.join(models[:8])});"
        " give one for each, or one for all, and name them with --deviations"
    )


def _amounts(
    column: Column, rows: list[Row], durations: Durations, decimal: str | None, squared: bool = False
) -> list[float]:
    """In the unit of the task times; 0 where a cell is blank."""
    unit = column.heading.unit
    own = Durations([(cell, unit) for cell in column.cells], decimal)
    amounts = [0.0 if means_none(row[column.at].text) else own.read(row[column.at], unit) for row in rows]
    scale = own.unit / (durations.unit or 1) if own.unit else 1.0
    return [(sqrt(amount) if squared else amount) * scale for amount in amounts]


def _shares(column: Column, cells: list[Cell], decimal: str | None) -> list[float]:
    """From `8%`, or 0.08, or 8 where some of the column's numbers pass 1."""
    bare = [
        replace(cell, text="0" if means_none(cell.text) else cell.text.rstrip("% "), value=None)
        for cell in cells
    ]
    numbers = read_numbers(bare, decimal)
    marked = [cell.text.endswith("%") for cell in cells]
    if "%" in column.header and not any(marked) and 0 < max(numbers) <= 1:
        raise column.top.error("may hold percentages or fractions; write a % sign in each cell")
    for cell, number in zip(cells, numbers, strict=True):
        if number < 0:
            raise cell.error(f"a deviation cannot be negative, got {cell.text}")
    return [
        number / 100 if sign or max(numbers) > 1 else number
        for number, sign in zip(numbers, marked, strict=True)
    ]
