"""Which column of a task list is which: by flags, then headers, then contents."""

from evaluation.errors import InputError
from evaluation.readers.options import COLUMN_OPTIONS, ReadOptions, flag_of
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.tasks.id_column import find_ids
from evaluation.readers.sheets.tasks.link_columns import continue_links, find_links, resolved
from evaluation.readers.sheets.tasks.roles import Roles, names_from
from evaluation.readers.values.names import Names

_BY_HEADER = {
    "predecessor": "predecessors",
    "successor": "successors",
    "fixed": "fixed",
    "barred": "barred",
    "together": "together",
    "apart": "apart",
}


def find_roles(grid: Grid, options: ReadOptions, models: Names, has_arcs: bool) -> Roles:
    """Everything but the times. `models` are those that the demands name."""
    roles = Roles(grid)
    _from_flags(roles, options)
    spare = [each for each in roles.free if not each.header or models.find(each.heading.rest) is None]
    for column in spare:
        if (role := _role_of(column)) and role not in roles.settled:
            roles.give(role, column)
    if len(roles["current"]) > 1:
        stated = [column for column in roles["current"] if column.heading.says("current")]
        if len(stated) != 1:
            raise roles["current"][1].top.error("two columns give stations; choose with --current-column")
        roles.columns["current"] = stated
    if "id" not in roles.settled:
        find_ids(roles, [column for column in roles.free if column in spare])
    tasks = names_from(roles["id"][0] if roles["id"] else None, len(grid.rows))
    if not roles.links and not roles.settled & {"predecessors", "successors"}:
        find_links(roles, [column for column in roles.free if column in spare], tasks, has_arcs)
    elif roles["id"] and not resolved(roles.links, tasks):
        roles.by_position = resolved(roles.links, names_from(None, len(grid.rows))) > 0.7
    continue_links(roles, tasks)
    if "description" not in roles.settled:
        _find_description(roles)
    return roles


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
        return "current" if column.entries else None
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
