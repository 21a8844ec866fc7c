"""What each sheet, or each table on a sheet, is for."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from evaluation.errors import InputError, unknown
from evaluation.readers.cells import Row, Table, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import listed
from evaluation.readers.sheets.grid import header_roles
from evaluation.readers.sheets.settings import setting_named
from evaluation.readers.sheets.side_tables.arcs import looks_like_arcs
from evaluation.readers.sheets.station_times import station_rows
from evaluation.readers.sheets.tasks.model_sheets import model_sheets
from evaluation.readers.sheets.tasks.turning import task_grids
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.names import Names, loose
from evaluation.readers.values.vocabulary import heading, model_key

_BY_NAME = {
    "note": "note",
    "changeover": "changeover",
    "predecessor": "arcs",
    "successor": "arcs",
    "arcs": "arcs",
    "rule": "rule",
    "demand": "demand",
    "share": "demand",
    "model": "demand",
    "station": "station",
    "settings": "settings",
}
_PAIR = re.compile(r"\(?\w+ ?([,;.]|-?>|→|-) ?\w+\)?")
_OF_STATIONS = {"length", "available", "stoppage"}
_PLANT = {"worker": ("worker", "skill", "own"), "tool": ("tool",), "measure": ("measure", "limit")}
"""The senses of a sheet's name that make it a table of each kind."""
_BESIDE = {
    "worker": ("skill", "pace", "factor", "rate", "absent", "post", "fixed"),
    "tool": ("cost", "available", "installed"),
    "measure": ("limit", "extreme"),
    "station": ("buffer", "mtbf", "mttr", "limit", "tool", "installed"),
}
"""By the first header of a table, the headers that show it to be of that kind."""
_IDS = {"task", "id", "number", "description"}


def name_of(table: Table) -> str:
    """A table's sheet name, or else its file's."""
    return table.source.sheet or Path(table.source.file or "").stem


def kind_of(table: Table) -> str | None:
    """By its headers, or else its name."""
    words = heading(name_of(table))
    by_name = next((kind for meaning, kind in _BY_NAME.items() if words.says(meaning)), None)
    if by_name in ("note", "changeover"):
        return by_name
    if not (by_name or words.unknown or _kind_by_contents(table) == "settings"):
        by_name = next((kind for kind, senses in _PLANT.items() if words.says(*senses)), None)
    if by_name == "worker":
        return by_name
    kind = by_name if by_name == "rule" else _kind_by_contents(table) or by_name
    return by_name if by_name == "arcs" and kind == "changeover" else kind


def kind_beside(table: Table, tasks: Table, chosen: bool) -> str | None:
    """As `kind_of`. A name that only hints at a kind counts if the table also fits it, or the task list.

    Where the user has `chosen` the task sheet, any name is only a hint.
    """
    kind, words = kind_of(table), heading(name_of(table))
    if kind in (None, "note", "worker", "tool") or not table.source.sheet:
        return kind
    meanings = words.meanings - {"filler"} - ({"time", "cost", "task"} if kind == "changeover" else set())
    plain = not words.unknown and len(meanings) == 1 and not words.says("model", "arcs", "measure", "limit")
    plain &= not (chosen and kind in ("changeover", "rule"))
    measured = kind == "station" and any(header_roles(row) & _OF_STATIONS for row in table.rows[:12])
    if kind == _kind_by_contents(table) or (plain and (measured or _rank(table, []) < 4)):
        return kind
    known = {loose(model_key(cell.text)) for row in tasks.rows[:300] for cell in filled(row)[:50]}
    cells = [cell for row in table.rows[:50] for cell in filled(row)[:50]]
    named = [
        cell
        for cell in cells
        if known & {loose(model_key(each)) for each in (cell.text, *re.split(r"\W+", cell.text))}
    ]
    roles = {each.role for cell in cells if not (each := heading(cell.text)).unknown}
    fits = {
        "arcs": 2 * len(named) > len(cells),
        "changeover": len(named) > 3,
        "demand": not roles & {"task", "time"} and any(not is_duration(cell) for cell in named),
        "measure": bool(named),
        "rule": bool(roles & {"fixed", "barred", "together", "apart", "load"}),
        "station": "task" not in roles and ("station" in roles or len(cells) == len(table.rows)),
    }
    return kind if fits.get(str(kind), True) and _rank(table, []) < 4 else None


def _kind_by_contents(table: Table) -> str | None:
    if kind := next(filter(None, map(_kind_by_headers, table.rows[:12])), None):
        return kind
    labels = [cells[0] for row in table.rows[:40] if len(cells := filled(row)) > 1]
    settings = sum(setting_named(cell.text) is not None for cell in labels)
    return "settings" if labels and 2 * settings >= len(labels) else None


def _kind_by_headers(row: Row) -> str | None:
    if not 1 < len(filled(row)) < 1000 or any(map(is_duration, row)):
        return None
    roles = header_roles(row)
    words = [heading(cell.text) for cell in filled(row)]
    is_numbered = words[0].is_just("id", "number") and not words[0].says(*_BESIDE) and len(words) > 2
    first, *rest = words[is_numbered:]
    for kind, senses in _BESIDE.items() if not roles & {"task", "predecessor"} else ():
        if first.says_just(kind) and any(each.says(*senses) for each in rest):
            return kind
    if "rule" in roles and roles & {"task", "station"}:
        return "rule"
    if "model" in roles and roles & {"demand", "share"} and "task" not in roles:
        return "demand"
    if "station" in roles and roles & _OF_STATIONS and "task" not in roles:
        return "station"
    if all(any(each.says(word) for each in words) for word in ("from", "to")):
        return "changeover" if roles & {"cost", "time", "changeover", "model"} or len(words) > 3 else "arcs"
    links = {"predecessor", "successor"}
    only_links = roles & links and roles <= _IDS | links | {"note"} and all(each.role for each in words)
    if only_links or {"before", "after"} <= roles:
        return "arcs"
    return "current" if roles == {"task", "station"} and len(words) == 2 else None


def sheet_named(tables: list[Table], name: str) -> Table | None:
    """The table on the sheet of that name, loosely matched."""
    return next(
        (each for each in tables if each.source.sheet and loose(each.source.sheet) == loose(name)), None
    )


def task_tables(tables: list[Table], name: str | None) -> list[Table]:
    """The sheet that looks most like a task list, or one for each model, unless `name` lists them."""
    if name is not None:
        names = [name] if sheet_named(tables, name) else name.split(",")
        for each in names:
            if not sheet_named(tables, each):
                raise InputError(
                    unknown("sheet", each, [one.source.sheet or "" for one in tables]), "--sheet"
                )
        return [table for table in tables if any(table is sheet_named(tables, each) for each in names)]
    shown = [table for table in tables if table.rows and not table.source.hidden]
    if len(shown) < 2:
        if not shown:
            raise InputError("is empty")
        return shown
    ranks = {table: _rank(table, shown) * (0.3 if kind_of(table) in _PLANT else 1) for table in shown}
    best = [table for table in shown if ranks[table] == max(ranks.values())]
    if sheets := model_sheets(best, [table for table in shown if ranks[table] > 2], max(ranks.values()) > 2):
        return sheets
    if len(best) > 1 or not ranks[best[0]]:
        error = InputError(
            f"cannot tell which of {listed([table.title for table in best])} holds the task list"
        )
        raise offer(error, *sheet_choices(best))
    return best


def sheet_choices(tables: list[Table]) -> list[Choice]:
    """Of several sheets, each of the first alone, or all as models."""
    alone = [Choice(f"read {each.title} alone", {"sheet": each.source.sheet}) for each in tables[:5]]
    return (
        [*alone, Choice("join them as models", {"sheet": ",".join(map(name_of, tables))})]
        if alone[1:]
        else []
    )


def _rank(table: Table, tables: list[Table]) -> float:
    if station_rows(table):
        return 0.5
    grid = task_grids(table, None)[0][0]
    roles = {column.heading.role for column in grid.columns if not column.heading.says("from", "to")}
    links = grid.having("predecessor", "successor")
    numeric = [each for each in grid.columns if each.is_numeric and (each.header or not links)]
    if len(grid.columns) < 2 or all(each in links or each.heading.role in _IDS for each in numeric):
        return 0
    called = 2 * heading(name_of(table)).is_just("task")
    if roles & _IDS and ("time" in roles or links) and (roles & {"task", "id"} or links):
        return 4 + bool(links) + called
    # "Model X" names a model's task list as readily as a table of demands.
    if roles & _IDS and "time" in roles and kind_of(table) == "demand" and not _kind_by_contents(table):
        return 0 if roles & {"model", "demand", "share"} else 3
    if kind_of(table) and not called:
        return 0
    if "task" in roles:
        return 3 + called
    for other in tables:
        ids = [row[0].text for row in other.rows]
        if other is not table and len(set(ids)) == len(ids) and looks_like_arcs(table, Names(ids, "task")):
            return 0
    return (
        1
        + (len(grid.rows) > 3) * (1 if sum(bool(each.entries) for each in grid.columns) > 2 else 0.5)
        + called
    )


def split_off(table: Table) -> tuple[Table, list[tuple[str, Table]]]:
    """A task list, and the small tables that stand beside, under or over it on its sheet."""
    rows, others = table.rows, []
    for gap in reversed(range(2, len(rows[0]) if rows else 0)):
        if len(rows[0]) - gap <= 5 and not any(filled([row[gap]]) for row in rows):
            beside = _part(table, [row[gap + 1 :] for row in rows])
            kind = _kind_by_contents(beside)
            if kind not in (None, "current") and not any(
                "time" in header_roles(row) for row in beside.rows[:1]
            ):
                others.append((kind, beside))
                rows = [row[:gap] for row in rows]
    for at in reversed(range(2, len(rows[0]) if rows else 0)):
        top, *pairs = filled(row[at] for row in rows[:200]) or [rows[0][at]]
        if heading(top.text).says("arcs") and pairs[2:] and all(_PAIR.fullmatch(cell.text) for cell in pairs):
            others.append(("arcs", _part(table, [row[at : at + 1] for row in rows])))
            rows = [row[:at] + row[at + 1 :] for row in rows]
    for at, row in enumerate(rows[:10]):
        size = min(len(rows) - at, len(row)) - 1
        ids, across = [each[0].text for each in rows[-size:]], size == len(row) - 1
        if (
            size > 3
            and all(ids)
            and [cell.text for cell in row[-size:]] == ids
            and len(rows) - at != len(row)
        ):
            matrix = [[each[0], *each[-size:]] for each in [row, *rows[-size:]]]
            if all(cell.text.lower() in ("", "-", "0", "1", "x") for each in matrix[1:] for cell in each[1:]):
                others.append(("arcs", replace(table, rows=matrix)))
                rows = rows[:-size] if across else [each[:-size] for each in rows]
                break
    rows = _part(table, rows).rows
    starts = [at for at, row in enumerate(rows) if not at or row[0].row > rows[at - 1][0].row + 1]
    kept: list[Row] = []
    for start, end in pairwise([*starts, len(rows)]):
        block = rows[start:end]
        kind = _kind_by_headers(block[len(block) > 1 and len(filled(block[0])) == 1])
        if kind not in (None, "current") and len(block) > 1 and (kept or end < len(rows)):
            others.append((kind, replace(table, rows=block)))
        else:
            kept += block
    return (_part(table, kept), [(str(kind), part) for kind, part in others]) if kept else (table, [])


def _part(table: Table, rows: list[Row]) -> Table:
    return replace(table, rows=[row for row in rows if any(cell.text for cell in row)])
