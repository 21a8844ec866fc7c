"""Precedence in a table of its own: a pair or a list to a row, or a matrix."""

import re
from dataclasses import replace
from itertools import pairwise, product

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.files.graphviz import with_labels
from evaluation.readers.sheets.side_tables.arc_cells import split_pairs
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.entries import CROSSES, TICKS
from evaluation.readers.values.links import Precedence, backward_weight, lean_of, task_names, tasks_in
from evaluation.readers.values.names import Names
from evaluation.readers.values.vocabulary import heading, means_none

Arc = tuple[int, int, Cell]
"""The earlier task, the later one, and where it says so."""

_ARROW = re.compile(r" ?(?:-{0,2}>|→) ?")
_FIRST, _SECOND = ("predecessor", "from", "before"), ("successor", "to", "after")


def entries_of(table: Table) -> list[str]:
    """What the first rows may call tasks, before the tasks are known."""
    texts = (cell.text for row in table.rows[:200] for cell in filled(row))
    return [
        entry.strip() for text in texts for entry in re.split(r"-{0,2}>|[→,;()\n]", text) if entry.strip()
    ]


def looks_like_arcs(table: Table, tasks: Names) -> bool:
    """Whether most rows are pairs of these tasks."""
    try:
        rows = [filled(row) for row in split_pairs(table.rows[:200], tasks)]
    except InputError:
        return False
    pairs = sum(len(row) == 2 and all(tasks.find(cell.text) is not None for cell in row) for row in rows)
    return 2 * pairs > len(rows)


def read_arcs(table: Table, precedence: Precedence, order: str | None) -> None:
    """`order` says which task of a pair comes first, where no header does."""
    tasks = precedence.tasks
    rows = [row for row in with_labels(table, tasks) if filled(row)]
    if not rows:
        return
    last = " ".join(cell.text for cell in filled(rows[-1]))
    if not re.search(r"\d", "".join(tasks.names)) and re.fullmatch(r"[\W\d]*\d\W*", last):
        tasks = task_names([str(at + 1) for at in range(len(tasks.names))])
        precedence.notes.append(f"The numbers in {table.title} are positions in the task list, from 1.")
    if any(_ARROW.search(cell.text) and cell.text[0] not in "->→" for cell in rows[-1]):
        arcs = _arrows(rows, tasks)
    elif (start := _matrix_start(rows, tasks)) is not None:
        arcs = _ordered(_matrix(rows[start:], tasks), tasks, order, rows[start][0])
    else:
        arcs = _pairs(split_pairs(rows, tasks), tasks, order)
    for before, task, cell in arcs:
        precedence.add(before, task, cell)
    names = precedence.tasks.names
    example = f", so {names[arcs[0][0]]} comes before {names[arcs[0][1]]}" if arcs else ""
    precedence.notes.append(f"Read {len(arcs)} precedence relations from {table.title}{example}.")


def _pairs(rows: list[Row], tasks: Names, order: str | None) -> list[Arc]:
    start = next((at for at, row in enumerate(rows) if len(filled(row)) > 1), None)
    if start is None:
        raise filled(rows[0])[0].error("expected two tasks to a row: one, and another that comes after it")
    is_data = any(is_duration(cell) or tasks.find(cell.text) is not None for cell in rows[start])
    headers = None if is_data else rows[start]
    body = [row for row in rows[start + (not is_data) :] if filled(row)[0].text != "-1"]
    if not body:
        return []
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
    zeros = [row[first] for row in body if row[first].text == "0" and not stated]
    if zeros and tasks.find("0") is None and all(len(tasks.names) - 1 not in arc[:2] for arc in arcs):
        raise zeros[0].error("names task 0 and never the last task; number the tasks as the task list does")
    if stated is not None and order is None:
        sign = -1 if heading(stated).role == "successor" else 1
        if not stated or sign * backward_weight(stated, sign * _lean(arcs, tasks), len(arcs)) >= 1:
            return arcs
    return _ordered(arcs if first == left else _reversed(arcs), tasks, order, body[0][left], stated is None)


def _ordered(arcs: list[Arc], tasks: Names, order: str | None, cell: Cell, usual: bool = True) -> list[Arc]:
    """From pairs as they stand. As `usual`, the earlier task stands first, unless most then point back."""
    if order or not arcs or (usual and _lean(arcs, tasks) > -0.4):
        return _reversed(arcs) if order == "later-first" else arcs
    one, other = (tasks.names[task] for task in arcs[0][:2])
    raise offer(
        cell.error("cannot tell which task of each pair comes first"),
        Choice(f"put {one} before {other}", {"arc_order": "earlier-first"}),
        Choice(f"put {other} before {one}", {"arc_order": "later-first"}),
    )


def _lean(arcs: list[Arc], tasks: Names) -> float:
    return lean_of([(task, before) for before, task, _ in arcs], tasks)


def _reversed(arcs: list[Arc]) -> list[Arc]:
    return [(task, before, cell) for before, task, cell in arcs]


def _arc_columns(headed: Row | None, body: list[Row]) -> tuple[int, int, str | None]:
    """The columns of the earlier and the later task, and the one header that says so (blank for two)."""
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
        return firsts[0], seconds[0], ""
    if headed and others and firsts and not words[firsts[0]].says("before"):
        return firsts[0], others[0], headed[firsts[0]].text
    if headed and others and seconds:
        pair = (seconds[0], others[0]) if words[seconds[0]].says("after") else (others[0], seconds[0])
        return *pair, "" if words[seconds[0]].role == "to" else headed[seconds[0]].text
    return used[0], used[1], None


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
            and rows[at + 1 :]
            and tasks.find(row[0].text) is None
            and all(each in TICKS | CROSSES or means_none(each) for each in marks)
        ):
            return at
    return None


def _matrix(rows: list[Row], tasks: Names) -> list[Arc]:
    return [
        (tasks.position(row[0].name(), row[0].error), tasks.position(top.name(), top.error), cell)
        for row in rows[1:]
        for top, cell in zip(rows[0][1:], row[1:], strict=True)
        if cell.text.lower() in TICKS
    ]
