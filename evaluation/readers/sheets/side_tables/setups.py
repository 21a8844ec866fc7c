"""Setups between tasks, laid out as changeovers between models are."""

import re

from evaluation.errors import InputError
from evaluation.limits import MAX_TABLE_CELLS
from evaluation.readers.cells import Cell, Table
from evaluation.readers.draft import Draft
from evaluation.readers.sheets.side_tables.changeovers import Entry, parts_of, tables_of
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.values.demand import model_names
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.names import Names
from evaluation.readers.values.vocabulary import heading, means_none
from evaluation.records import check_limit

Parts = list[tuple[str, list[Entry]]]

_RETURN = re.compile(r"back|return|r[üu]ck|retour|retorno", re.IGNORECASE)


def read_setups(table: Table, name: str, found: TaskList, draft: Draft) -> bool:
    """Returns False, having read nothing, if the table is about models. `name` is its sheet's or file's."""
    tasks = found.names
    stated = any(heading(text).says("task") for text in (name, *(cell.text for cell in table.rows[0][:3])))
    parts, of_tasks = _parts(table, tasks, _unlabelled(table, found))
    _, of_models = _parts(table, model_names(found.models), [])
    if of_tasks < 0.5 or of_tasks + stated <= of_models:
        return False
    check_limit(len(tasks.names) ** 2, MAX_TABLE_CELLS, "setup times", table.title)
    for header, entries in parts:
        words = heading(f"{header} {name}")
        if words.says("cost") or not (words.says("changeover", "time") or _RETURN.search(name + header)):
            raise table.error("is about pairs of tasks; if it holds setup times, head or name it Setup time")
        field = "return_setup" if _RETURN.search(name + header) else "task_setup"
        if field in draft.data or any(entry[0] for entry in entries):
            raise table.error(f"{field} takes one table, which holds at every station")
        unit = heading(header).unit or heading(name).unit
        cells = [entry[3] for entry in entries]
        times = {cell.text: cell for cell in cells if not means_none(cell.text) and cell.text.lower() != "x"}
        read = {text: found.durations.read_beside(cell, unit) for text, cell in times.items()}
        amounts = [read.get(cell.text, 0.0) for cell in cells]
        (draft.data[field],) = tables_of(entries, amounts, tasks, draft)
        (_, before, after, cell), amount = max(zip(entries, amounts, strict=True), key=lambda each: each[1])
        when = "starts the next unit after" if field == "return_setup" else "follows"
        draft.notes.append(
            f"Read setups between tasks; {cell.place} is {amount:g} when {after.text} {when} {before.text}."
        )
    return True


def _parts(table: Table, names: Names, known: Parts) -> tuple[Parts, float]:
    """The table as one about these names, and the share of its labels that are among them."""
    try:
        parts = known or parts_of(table, names)
    except InputError:
        return [], 0
    labels = {cell.text for _, entries in parts for entry in entries for cell in entry[1:3]}
    return parts, sum(names.find(each) is not None for each in labels) / max(len(labels), 1)


def _unlabelled(table: Table, found: TaskList) -> Parts:
    """A square of bare numbers, with a row and a column for each task in the order of the list."""
    rows, count = table.rows, len(found.rows)
    if not 3 < count == len(rows) == len(rows[0]) or not all(
        is_duration(cell) for row in rows for cell in row
    ):
        return []
    ids = [Cell(table.source, 1, 1, name) for name in found.names.names]
    return [
        (
            "",
            [
                (None, ids[one], ids[other], cell)
                for one, row in enumerate(rows)
                for other, cell in enumerate(row)
            ],
        )
    ]
