"""Each model's time at each station: a line that is balanced already, and only sequenced."""

import re
from dataclasses import replace

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.grid import grid_under
from evaluation.readers.sheets.stations import STATION_FIELDS, field_of, read_field
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.rows import SortedRows
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.sheets.tasks.time_columns import model_of
from evaluation.readers.values.durations import is_duration, rough_amount
from evaluation.readers.values.names import loose
from evaluation.readers.values.vocabulary import Heading, heading, is_station

_OF_TASKS = ("task", "id", "number", "predecessor", "successor")
_ASIDE = (
    "total",
    "mean",
    "extreme",
    "note",
    "description",
    "takt",
    "cost",
    "spread",
    "other",
    *STATION_FIELDS,
)


def station_rows(table: Table, any_names: bool = False) -> list[Row]:
    """The table with the models along the top and a row for each station; empty if it is no such table.

    Stations with names of their own need a header Station, or demands for the models, or `any_names`.
    """
    rows = [row for row in table.rows[:3000] if len(filled(row)) > 2 or (filled(row)[1:] and not row[0].text)]
    used = [at for at in range(len(rows[0]) if rows else 0) if any(row[at].text for row in rows)]
    if len(rows) < 3:
        return []
    if sum(is_station(cell.text) for cell in rows[0][:50]) > 1:
        words = [heading(cell.text) for cell in rows[0]]
        models = [at for at in used if words[at].is_just("model")][:1]
        used = models + [
            at for at in used if not (models and (at in models or words[at].is_just("id", "number")))
        ]
    rows = [[row[at] for at in used] for row in rows]
    rows = _pivoted(rows) or rows
    text = rows[0][0].text
    corner = heading(text)
    if corner.says("task") or is_station(text):
        return []
    known = corner.says("model", "station") and "typ" not in text.lower()
    for turned, block in enumerate((rows, [list(column) for column in zip(*rows, strict=True)])):
        stations = _stations(block)
        demand = any(_is_demand(row[0].text) for row in block)
        if all(map(is_station, stations)):
            spelt = all(heading(each).says("station") for each in stations)
            clear = known or demand or (not text and spelt) or (turned and any_names)
        elif not known:
            clear = False
        elif turned:
            clear = corner.is_just("model") and (any_names or demand) and not are_tasks(stations)
        else:
            clear = corner.is_just("station") and not corner.says("model")
        if stations and clear:
            return block
    return []


def are_tasks(labels: list[str]) -> bool:
    """`Task 1` or `T1`. In a plant, `OP10` is as often a station."""
    return all(
        (heading(each).says("task") and not re.match(r"(?i)op\W*\d", each))
        or re.fullmatch(r"[Tt]\W*\d+", each)
        for each in labels
    )


def _stations(block: list[Row]) -> list[str]:
    """The labels down the side, if each is given once and has times under two or more models' names."""
    heads = [heading(cell.text) for cell in block[0][1:]]
    models = [at for at, each in enumerate(heads, 1) if each.rest and not _is_aside(each)]
    body = [row for row in block[1:] if not _is_demand(row[0].text) and not _is_aside(heading(row[0].text))]
    labels = [row[0].text for row in body]
    words = heads + [heading(each) for each in labels]
    of_tasks = any(each.is_just(*_OF_TASKS) and not each.guessed for each in words)
    of_tasks |= any(each.is_just("time") for each in words) or any(
        each.says("predecessor", "task") for each in heads
    )
    dense = sum(is_duration(row[at]) for row in body for at in models) > 0.6 * len(models) * len(body)
    # Models' columns agree in having a unit of time, and roughly in their size.
    sizes = [size for at in models if (size := sum(rough_amount(row[at]) for row in body))] or [1]
    dense &= len({bool(heads[at - 1].unit) for at in models}) == 1 and max(sizes) < 6 * min(sizes)
    across = all(is_station(cell.text) for cell in block[0][1:3])
    return (
        labels
        if dense and len(models) > 1 < len(set(labels)) == len(labels) and not (of_tasks or across)
        else []
    )


def _pivoted(rows: list[Row]) -> list[Row] | None:
    """From a row for each model and station."""
    at = {heading(cell.text).role: at for at, cell in enumerate(rows[0]) if not heading(cell.text).unknown}
    if len(rows[0]) != 3 or at.keys() != {"model", "station", "time"}:
        return None
    times = {(row[at["station"]].text, row[at["model"]].text): row[at["time"]] for row in rows[1:]}
    stations, models = (
        {row[at[role]].text: row[at[role]] for row in rows[1:]} for role in ("station", "model")
    )
    if len(times) < len(rows) - 1:
        return None
    header = rows[0][at["time"]].text
    top = [rows[0][at["station"]], *(replace(cell, text=f"{name} {header}") for name, cell in models.items())]
    blank = Cell(top[0].source, top[0].row, top[0].column)
    return [
        top,
        *([cell, *(times.get((name, model), blank) for model in models)] for name, cell in stations.items()),
    ]


def _is_aside(words: Heading) -> bool:
    """Whether a label is known to be neither a model's nor a station's."""
    return words.is_just(*_ASIDE) or words.says("buffer", "mtbf", "mttr")


def _is_demand(label: str) -> bool:
    return heading(label).role in ("demand", "share") and len(heading(label).unknown) < 2


def station_roles(table: Table, options: ReadOptions) -> Roles | None:
    """The table as a list whose tasks are stations, for `as_station_times`. None for a task list."""
    other = options.times_are and (options.times or options.times_are != "stations")
    if options.id or options.header_row is not None or other:
        return None
    if not (block := station_rows(table, options.times_are == "stations")):
        if options.times is None and station_rows(table, True):
            raise offer(
                table.error("may have a row for each model, where a task list has one for each task"),
                Choice("read its columns as stations", {"times_are": "stations"}),
                Choice("read them as tasks", {"times_are": "tasks"}),
                Choice("read its rows as tasks", {"id": f"${filled(table.rows[-1])[0].letter}"}),
            )
        return None
    grid = grid_under(replace(table, rows=block), 0)
    ignored = {loose(each) for each in options.ignore or ()}
    rows = SortedRows(settings=[row for row in table.rows if len(filled(row)) < 3])
    for row in grid.rows:
        aside = _is_aside(heading(row[0].text)) or loose(row[0].text) in ignored
        (rows.left_out if aside else rows.demand if _is_demand(row[0].text) else rows.tasks).append(row)
    grid = grid.with_rows(rows.tasks)
    times = [each for each in grid.columns[1:] if model_of(each) and not _is_aside(each.heading)]
    times = [grid.named(name, "--times") for name in options.times or ()] or times
    times = [each for each in times if loose(model_of(each)) not in ignored]
    columns = {"id": grid.columns[:1], "times": times, "station fields": list(filter(field_of, grid.columns))}
    return Roles(grid, rows, columns, {"id", "times"}, row_is="station")


def as_station_times(found: TaskList, decimal: str | None, draft: Draft) -> None:
    """Turn the tasks that stand for stations into `station_times`."""
    tasks = draft.data.pop("tasks")
    stations = draft.data.get("stations") or [{}] * len(tasks)
    names = [loose(each["name"]) for each in tasks]
    given = [loose(each.get("name", "")) for each in stations]
    if len(stations) != len(tasks) or (set(given) & set(names) and given != names):
        raise InputError("lists other stations beside the times than in them")
    draft.data["stations"] = [own | {"name": each["name"]} for own, each in zip(stations, tasks, strict=True)]
    for column in found.roles["station fields"]:
        field, amounts = field_of(column), read_field(column, found.durations, decimal)
        for at, cell in enumerate(column.cells):
            if cell in amounts:
                draft.data["stations"][at][field] = amounts[cell]
                draft.places[f"stations[{at}].{field}"] = (cell.place, cell.source.file)
    draft.data["station_times"] = [list(row) for row in zip(*(each["times"] for each in tasks), strict=True)]
    draft.notes.append(
        "The times are per station, so the line is only sequenced. For a task list, give --id-column."
    )
