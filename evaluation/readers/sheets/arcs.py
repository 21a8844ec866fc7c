"""Precedence in a table of its own: a pair or a list to a row, or a matrix."""

from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.names import Names
from evaluation.readers.sheets.columns import backward_share
from evaluation.readers.sheets.links import Precedence, says_none, tasks_in
from evaluation.readers.sheets.time_columns import CROSSES, TICKS
from evaluation.readers.vocabulary import heading, means_none

_FIRST, _SECOND = ("predecessor", "from", "before"), ("successor", "to", "after")


def looks_like_arcs(table: Table, tasks: Names) -> bool:
    rows = [filled(row) for row in table.rows[:200]]
    pairs = sum(len(row) == 2 and all(tasks.find(cell.text) is not None for cell in row) for row in rows)
    return 2 * pairs > len(rows)


def read_arcs(table: Table, precedence: Precedence) -> None:
    tasks = precedence.tasks
    rows = [row for row in table.rows if filled(row)]
    if len(rows) > 2 and (start := _matrix_start(rows, tasks)) is not None:
        _read_matrix(rows[start:], precedence)
        return
    start = next(
        (at for at, row in enumerate(rows) if any(_starts_with_task(cell, tasks) for cell in row)), None
    )
    if start is None:
        if len(rows) > 2:
            raise rows[-1][0].error("names no task of the task list")
        return
    headed = next((row for row in reversed(rows[:start]) if len(filled(row)) > 1), None)
    for row in rows[rows.index(headed) + 1 : start] if headed else ():
        if len(filled(row)) > 1:
            tasks_in(filled(row)[0], tasks)
    if headed and not any(heading(cell.text).role for cell in headed) and headed is not rows[0]:
        earlier = [
            row for row in rows[:start] if any(heading(cell.text).role in _FIRST + _SECOND for cell in row)
        ]
        if earlier and len(filled(earlier[0])) > 1:
            tasks_in(filled(headed)[0], tasks)
    body = [row for row in rows[start:] if filled(row)[0].text != "-1"]
    if all(len(filled(row)) == 1 and ">" in filled(row)[0].text.replace("→", ">") for row in body):
        _read_arrows(body, precedence)
        return
    first, second, stated = _arc_columns(headed, body)
    pairs = []
    for row in body:
        spill = [
            cell
            for cell in row[max(first, second) + 1 :]
            if cell.text and not (headed and headed[row.index(cell)].text)
        ]
        ends = [[row[at], *(spill if at > min(first, second) else ())] for at in (first, second)]
        befores, laters = ([task for cell in end for task in tasks_in(cell, tasks)] for end in ends)
        if not row[min(first, second)].text and not stated and (befores or laters):
            raise row[min(first, second)].error("is blank, but needs a task")
        pairs += [(before, task, row[second]) for before in befores for task in laters]
        if (
            (befores or laters)
            and not row[min(first, second)].text
            and headed
            and _is_own(headed[min(first, second)])
        ):
            raise row[min(first, second)].error("is blank, but needs a task")
    if not stated:
        _refuse_backward(
            pairs, tasks, body[0][first], "head the columns From and To, or Task and Predecessor"
        )
    for before, task, cell in pairs:
        precedence.add(before, task, cell)
    precedence.notes.append(
        f"Read {len(pairs)} precedence relations from {table.title}: the task in column"
        f" {body[0][first].letter} comes before the one in column {body[0][second].letter}."
    )


def _is_own(header: Cell) -> bool:
    return heading(header.text).role not in _FIRST + _SECOND


def _starts_with_task(cell: Cell, tasks: Names) -> bool:
    first = cell.text.replace("→", "->").partition("->")[0].strip()
    return (
        bool(first)
        and not says_none(cell, tasks)
        and any(tasks.find(each) is not None for each in tasks.split(first)[:1])
    )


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


def _refuse_backward(pairs: list[tuple[int, int, Cell]], tasks: Names, cell: Cell, remedy: str) -> None:
    if pairs and backward_share([(task, before) for before, task, _ in pairs], tasks) < 0.3:
        raise cell.error(f"cannot tell which task of each pair comes first; {remedy}")


def _read_arrows(rows: list[Row], precedence: Precedence) -> None:
    for cell in (filled(row)[0] for row in rows):
        names = cell.text.replace("→", "->").replace("->", ">").split(">")
        chain = [precedence.tasks.position(name.strip(), cell.error) for name in names]
        for at in range(1, len(chain)):
            precedence.add(chain[at - 1], chain[at], cell)
    precedence.notes.append(
        f"Read precedence from the arrows in {rows[0][0].source.sheet or rows[0][0].source.file}."
    )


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


def _read_matrix(rows: list[Row], precedence: Precedence) -> None:
    tasks = precedence.tasks
    pairs = [
        (tasks.position(row[0].name(), row[0].error), tasks.position(top.name(), top.error), cell)
        for row in rows[1:]
        for top, cell in zip(rows[0][1:], row[1:], strict=True)
        if cell.text.lower() in TICKS
    ]
    _refuse_backward(pairs, tasks, rows[0][0], "a mark says that its row's task comes before its column's")
    for before, task, cell in pairs:
        precedence.add(before, task, cell)
    precedence.notes.append(
        f"Read {len(pairs)} precedence relations from a matrix: each row before its marked columns."
    )
