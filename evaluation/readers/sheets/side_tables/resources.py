"""Tools and measures: their tables, and the columns of the task list that use them."""

import re
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from evaluation.limits import MAX_MEASURES, MAX_TOOLS
from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.records import Records, amounts_in
from evaluation.readers.sheets.settings import setting_named
from evaluation.readers.sheets.stations import stations_in
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.values.names import Names, less_limit, less_remark, loose, measure_names


def limits_among(settings: Table, tasks: Table) -> tuple[Table, Table]:
    """The other settings, and those such as `Max shelf | 4`, which limit a column of the tasks."""
    headers = measure_names([*{cell.text for row in tasks.rows[:20] for cell in filled(row)}])
    others, limits = [], []
    for row in settings.rows:
        label, *values = filled(row)
        name = less_limit(label.text)
        if (
            values
            and name != label.text
            and not setting_named(label.text)
            and (at := headers.find(name)) is not None
        ):
            limits.append([replace(label, text=less_remark(headers.names[at])), values[0]])
        else:
            others.append(row)
    return replace(settings, rows=others), replace(settings, rows=limits)


def stated_measures(tables: list[Table], settings: list[Table], options: ReadOptions) -> Names:
    """The measures that a table of limits, `--limit` or an objective names."""
    texts = [
        *(options.objectives or ()),
        *(cell.text for table in settings for row in table.rows for cell in row),
    ]
    names = [cell.name() for table in tables for cell in Records(table, "measure").key.entries]
    names += [name.strip() for text in texts for name in re.findall("peak:([^,;]+)", text)]
    names += [each.rpartition("=")[0].strip() for each in options.limit or ()]
    return measure_names(list({loose(less_remark(name)): name for name in reversed(names)}.values())[::-1])


def read_measures(
    found: TaskList, tables: list[Table], stated: Names, decimal: str | None, draft: Draft
) -> None:
    """Each column of a measure gives the tasks' `uses`, and the tables give the limits."""
    columns = measure_names([each.header or each.letter for each in found.roles["measures"]])
    for table in tables:
        records = Records(table, "measure", decimal)
        records.join(draft, MAX_MEASURES)
        for cell in (cell for cell in records.key.cells if columns.find(cell.name()) is None):
            headers = listed([each.header for each in found.roles.free if each.is_numeric]) or "none"
            raise cell.error(
                f"the task list has no column {cell.text!r}; those with spare numbers are: {headers}"
            )
        for measure, limit in records.amounts(records.take("limit", "extreme"), "limit"):
            measure["limit"] = limit
        for measure, cell in records.entries(records.take("per"), "per"):
            if not (per := re.fullmatch(r"(?:per )?(station|unit)", cell.name().lower())):
                raise cell.error(f"a measure counts per station or per unit, got {cell.text[:40]!r}")
            measure["per"] = per[1]
        records.describe()
    for column, header in zip(found.roles["measures"], columns.names, strict=True):
        name = less_remark(header) if (at := stated.find(header)) is None else stated.names[at]
        if name not in draft.names("measures"):
            draft.data.setdefault("measures", []).append({"name": name})
        for limits in (
            each["limits"] for each in draft.data.get("stations", ()) if header in each.get("limits", ())
        ):
            limits[name] = limits.pop(header)
        amounts = amounts_in(column, decimal)
        for task, cell in found.entries(column, f"uses.{name}", draft):
            if task.setdefault("uses", {}).setdefault(name, amounts[cell]) != amounts[cell]:
                raise cell.error(f"task {task['name']} has another amount of {name} already")


def read_tools(
    found: TaskList, tables: list[Table], stations: Names, decimal: str | None, draft: Draft
) -> None:
    """A tool's `installed` stations wait for the flags, which may be what gives the line its stations."""
    for table in tables:
        records = Records(table, "tool", decimal)
        cost, count = records.take("cost"), records.take("available", "count", "demand", "limit", "extreme")
        installed = records.take("installed", "station")
        if not (cost or count or installed):
            draft.notes.append(
                f"Not used: {table.title}, which has no column Cost, Available or Installed at."
            )
            continue
        records.join(draft, MAX_TOOLS)
        for tool, amount in records.amounts(cost, "cost"):
            tool["cost"] = amount
        for tool, amount in records.amounts(count, "available"):
            tool["available"] = amount
        for tool, cell in records.entries(installed, "installed"):
            tool["installed"] = [stations.names[at] for at in stations_in(cell, stations)]
        records.describe()
    stated = draft.names("tools")
    for at, station in enumerate(draft.data.get("stations", ())):
        for name, cell in station.pop("tools", ()):
            _tool(name, cell, stated, draft).setdefault("installed", []).append(draft.names("stations")[at])
    for task, name, cell in found.named("tools", Names(stated, "tool"), draft):
        task.setdefault("tools", []).append(_tool(name, cell, stated, draft)["name"])
    if stated and (others := draft.names("tools")[len(stated) :]):
        draft.notes.append(f"Not in the table of tools, so free and unlimited: {listed(others)}.")


def _tool(name: str, cell: Cell, stated: list[str], draft: Draft) -> dict[str, Any]:
    tools = draft.data.setdefault("tools", [])
    for tool in (each for each in tools if loose(each["name"]) == loose(name)):
        return tool
    for near in get_close_matches(name, stated, 1, 0.8):
        raise cell.error(
            f"unknown tool {name!r}; did you mean {near!r}? If not, give it a row among the tools"
        )
    if len(tools) == MAX_TOOLS:
        error = cell.error(f"the tools go on past the limit of {MAX_TOOLS}")
        raise offer(error, Choice("leave the column out", {"ignore": [f"${cell.letter}"]}))
    tools.append({"name": name})
    return tools[-1]
