"""The columns of a task list that give each task's side of the line, and the deviation of its time."""

from typing import Any

from evaluation.errors import InputError
from evaluation.readers.cells import Row
from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.tasks.deviations import read_deviations
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.values.durations import Durations
from evaluation.readers.values.sides import side_named


def read_floor_columns(
    roles: Roles, groups: list[list[Row]], durations: Durations, options: ReadOptions, draft: Draft
) -> list[str]:
    """Add to the draft's tasks. Returns advice on columns that the flags make no use of."""
    tasks: list[dict[str, Any]] = draft.data["tasks"]
    return _read_sides(roles, groups, tasks, options) + _read_deviations(
        roles, groups, durations, options, draft
    )


def _read_sides(
    roles: Roles, groups: list[list[Row]], tasks: list[dict[str, Any]], options: ReadOptions
) -> list[str]:
    spare = roles.free + roles["description"] * ("description" not in roles.settled)
    columns = roles["side"] if "side" in roles.settled else list(filter(_gives_sides, spare))
    if options.layout != "two-sided":
        if "side" in roles.settled:
            raise InputError("needs --layout two-sided", "--side-column")
        return [f"{each.label} gives sides, which --layout two-sided would use." for each in columns[:1]]
    if not columns:
        return ["No column gives sides, so every task may be done on either (--side-column)."]
    if columns[1:]:
        raise columns[1].top.error("two columns give sides; choose one with --side-column")
    roles.columns["side"] = columns
    if columns == roles["description"]:
        del roles.columns["description"]
        for task in tasks:
            task["description"] = ""
    cells = [rows[0][columns[0].at] for rows in groups]
    for task, cell in zip(tasks, cells, strict=True):
        if (side := side_named(cell.text)) is None:
            raise cell.error(f"a side is left, right or either (L, R, E or blank), got {cell.text[:40]!r}")
        task["side"] = side
    both = [cell.text for cell in cells if cell.text.lower().startswith(("b", "amb"))]
    return [f"The side {text!r} is read as either: one operator does the task." for text in both[:1]]


def _gives_sides(column: Column) -> bool:
    """Under a fitting header most entries must be sides, and under any other all, with both among them."""
    sides = [side_named(cell.text) for cell in column.entries]
    if column.heading.says("side") or "direction" in column.header.lower():
        return 2 * sides.count(None) < len(sides) or column.header.strip().lower() == "side"
    return None not in sides and {"left", "right"} <= {*sides}


def _read_deviations(
    roles: Roles, groups: list[list[Row]], durations: Durations, options: ReadOptions, draft: Draft
) -> list[str]:
    tasks = draft.data["tasks"]
    asked = options.confidence or options.deviations or "overrun_risk" in (options.objectives or ())
    try:
        times = [task["times"] for task in tasks]
        found = read_deviations(roles, groups, draft.names("models"), times, durations, options.decimal)
    except InputError:
        if asked:
            raise
        return []
    if found is None:
        return []
    table, role, columns = found
    roles.columns[role] = columns
    for task, deviations in zip(tasks, table, strict=True):
        task["deviations"] = [float(f"{each:.10g}") for each in deviations]
    advice = ["The times vary: --confidence 0.95 keeps the takt for 95% of units at each station."]
    advice *= not asked and options.layout != "two-sided"
    if steady := sum(any(own) and not any(spread) for own, spread in zip(times, table, strict=True)):
        advice += [f"No deviation for {steady} of the tasks, so their times count as fixed."] * bool(asked)
    return advice
