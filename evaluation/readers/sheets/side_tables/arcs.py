"""Precedence in a table of its own: a pair or a list to a row, or a matrix."""

import re
from dataclasses import replace
from itertools import pairwise, product

from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.sheets.tasks.link_columns import backward_share
from evaluation.readers.sheets.tasks.roles import names_from
from evaluation.readers.sheets.tasks.time_columns import CROSSES, TICKS
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.links import Precedence, tasks_in
from evaluation.readers.values.names import Names
from evaluation.readers.values.vocabulary import heading, means_none

Arc = tuple[int, int, Cell]
"""The earlier task, the later one, and where it says so."""

_ARROW = re.compile(r" ?(?:-{0,2}>|→) ?")
_FIRST, _SECOND = ("predecessor", "from", "before"), ("successor", "to", "after")


def looks_like_arcs(table: Table, tasks: Names) -> bool:
    rows = [filled(row) for row in table.rows[:200]]
    pairs = sum(len(row) == 2 and all(tasks.find(cell.text) is not None for cell in row) for row in rows)
    return 2 * pairs > len(rows)


def read_arcs(table: Table, precedence: Precedence) -> None:
    tasks = precedence.tasks
    rows = [row for row in table.rows if filled(row)]
    if (
        not any(re.search(r"\d", name) for name in tasks.names)
        and all(map(is_duration, filled(rows[-1])))
        and tasks.find(filled(rows[-1])[0].text) is None
    ):
        tasks = names_from(None, len(tasks.names))
        precedence.notes.append(f"The numbers in {table.title} are positions in the task list, from 1.")
    if any(_ARROW.search(cell.text) and cell.text[0] not in "->→" for cell in rows[-1]):
        arcs, meaning = _arrows(rows, tasks), "each arrow points to the later task"
    elif (start := _matrix_start(rows, tasks)) is not None:
        arcs, meaning = _matrix(rows[start:], tasks), "each row's task comes before those that it marks"
    else:
        arcs, meaning = _pairs(rows, tasks)
    for before, task, cell in arcs:
        precedence.add(before, task, cell)
    precedence.notes.append(f"Read {len(arcs)} precedence relations from {table.title}: {meaning}.")


def _pairs(rows: list[Row], tasks: Names) -> tuple[list[Arc], str]:
    start = next((at for at, row in enumerate(rows) if len(filled(row)) > 1), None)
    if start is None:
        raise filled(rows[0])[0].error("expected two tasks to a row: one, and another that comes after it")
    is_data = any(is_duration(cell) or tasks.find(cell.text) is not None for cell in rows[start])
    headers = None if is_data else rows[start]
    body = [row for row in rows[start + (not is_data) :] if filled(row)[0].text != "-1"]
    if not body:
        return [], "it is empty"
    first, second, stated = _arc_columns(headers, body)
    left, right = sorted((first, second))
    spill = [at for at in range(right + 1, len(body[0])) if not (headers and headers[at].text)]
    arcs = []
    for row in body:
        ends = {at: tasks_in(row[at], tasks) for at in (left, right)}
        ends[right] += [task for at in spill for task in tasks_in(row[at], tasks)]
        if (
            ends[right]
            and not row[left].text
            and not (headers and heading(headers[right].text).is_just("task"))
        ):
            raise row[left].error("is blank, but needs a task; write - for none")
        arcs += [(before, task, row[second]) for before in ends[first] for task in ends[second]]
    if not stated:
        _refuse_backward(arcs, tasks, body[0][first], "head the columns From and To, or Task and Predecessor")
    letters = body[0][first].letter, body[0][second].letter
    return arcs, "the task in column {} comes before the one in column {}".format(*letters)


def _arc_columns(headed: Row | None, body: list[Row]) -> tuple[int, int, bool]:
    """The columns of the earlier and the later task, and whether the headers say which is which."""
    used = [
        at for at in range(len(body[0])) if any(row[at].text for row in body) or (headed and headed[at].text)
    ]
    if len(used) < 2:
        raise filled(body[0])[0].error("expected two tasks to a row: one, and another that comes after it")
    words = {at: heading(headed[at].text if headed else "") for at in used}
    firsts = [at for at in used if words[at].says(*_FIRST)]
    seconds = [at for at in used if words[at].says(*_SECOND) and at not in firsts]
    others = sorted(
        (at for at in used if at not in firsts + seconds), key=lambda at: words[at].role != "task"
    )
    if firsts and seconds and not (others and words[others[0]].role == "task"):
        return firsts[0], seconds[0], True
    if others and firsts and not words[firsts[0]].says("before"):
        return firsts[0], others[0], True
    if others and seconds:
        return (
            (seconds[0], others[0], True)
            if words[seconds[0]].says("after")
            else (others[0], seconds[0], True)
        )
    return used[0], used[1], False


def _refuse_backward(pairs: list[Arc], tasks: Names, cell: Cell, remedy: str) -> None:
    if pairs and backward_share([(task, before) for before, task, _ in pairs], tasks) < 0.3:
        raise cell.error(f"cannot tell which task of each pair comes first; {remedy}")


def _arrows(rows: list[Row], tasks: Names) -> list[Arc]:
    arcs = []
    for at, row in enumerate(rows):
        for cell in filled(row):
            if at or tasks.find(_ARROW.split(cell.text)[0]) is not None:
                chain = [tasks_in(replace(cell, text=part), tasks) for part in _ARROW.split(cell.text)]
                arcs += [(*arc, cell) for ends in pairwise(chain) for arc in product(*ends)]
    return arcs


def _matrix_start(rows: list[Row], tasks: Names) -> int | None:
    for at, row in enumerate(rows[:10]):
        named = {tasks.find(cell.text) for cell in row[1:]} - {None}
        marks = (cell.text.lower() for below in rows[at + 1 :] for cell in below[1:])
        if (
            len(named) > 2
            and tasks.find(row[0].text) is None
            and all(each in TICKS | CROSSES or means_none(each) for each in marks)
        ):
            return at
    return None


def _matrix(rows: list[Row], tasks: Names) -> list[Arc]:
    arcs = [
        (tasks.position(row[0].name(), row[0].error), tasks.position(top.name(), top.error), cell)
        for row in rows[1:]
        for top, cell in zip(rows[0][1:], row[1:], strict=True)
        if cell.text.lower() in TICKS
    ]
    _refuse_backward(arcs, tasks, rows[0][0], "a mark says that its row's task comes before its column's")
    return arcs
