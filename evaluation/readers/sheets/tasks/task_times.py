"""Each task's time for each model."""

import re

from evaluation.limits import MAX_MODELS
from evaluation.readers.cells import Cell, Row
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.time_columns import model_of, name_models
from evaluation.readers.values.durations import Durations, is_duration
from evaluation.readers.values.entries import EVERY, TICKS
from evaluation.readers.values.names import Names, loose
from evaluation.readers.values.vocabulary import means_none


def _time(cell: Cell, column: Column, durations: Durations) -> float:
    if cell.merged == "down":
        raise cell.error("shares a merged time with the task above; give each task its own")
    skipped = means_none(cell.text) and cell.text.lower() != "nan"
    return 0.0 if skipped else durations.read(cell, column.heading.unit)


def _combined(times: list[float], times_are: str) -> float:
    count = sum(map(bool, times)) if times_are == "readings" else 1
    return float(f"{sum(times) / max(count, 1):.10g}")


def times_by_column(
    groups: list[list[Row]], roles: Roles, demanded: Names, durations: Durations
) -> tuple[list[str], list[list[float]]]:
    """The models' names and each task's times, from a column for each model."""
    columns = roles["times"]
    if roles.times_are == "workers":
        # Each worker's own time replaces the task's, so this one serves only for bounds.
        able = [[each for each in columns if is_duration(row[each.at])] for row, *_ in groups]
        return ["A"], [
            [min((_time(row[each.at], each, durations) for each in own), default=1)]
            for (row, *_), own in zip(groups, able, strict=True)
        ]
    for row, *_ in groups:
        cells = [row[column.at] for column in columns]
        if all(means_none(cell.text) and cell.text not in ("-", "\u2013") for cell in cells):
            raise cells[0].error("this task has no time; write 0 if it takes none")
    times = [[_time(rows[0][each.at], each, durations) for each in columns] for rows in groups]
    if roles.times_are != "models":
        for (row, *_), own in zip(groups, times, strict=True):
            if roles.times_are == "stations" and sum(map(bool, own)) > 1:
                raise row[columns[0].at].error("this task has times under several stations; give each a row")
        return ["A"], [[_combined(own, roles.times_are)] for own in times]
    ticked = [
        column
        for column in roles.free
        if column.is_ticks and (demanded.find(model_of(column)) is not None or column.heading.role == "model")
    ]
    if len(columns) == 1 and (users := _users_by_list(groups, roles)):
        models = list(dict.fromkeys(name for names in users for name in names))[: MAX_MODELS + 1]
        return models, [
            [time * (name in (names or models)) for name in models]
            for names, (time,) in zip(users, times, strict=True)
        ]
    if len(columns) > 1 or len(ticked) < 2:
        return name_models(columns, demanded), times
    roles.give("model", *ticked)
    return name_models(ticked, demanded), [
        [time * (rows[0][column.at].text.lower() in TICKS) for column in ticked]
        for rows, (time,) in zip(groups, times, strict=True)
    ]


def _users_by_list(groups: list[list[Row]], roles: Roles) -> list[list[str]] | None:
    """The models that need each task, from entries such as `All` and `A, B`. None named means all."""
    for column in roles.free:
        if column.heading.is_just("model"):
            lists = [re.split(r"\s*[,;]\s*", rows[0][column.at].name()) for rows in groups]
            marked = any(len(names) > 1 or names[0].lower() in EVERY for names in lists)
            users = [[name for name in names if name and name.lower() not in EVERY] for names in lists]
            if marked and len({name for names in users for name in names}) > 1:
                roles.give("model", column)
                return users
    return None


def times_by_row(
    groups: list[list[Row]], by_model: Column, column: Column, durations: Durations
) -> tuple[list[str], list[list[float]]]:
    """The models' names and each task's times, from a row for each task and model."""
    models: dict[str, str] = {}
    tables = []
    for rows in groups:
        times: dict[str, float] = {}
        for row in rows:
            cell = row[by_model.at]
            key = loose(cell.name())
            if not key or key in times or key == "all" or "," in key:
                raise cell.error("each row of a task needs one model, and each model one row")
            models.setdefault(key, cell.text)
            if len(models) > MAX_MODELS:
                raise cell.error(f"the list goes on past the limit of {MAX_MODELS} models")
            times[key] = _time(row[column.at], column, durations)
        tables.append(times)
    if by_model.heading.role == "trial":
        return ["A"], [[_combined(list(times.values()), "readings")] for times in tables]
    return list(models.values()), [[times.get(key, 0.0) for key in models] for times in tables]
