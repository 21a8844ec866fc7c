"""The one place where the columns of a task list get their roles.

A role needs positive evidence. From the strongest down, that is a flag, a name that another table gives, a
known header, or contents that can mean nothing else. Where it allows two readings, the user is asked.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from evaluation.errors import InputError
from evaluation.limits import MAX_MODELS
from evaluation.readers.choices import Choice, offer
from evaluation.readers.options import COLUMN_OPTIONS, ReadOptions, flag_of
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.tasks.id_column import find_ids
from evaluation.readers.sheets.tasks.link_columns import find_lists
from evaluation.readers.sheets.tasks.roles import ROLES, Roles
from evaluation.readers.sheets.tasks.rows import sort_rows
from evaluation.readers.sheets.tasks.time_layouts import find_times
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.entries import entries_in
from evaluation.readers.values.names import Names, loose

_MOST_OTHER_COLUMNS = 50


class Known(NamedTuple):
    """What the flags and the other tables name. `referred` are the entries of any table of arcs."""

    models: Names
    measures: Names
    workers: Names
    referred: set[str]


def read_roles(grids: list[tuple[Grid, float]], options: ReadOptions, known: Known) -> Roles:
    """`grids` are the ways to place the headers, best first."""
    grid = _with_headers(grids, known.referred)
    rows = sort_rows(grid, [loose(each) for each in options.ignore or ()])
    roles = Roles(grid.with_rows(rows.tasks), rows)
    if not rows.tasks or not any(column.is_numeric or column.header for column in roles.grid.columns):
        raise grid.table.error("holds no tasks: expected a row for each, with its time in a cell of its own")
    count = sum(map(is_duration, rows.tasks[0]))
    if count > MAX_MODELS + _MOST_OTHER_COLUMNS and not options.times:
        raise grid.table.error(f"has {count:,} columns of numbers, past the limit of {MAX_MODELS} models")
    _by_flags(roles, options)
    spare = []
    for column in roles.free:
        if not column.header or known.models.find(column.heading.rest) is None:
            if role := _by_name(column, known) or _by_header(column, roles):
                roles.give(role, column)
            spare += [column] * (role in (None, "current"))
    find_ids(roles, spare, known.referred)
    find_lists(roles, [each for each in spare if each in roles.free], bool(known.referred))
    find_times(roles, known.models, options, bool(known.referred))
    roles.columns.pop("numbering", None)
    if "description" not in roles.settled:
        _find_description(roles)
    return roles


def _with_headers(grids: list[tuple[Grid, float]], referred: set[str]) -> Grid:
    close = [grid for grid, weight in grids[:3] if weight > grids[0][1] - 1]
    last = max((int(each) for each in referred if each.isdecimal() and len(each) < 9), default=0)
    close = [grid for grid in close if len(grid.columns) == 1 and len(grid.rows) == last] or close
    if len({len(sort_rows(grid, []).tasks) for grid in close}) == 1 if close[1:] else True:
        return close[0]
    rows = [grid.header[0].row if grid.header else 0 for grid in close]
    choices = (
        Choice(f"read row {row} as the headers" if row else "read no headers", {"header_row": row})
        for row in rows
    )
    raise offer(
        close[0].table.error("cannot tell where the headers stand"), *choices, columns=close[0].shown()
    )


def _by_flags(roles: Roles, options: ReadOptions) -> None:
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


def _by_name(column: Column, known: Known) -> str | None:
    if known.measures.find(column.header) is not None:
        return "measures"
    is_named = column.header and known.workers.find(column.heading.rest) is not None
    return "workers" if is_named else None


def _by_header(column: Column, roles: Roles) -> str | None:
    """The first role of roles.toml whose rule the column meets."""
    words = column.heading
    for role, rule in ROLES.items():
        header, says, unless, loose = (
            rule.get(key, "").split() for key in ("header", "says", "unless", "loose")
        )
        if (
            (words.role in header or (words.says(*says) and not words.guessed))
            and not words.says(*unless)
            and (words.says(*loose) or all(says and each.isdecimal() for each in words.unknown))
            and ("cells" not in rule or (column.entries and _CELLS[rule["cells"]](column, roles.grid)))
        ):
            return None if role in roles.settled else role
    return None


def _are_stations(column: Column, grid: Grid) -> bool:
    """Under `Current` alone, numbers that nearly all differ are today's times."""
    like_times = len(set(column.amounts)) > max(3, 0.8 * len(column.cells))
    return column.heading.says("station") or not (column.heading.unknown or like_times)


def _are_skills(column: Column, grid: Grid) -> bool:
    """Under `Needs`, entries that are numbers, or that other columns hold, are tasks."""
    if column.is_numeric or column.heading.says("skill"):
        return not column.is_numeric and not column.is_ticks
    others = {loose(cell.text) for each in grid.columns if each is not column for cell in each.entries}
    words = {
        word for cell in column.entries for entry in entries_in(cell) for word in (entry, *entry.split())
    }
    return not any(
        loose(word) in others or re.fullmatch(r"\W*[A-Za-z]{0,2}\W*\d+\W*", word) for word in words
    )


_CELLS: dict[str, Callable[[Column, Grid], bool]] = {
    "names": lambda column, _: not (column.is_numeric or column.is_ticks),
    "ticks": lambda column, _: column.is_ticks and bool(column.heading.unknown),
    "stations": _are_stations,
    "skills": _are_skills,
}


def _find_description(roles: Roles) -> None:
    worded = [each for each in roles.free if each.entries and not (each.is_numeric or each.is_ticks)]
    headed = [column for column in worded if column.heading.role in ("description", "task")]
    unknown = [
        column
        for column in worded
        if column.heading.role is None and 2 * len({cell.text for cell in column.entries}) > len(column.cells)
    ]
    roles.give("description", *(headed + unknown)[:1])
