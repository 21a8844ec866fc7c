"""Putting a task list and the tables round it together."""

from pathlib import Path

from evaluation.errors import InputError, unknown
from evaluation.readers.cells import Table, filled
from evaluation.readers.draft import Draft, listed
from evaluation.readers.files.tables import read_tables
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets import table_kinds
from evaluation.readers.sheets.grid import Grid
from evaluation.readers.sheets.settings import read_settings
from evaluation.readers.sheets.side_tables.arcs import looks_like_arcs, read_arcs
from evaluation.readers.sheets.side_tables.changeovers import read_changeovers
from evaluation.readers.sheets.side_tables.current_stations import read_today
from evaluation.readers.sheets.side_tables.demands import Entry, demand_cells, match_demands, read_demands
from evaluation.readers.sheets.side_tables.rules import Rules
from evaluation.readers.sheets.stations import read_stations
from evaluation.readers.sheets.tasks.rows import SortedRows, check_size, sort_rows
from evaluation.readers.sheets.tasks.task_list import TaskList, read_task_list
from evaluation.readers.sheets.tasks.time_columns import model_of, share_in_header
from evaluation.readers.values.demand import demand_entries, model_names
from evaluation.readers.values.durations import is_duration

Others = dict[str | None, list[Table]]
"""The tables other than the task list, by kind."""


def read_sheets(tables: list[Table], options: ReadOptions, draft: Draft) -> None:
    ignored = [table_kinds.sheet_named(tables, name) for name in options.ignore or ()]
    kept = [table for table in tables if table not in ignored]
    chosen = table_kinds.task_table(kept, options.sheet)
    check_size(chosen)
    table, beside = table_kinds.split_off(chosen)
    others = _other_tables([each for each in kept if each is not chosen], options, draft)
    for kind, part in beside:
        others.setdefault(kind, []).append(part)
    whole = table_kinds.task_grid(table, options.header_row)
    rows = sort_rows(whole)
    grid = whole.with_rows(rows.tasks)
    _check_ignored(options, tables, grid, entries := _demand_table(others, options))
    left_out = model_names(options.ignore or [])
    entries = [entry for entry in entries if left_out.find(entry[0].text) is None]
    flagged = [name for name, _ in demand_entries(options.demand) if name] if options.demand else []
    demanded = model_names(flagged or [name.text for name, _ in entries if name.text])
    found = read_task_list(grid, options, demanded, bool(others.get("arcs")), draft)
    _sort_by_contents(others, found)
    _read_precedence(found, others, draft)
    if options.demand is None:
        _read_demand(found, entries or _demand_table(others, options), rows, options, draft)
    _read_line(found, others, rows, options, draft)
    for each in others.get(None, []) + others.get("note", []):
        if each.source.file != chosen.source.file and each.source.sheet is None:
            raise each.error("is not a table of demands, stations, changeovers, rules or precedence")
        draft.notes.append(f"Not used: {each.title}.")


def _other_tables(tables: list[Table], options: ReadOptions, draft: Draft) -> Others:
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
            others.setdefault(None if table.source.hidden else table_kinds.kind_of(table), []).append(table)
    return others


def _check_ignored(options: ReadOptions, tables: list[Table], grid: Grid, entries: list[Entry]) -> None:
    models = model_names([name.text for name, _ in entries])
    for name in options.ignore or ():
        if not (table_kinds.sheet_named(tables, name) or grid.find(name) or models.find(name) is not None):
            known = [each.header for each in grid.columns] + [each.source.sheet or "" for each in tables]
            raise InputError(unknown("column or sheet", name, filter(None, known)), "--ignore")


def _demand_table(others: Others, options: ReadOptions) -> list[Entry]:
    tables = others.get("demand", []) if options.demand is None else []
    if len(tables) > 1:
        raise tables[1].error(f"gives demands, and so does {tables[0].title}; leave one out with --ignore")
    return demand_cells(tables[0]) if tables else []


def _sort_by_contents(others: Others, found: TaskList) -> None:
    """Tables whose name and headers say nothing, by the tasks or models that they name."""
    models = model_names(found.models)
    for table in [each for each in others.get(None, ()) if not each.source.hidden]:
        named = [models.find(cell.text) for row in table.rows[:600] for cell in filled(row)]
        counts = (
            {named.count(model) for model in range(len(found.models))} if len(found.models) > 1 else set()
        )
        if looks_like_arcs(table, found.names):
            kind = "arcs"
        elif counts == {1} and "demand" not in others and len(named) <= 2 * len(found.models) + 5:
            kind = "demand"
        elif counts == {2} and len(table.rows) <= len(found.models) + 3:
            kind = "changeover"
        else:
            continue
        others[None].remove(table)
        others.setdefault(kind, []).append(table)


def _read_precedence(found: TaskList, others: Others, draft: Draft) -> None:
    for table in others.get("arcs", ()):
        read_arcs(table, found.precedence)
    after = found.precedence.after
    for at, (task, cells) in enumerate(zip(draft.data["tasks"], after, strict=True)):
        task["after"] = [found.names.names[before] for before in cells]
        for cell in list(cells.values())[:1]:
            draft.places[f"tasks[{at}].after"] = (cell.place, cell.source.file)
    if not any(after):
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
        for row, other in zip(rows.demand[1:], more, strict=True):
            if any(
                abs(a / sum(demands) - b / sum(other)) > 0.01 for a, b in zip(demands, other, strict=True)
            ):
                raise filled(row)[0].error("a second row gives other demands; keep one, or give --demand")
    elif all(shares):
        demands = [share or 0 for share in shares]
    else:
        draft.notes.append("No demand found, so the models count equally (--demand).")
        return
    for model, demand in zip(draft.data["models"], demands, strict=True):
        model["demand"] = demand


def _read_line(found: TaskList, others: Others, rows: SortedRows, options: ReadOptions, draft: Draft) -> None:
    """Settings, stations, today's assignment, rules and changeovers."""
    durations, data = found.durations, draft.data
    rest = read_settings(rows.settings, durations, options.decimal, draft)
    rows.left_out[:0] = [row for row in rest if row not in rows.demand and any(map(is_duration, row))]
    if labels := [f"row {cell.row} ({cell.text[:30]!r})" for cell, *_ in map(filled, rows.left_out)]:
        draft.notes.append(f"Not tasks: {listed(labels, 6)}.")
    for table in others.get("settings", ()):
        rest = read_settings(table.rows, durations, options.decimal, draft)
        if unused := [repr(cells[0].text[:30]) for row in rest[1:] if len(cells := filled(row)) > 1]:
            draft.notes.append(f"Not used in {table.title}: {listed(unused)}.")
    for table in others.get("station", ()):
        read_stations(table, durations, options.decimal, draft)
    stations = read_today(found, others.get("today", []), draft)
    rules = Rules(found, stations, draft)
    rules.read_columns()
    for table in others.get("rule", ()):
        read_settings(rules.read_table(table), durations, options.decimal, draft)
    for table in others.get("changeover", ()):
        if options.stations and "stations" not in data and "takt" not in data:
            data["stations"] = [{"name": name} for name in stations.names[: options.stations]]
        read_changeovers(table, table_kinds.name_of(table), durations, options.decimal, draft)
