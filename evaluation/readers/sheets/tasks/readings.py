"""Weighing whole readings of a task list: its header row, ids, lists and times together.

Each part adds to a reading's weight by how well it agrees with the rest. A clear winner is taken. Readings
that come close, and mean another line, are refused side by side.
"""

from typing import Any

from evaluation.errors import InputError
from evaluation.limits import MAX_MODELS
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import listed
from evaluation.readers.options import COLUMN_OPTIONS, ReadOptions, flag_of
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.tasks.id_column import id_readings
from evaluation.readers.sheets.tasks.link_columns import link_readings
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.rows import sort_rows
from evaluation.readers.sheets.tasks.time_layouts import time_readings
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.names import Names, loose

_CLEAR_LEAD = 1.0
_MOST_OTHER_COLUMNS = 50
_BY_HEADER = {
    "predecessor": "predecessors",
    "successor": "successors",
    "fixed": "fixed",
    "barred": "barred",
    "together": "together",
    "apart": "apart",
}


def best_reading(
    grids: list[tuple[Grid, float]], options: ReadOptions, models: Names, referred: set[str]
) -> Roles:
    """`models` are those that the demands name, and `referred` the entries of any table of arcs."""
    partial: list[Roles] = []
    for grid, weight in grids[:3]:
        try:
            partial += _without_times(grid, weight, options, models, referred)
        except InputError:
            if not partial:
                raise
    least = max(each.weight for each in partial) - 2 * _CLEAR_LEAD
    readings = [
        full for each in partial if each.weight > least for full in time_readings(each, models, options)
    ]
    readings.sort(key=lambda each: -each.weight)
    meanings: dict[object, list[Roles]] = {}
    for each in readings:
        meaning = (len(each.grid.rows), *(column.at for column in each["times"]), each.times_are, each.arcs)
        meanings.setdefault(meaning, []).append(each)
    close = [same for same in meanings.values() if same[0].weight > readings[0].weight - _CLEAR_LEAD]
    best, *rivals = (
        max(same, key=lambda each: (len(each.links) >= len(same[0].links), each.naming)) for same in close
    )
    best.columns.pop("numbering", None)
    if not best["times"]:
        numeric = [each for each in best.free + best.links + best["current"] if each.is_numeric]
        choices = [
            Choice(f"take {each.label}", {"times": [best.grid.spelling(each)]}) for each in numeric[:6]
        ]
        raise offer(best.grid.table.error("found no column of task times"), *choices)
    if rivals := [each for each in rivals if each["times"]]:
        raise _close_call([best, *rivals][:6])
    if not (options.times or options.times_are or models.names) and _may_run_across(best):
        raise offer(
            best["times"][0].top.error("has more models than tasks, so the list may run across the sheet"),
            Choice("read each column as a task", {"times_are": "tasks"}),
            Choice("read them as models", {"times_are": "models"}),
        )
    if "description" not in best.settled:
        _find_description(best)
    return best


def _without_times(
    grid: Grid, weight: float, options: ReadOptions, models: Names, referred: set[str]
) -> list[Roles]:
    rows = sort_rows(grid, [loose(each) for each in options.ignore or ()])
    last = max((int(each) for each in referred if each.isdecimal() and len(each) < 9), default=0)
    roles = Roles(
        grid.with_rows(rows.tasks), rows, weight + 1.5 * (len(grid.columns) == 1 and last == len(rows.tasks))
    )
    if not rows.tasks or not any(column.is_numeric or column.header for column in roles.grid.columns):
        raise grid.table.error("holds no tasks: expected a row for each, with its time in a cell of its own")
    if (
        not options.times
        and (count := sum(map(is_duration, rows.tasks[0]))) > MAX_MODELS + _MOST_OTHER_COLUMNS
    ):
        raise grid.table.error(f"has {count:,} columns of numbers, past the limit of {MAX_MODELS} models")
    _from_flags(roles, options)
    spare = [each for each in roles.free if not each.header or models.find(each.heading.rest) is None]
    for column in spare:
        if (role := _role_of(column)) and role not in roles.settled:
            roles.give(role, column)
    spare = [each for each in spare if _role_of(each) in (None, "current") or _role_of(each) in roles.settled]
    readings = [
        each
        for named in id_readings(roles, spare, referred)
        for each in link_readings(named, spare, bool(referred))
    ]
    # Lists name positions only where no column of ids explains them.
    explained = [each.links for each in readings if each["id"] and not each.by_position and each.share > 0.7]
    return [each for each in readings if not (each.by_position and each.links in explained)]


def _may_run_across(roles: Roles) -> bool:
    times = roles["times"]
    if len(times) <= max(len(roles.grid.rows), 3) or roles.links or roles.rows.demand:
        return False
    headed = any(each.heading.says("task") for each in roles["id"]) and not times[0].header.isdecimal()
    return roles.times_are == "models" and not (headed or times[0].heading.says("model", "time"))


def _close_call(readings: list[Roles]) -> InputError:
    """Each reading by what sets it apart, with the flags that choose it."""
    parts = [_parts(each) for each in readings]
    differing = [name for name in parts[0] if any(each[name] != parts[0][name] for each in parts)]
    if "header_row" in differing:
        differing = ["header_row"]
    choices: dict[str, dict[str, Any]] = {}
    for each in parts:
        flags = {flag: value for name in differing for flag, value in each[name].options.items()}
        choices["read " + " with ".join(each[name].action for name in differing)] = flags
    roles = ("predecessors", "successors", "times", "id")
    disputed = [
        each
        for role in roles
        for one in readings
        for each in one[role]
        if any(each not in other[role] for other in readings)
    ]
    error = (disputed or readings[0]["times"])[0].top.error("this list can be read in more than one way")
    return offer(error, *(Choice(*each) for each in choices.items()))


def _parts(roles: Roles) -> dict[str, Choice]:
    def part(role: str, wording: str) -> Choice:
        labels = listed([each.label for each in roles[role]], 5)
        return Choice(f"{labels} as {wording}", {role: [roles.grid.spelling(each) for each in roles[role]]})

    row = roles.grid.header[0].row if roles.grid.header else 0
    links = [part(role, role) for role in ("predecessors", "successors") if roles[role]]
    several = {"readings": "stopwatch readings", "parts": "parts to add up"}.get(
        roles.times_are, roles.times_are
    )
    times = part("times", several if roles["times"][1:] else "the times")
    ids = {"id": roles.grid.spelling(roles["id"][0]) if roles["id"] else "row"}
    return {
        "header_row": Choice(f"row {row} as the headers" if row else "no headers", {"header_row": row}),
        "id": Choice(part("id", "ids").action if roles["id"] else "positions as ids", ids),
        "times": Choice(
            times.action, times.options | ({} if several == "models" else {"times_are": roles.times_are})
        ),
        "links": Choice(
            " and ".join(each.action for each in links) or "no column of lists",
            {role: value for each in links for role, value in each.options.items()}
            or {"predecessors": ["none"]},
        ),
    }


def _from_flags(roles: Roles, options: ReadOptions) -> None:
    for role in COLUMN_OPTIONS:
        if (given := getattr(options, role)) is None:
            continue
        roles.settled.add(role)
        for name in [given] if isinstance(given, str) else given:
            if not roles.grid.find(name) and (role == "ignore" or name.lower() in ("row", "none")):
                continue
            column = roles.grid.named(name, flag_of(role))
            if any(column in columns for columns in roles.columns.values()):
                raise InputError(f"{column.label} is named twice", flag_of(role))
            roles.give(role, column)


def _role_of(column: Column) -> str | None:
    words = column.heading
    if words.role in ("predecessor", "successor"):
        counted = column.header.lower().startswith(("number of", "no. of", "no of", "# of", "anzahl"))
        if counted or words.says("total", "time", "station", "other"):
            return None
        return _BY_HEADER[words.role]
    if words.role in _BY_HEADER and (not words.unknown or words.says("station")):
        return _BY_HEADER[words.role]
    if words.is_just("station", "current") or (words.role == "station" and words.says("current")):
        like_times = not words.says("station") and len(set(column.amounts)) > max(3, 0.8 * len(column.cells))
        return "current" if column.entries and not like_times else None
    return None


def _find_description(roles: Roles) -> None:
    worded = [column for column in roles.free if column.entries and not column.is_numeric]
    headed = [column for column in worded if column.heading.role in ("description", "task")]
    unknown = [
        column
        for column in worded
        if column.heading.role is None and 2 * len({cell.text for cell in column.entries}) > len(column.cells)
    ]
    roles.give("description", *(headed + unknown)[:1])
