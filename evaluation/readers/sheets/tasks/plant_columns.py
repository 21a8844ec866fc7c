"""The columns of a task list that give the parts of a time, and those that nothing uses."""

from evaluation.readers.draft import Draft
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.sheets.tasks.time_layouts import PARTS
from evaluation.readers.values.vocabulary import heading


def read_split(found: TaskList, draft: Draft) -> None:
    """From a column for each part of the time, or from one that gives each task's kind of work."""
    roles = found.roles
    spare = roles["times"] if roles.times_are == "parts" else [each for each in roles.free if each.is_numeric]
    kinds = {
        each: part
        for each in spare
        for part in PARTS
        if each.heading.says_just(part) and "%" not in each.header
    }
    kinds = kinds if PARTS[0] in kinds.values() else {}
    roles.give("split", *(each for each in kinds if each not in roles["times"]))
    for column, part in kinds.items():
        for task, cell in found.entries(column, "split", draft):
            split = task.setdefault("split", {})
            split[part] = split.get(part, 0) + found.durations.read_beside(cell, column.heading.unit)
    # The parts count in proportion, and what they leave of the time adds no value.
    for task in (each for each in draft.data["tasks"] if "split" in each and len(each["times"]) == 1):
        if (left := round(task["times"][0] - sum(task["split"].values()), 9)) > 0:
            task["split"][PARTS[1]] = task["split"].get(PARTS[1], 0) + left
    for column in roles.free if not kinds else ():
        parts = {
            cell.text: [each for each in PARTS if heading(cell.text).says_just(each)]
            for cell in column.entries[:300]
        }
        if parts and all(parts.values()):
            roles.give("split", column)
            for task, cell in found.entries(column, "split", draft):
                task["split"] = {each: 1 for each in PARTS if heading(cell.text).says_just(each)}


def keep_unused(found: TaskList, draft: Draft) -> None:
    """The user's own columns travel with their tasks."""
    headers = [each.header for each in found.roles.free]
    for column in found.roles.free:
        name = column.header[:100]
        name = name if name and headers.count(column.header) == 1 else f"{name or 'Column'} {column.letter}"
        for task, (row, *_) in zip(draft.data.get("tasks", ()), found.rows, strict=False):
            if (cell := row[column.at]).text and not cell.struck:
                in_percent = isinstance(cell.value, float) and "%" in cell.number_format
                task.setdefault("columns", {})[name] = (
                    f"{100 * float(cell.text):.6g}%" if in_percent else cell.text
                )
