"""Putting a task list and the tables round it together."""

import re
from dataclasses import replace
from pathlib import Path

from evaluation.errors import InputError, unknown
from evaluation.readers.cells import Table, filled
from evaluation.readers.choices import Choice, ShownColumn, offer
from evaluation.readers.draft import Draft, listed
from evaluation.readers.files.tables import read_tables
from evaluation.readers.files.text import File
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets import table_kinds
from evaluation.readers.sheets.grid import Grid
from evaluation.readers.sheets.settings import read_settings
from evaluation.readers.sheets.side_tables.arcs import entries_of, looks_like_arcs, read_arcs
from evaluation.readers.sheets.side_tables.changeovers import read_changeovers
from evaluation.readers.sheets.side_tables.current_stations import read_current_stations
from evaluation.readers.sheets.side_tables.demands import Entry, demand_cells, match_demands, read_demands
from evaluation.readers.sheets.side_tables.resources import (
    limits_among,
    read_measures,
    read_tools,
    stated_measures,
)
from evaluation.readers.sheets.side_tables.rules import Rules
from evaluation.readers.sheets.side_tables.setups import read_setups
from evaluation.readers.sheets.side_tables.workers import Workers, worker_cells
from evaluation.readers.sheets.station_times import as_station_times, station_roles
from evaluation.readers.sheets.stations import read_stations
from evaluation.readers.sheets.tasks.evidence import Known, read_roles
from evaluation.readers.sheets.tasks.model_sheets import joined
from evaluation.readers.sheets.tasks.plant_columns import read_split
from evaluation.readers.sheets.tasks.rows import SortedRows, check_size
from evaluation.readers.sheets.tasks.spare_rows import without_spare_rows
from evaluation.readers.sheets.tasks.task_list import TaskList, read_task_list
from evaluation.readers.sheets.tasks.time_columns import model_of, share_in_header
from evaluation.readers.sheets.tasks.turning import task_grids
from evaluation.readers.values.demand import demand_entries, model_names
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.names import Names, loose
from evaluation.readers.values.vocabulary import heading, model_key

Others = dict[str | None, list[Table]]
"""The tables other than the task list, by kind."""


def read_sheets(tables: list[Table], options: ReadOptions, draft: Draft) -> None:
    """Fill `draft` from a file's tables. A fault in a sheet that could be left out says so."""
    ignored = [table_kinds.sheet_named(tables, name) for name in options.ignore or ()]
    kept = [table for table in tables if table not in ignored]
    for table in (each for each in kept if each.source.strays and not each.source.hidden):
        draft.notes.append(f"Left out, far from the rest of {table.title}: {listed(table.source.strays)}.")
    lists = table_kinds.task_tables(kept, options.sheet)
    side = [each for each in kept if each not in lists]
    try:
        _read(lists, side, [each.source.sheet or "" for each in tables], options, draft)
    except InputError as error:
        blamed = [each for each in side if (error.place or "").startswith(each.title)]
        choices = [Choice(f"leave out {each.title}", {"ignore": [each.source.sheet]}) for each in blamed]
        raise offer(error, *choices, *table_kinds.sheet_choices(lists)) from None


def task_columns(path: File, options: ReadOptions) -> list[ShownColumn]:
    """The columns of a file's task list, whether or not they can be read, for a user to give them roles."""
    table = table_kinds.task_tables(read_tables(path, options.encoding), options.sheet)[0]
    return task_grids(table, options.header_row, options.times_are == "tasks")[0][0].shown()


def _read(
    lists: list[Table], side: list[Table], sheets: list[str], options: ReadOptions, draft: Draft
) -> None:
    for table in lists:
        check_size(table)
    others = _other_tables(side, lists[0], options, draft)
    sequenced = station_roles(lists[0], options)
    split = [] if sequenced else [table_kinds.split_off(table) for table in lists]
    for kind, part in split[0][1] if split else ():
        others.setdefault(kind, []).append(part)
    entries = _demand_table(others, options)
    left_out = model_names(options.ignore or [])
    known = sheets + [name.text for name, _ in entries]
    entries = [entry for entry in entries if left_out.find(entry[0].text) is None]
    if options.sheet and len(own := [each for each in entries if _names_sheet(each[0].text, lists)]) == len(
        lists
    ):
        entries = own
    flagged = [name for name, _ in demand_entries(options.demand) if name] if options.demand else []
    demanded = model_names(flagged or [name.text for name, _ in entries if name.text])
    arcs = {entry for table in others.get("arcs", ()) for entry in entries_of(table)}
    for at, table in enumerate(others.get("settings", ())):
        others["settings"][at], limits = limits_among(table, lists[0])
        others.setdefault("measure", []).extend([limits] * bool(limits.rows))
    measures = stated_measures(others.get("measure", []), [*others.get("settings", ())], options)
    named = [cell.text for table in others.get("worker", ()) for cell in worker_cells(table)]
    workers = Names(list(dict.fromkeys(named)), "worker")
    readings = []
    for table, _ in split:
        grids = task_grids(table, options.header_row, options.times_are == "tasks")
        roles = read_roles(grids, options, Known(demanded, measures, workers, arcs))
        readings.append(without_spare_rows(roles, bool(arcs), options.demand is not None))
    roles = sequenced or (joined(readings, options, demanded) if readings[1:] else readings[0])
    _check_ignored(options, known, roles.grid)
    found = read_task_list(roles, options, demanded, draft)
    _sort_by_contents(others, found, workers)
    if not sequenced:
        _read_precedence(found, others, options, draft)
    if options.demand is None:
        _read_demand(found, entries or _demand_table(others, options), roles.rows, options, draft)
    stations = _read_line(found, others, roles.rows, options, draft)
    if not sequenced:
        read_measures(found, others.pop("measure", []), measures, options.decimal, draft)
        read_split(found, draft)
        read_tools(found, others.pop("tool", []), stations, options.decimal, draft)
        Workers(found, stations, options, draft).read(others.pop("worker", []))
    if sequenced:
        as_station_times(found, options.decimal, draft)
    unused = (None, "note", "measure", "tool", "worker", *["arcs"] * bool(sequenced))
    for each in (table for kind in unused for table in others.get(kind, ())):
        if each.source.file != lists[0].source.file and each.source.sheet is None:
            raise each.error(
                "is not a table of demands, stations, workers, tools, limits, setups, rules or precedence"
            )
        draft.notes.append(f"Not used: {each.title}.")


def _names_sheet(model: str, lists: list[Table]) -> bool:
    sheets = " ".join(table.source.sheet or "" for table in lists).replace("_", " ")
    return f" {model_key(model)} ".casefold() in f" {sheets} ".casefold()


def _other_tables(tables: list[Table], tasks: Table, options: ReadOptions, draft: Draft) -> Others:
    others: Others = {}
    if options.precedence is not None:
        if sheet := table_kinds.sheet_named(tables, options.precedence):
            tables = [table for table in tables if table is not sheet]
        else:
            read = [
                each for each in read_tables(options.precedence, options.encoding, draft.notes) if each.rows
            ]
            sheet = next(
                (each for each in read if table_kinds.kind_of(each) == "arcs"), read[0] if read else None
            )
        others["arcs"] = [sheet] if sheet else []
    for path in options.also or ():
        tables = tables + read_tables(Path(path), options.encoding, draft.notes)
    for table in tables:
        if table.rows:
            kind = None if table.source.hidden else table_kinds.kind_beside(table, tasks, bool(options.sheet))
            others.setdefault(kind, []).append(table)
    return others


def _check_ignored(options: ReadOptions, known: list[str], grid: Grid) -> None:
    names = model_names(known)
    for name in options.ignore or ():
        if not (grid.find(name) or names.find(name) is not None or re.fullmatch(r"row\d+", loose(name))):
            headers = [each.header for each in grid.columns]
            raise InputError(unknown("column or sheet", name, filter(None, headers + known)), "--ignore")


def _demand_table(others: Others, options: ReadOptions) -> list[Entry]:
    tables = others.get("demand", []) if options.demand is None else []
    if len(tables) > 1:
        error = tables[1].error(f"gives demands, and so does {tables[0].title}")
        raise offer(error, Choice(f"leave out {tables[0].title}", {"ignore": [tables[0].source.sheet or ""]}))
    return demand_cells(tables[0]) if tables else []


def _sort_by_contents(others: Others, found: TaskList, workers: Names) -> None:
    """Tables whose name and headers say nothing, by the tasks, models or workers that they name."""
    models = model_names(found.models)
    for table in [each for each in others.get(None, ()) if not each.source.hidden]:
        named = [models.find(cell.text) for row in table.rows[:600] for cell in filled(row)]
        counts = (
            {named.count(model) for model in range(len(found.models))} if len(found.models) > 1 else set()
        )
        edges = (
            cell.text for cell in (*table.rows[0], *(row[0] for row in table.rows)) if not is_duration(cell)
        )
        staffed = len({workers.find(text) for text in edges} - {None}) > 1
        if staffed or (
            worker_cells(table) and not any(heading(cell.text).is_just("task") for cell in table.rows[0])
        ):
            kind = "worker"
        elif looks_like_arcs(table, found.names):
            kind = "arcs"
        elif counts == {1} and "demand" not in others and len(named) <= 2 * len(found.models) + 5:
            kind = "demand"
        elif counts == {2} and len(table.rows) <= len(found.models) + 3:
            kind = "changeover"
        else:
            continue
        others[None].remove(table)
        others.setdefault(kind, []).append(table)


def _read_precedence(found: TaskList, others: Others, options: ReadOptions, draft: Draft) -> None:
    for table in others.get("arcs", ()):
        read_arcs(table, found.precedence, options.arc_order)
    after = found.precedence.after
    for at, (task, cells) in enumerate(zip(draft.data["tasks"], after, strict=True)):
        task["after"] = [found.names.names[before] for before in cells]
        for cell in list(cells.values())[:1]:
            draft.places[f"tasks[{at}].after"] = (cell.place, cell.source.file)
    arcs = [(before, task) for task, cells in enumerate(after) for before in cells]
    if len(arcs) > 2 and all(before > task for before, task in arcs):
        draft.notes.append(
            "Every task comes after tasks that stand below it; check which way the lists point."
        )
    if not arcs:
        draft.notes.append("No precedence found: tasks may go in any order (--predecessors, --precedence).")


def _read_demand(
    found: TaskList, entries: list[Entry], rows: SortedRows, options: ReadOptions, draft: Draft
) -> None:
    columns = found.roles["model"] or found.roles["times"]
    shares = [share_in_header(column) for column in columns]
    if entries:
        if options.times:
            unchosen = model_names([model_of(each) for each in found.roles.free if each.header])
            entries = [entry for entry in entries if unchosen.find(entry[0].text) is None] or entries
        demands = match_demands(entries, found.models, options.decimal)
    elif len(found.models) == 1:
        return
    elif rows.demand and len(columns) == len(found.models):
        demands, *more = (
            read_demands([row[each.at] for each in columns], options.decimal) for row in rows.demand
        )
        draft.notes.append(f"The demands start in {rows.demand[0][columns[0].at].place}.")
        for row, other in zip(rows.demand[1:], more, strict=True):
            if any(
                abs(a / sum(demands) - b / sum(other)) > 0.01 for a, b in zip(demands, other, strict=True)
            ):
                raise filled(row)[0].error("a second row gives other demands; keep one")
    elif all(shares):
        demands = [share or 0 for share in shares]
    else:
        draft.notes.append("No demand found, so the models count equally (--demand).")
        return
    for model, demand in zip(draft.data["models"], demands, strict=True):
        model["demand"] = demand


def _read_line(
    found: TaskList, others: Others, rows: SortedRows, options: ReadOptions, draft: Draft
) -> Names:
    """Settings, stations, today's assignment, rules and changeovers. Returns the stations' labels."""
    durations, data = found.durations, draft.data
    rest = read_settings(rows.settings, durations, options.decimal, draft)
    rows.left_out[:0] = [row for row in rest if row not in rows.demand and any(map(is_duration, row))]
    if labels := [
        f"row {cell.row} ({cell.text[:30]!r})"
        for cell, *_ in map(filled, sorted(rows.left_out, key=lambda row: row[0].row))
    ]:
        draft.notes.append(f"Not tasks: {listed(labels, 6)}.")
    for table in others.get("settings", ()):
        rest = read_settings(table.rows, durations, options.decimal, draft)
        if unused := [repr(cells[0].text[:30]) for row in rest[1:] if len(cells := filled(row)) > 1]:
            draft.notes.append(f"Not used in {table.title}: {listed(unused)}.")
    roles = found.roles
    failures = [each for each in roles.free if each.heading.says("buffer", "mtbf", "mttr")]
    if failures and roles["current"] and not roles["id"]:
        roles.give("station fields", *failures)
        columns = ([replace(each.top, text=each.header), *each.cells] for each in roles["current"] + failures)
        others.setdefault("station", []).append(
            replace(roles.grid.table, rows=[*map(list, zip(*columns, strict=True))])
        )
    for table in others.get("station", ()):
        read_stations(table, found, options.decimal, draft)
    stations = read_current_stations(found, others.get("current", []), draft)
    rules = Rules(found, stations, draft)
    rules.read_columns()
    for table in others.get("rule", ()):
        read_settings(rules.read_table(table), durations, options.decimal, draft)
    for table in others.get("changeover", ()):
        if read_setups(table, table_kinds.name_of(table), found, draft):
            continue
        if options.stations and "stations" not in data and "takt" not in data:
            data["stations"] = [{"name": name} for name in stations.names[: options.stations]]
        read_changeovers(table, table_kinds.name_of(table), durations, options.decimal, draft)
    return stations
