"""Who can do which task, and in what time: a cell for each worker and task."""

from typing import Any, NamedTuple

from evaluation.readers.cells import Cell
from evaluation.readers.sheets.records import Records
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.values.durations import is_duration, rough_amount
from evaluation.readers.values.entries import CROSSES, LEVELS, TICKS
from evaluation.readers.values.names import Names
from evaluation.readers.values.vocabulary import heading, means_none

_UNABLE = {*CROSSES, "inf", "∞", "cannot", "can't"}


class Meeting(NamedTuple):
    """The cell of a worker and a task, with the unit that its header names."""

    worker: dict[str, Any]
    task: int
    cell: Cell
    unit: float | None


def meetings_by_row(records: Records, tasks: Names) -> list[Meeting]:
    """From a row for each worker and task."""
    task, time = records.take("task"), records.take("time", "own")
    if task and not time:
        raise task.top.error("needs a column Time beside it; or give each task a column, with x for who can")
    rows = zip(records.entries(time, "times", True), task.cells, strict=True) if task else ()
    return [
        Meeting(worker, tasks.position(name.name(), name.error), cell, time.heading.unit if time else None)
        for (worker, cell), name in rows
        if cell.text
    ]


def meetings_in_list(found: TaskList, data: dict[str, Any]) -> list[Meeting]:
    """From columns of the task list that bear workers' names."""
    meetings = []
    for column in found.roles["times" if found.roles.times_are == "workers" else "workers"]:
        workers, name = data.setdefault("workers", []), column.heading.rest or column.letter
        if (at := Names([each["name"] for each in workers], "worker").find(name)) is None:
            workers.append({"name": name})
        for task, (row, *_) in enumerate(found.rows):
            meetings.append(
                Meeting(workers[-1 if at is None else at], task, row[column.at], column.heading.unit)
            )
    return meetings


def read_own_times(meetings: list[Meeting], found: TaskList, only: bool = False) -> str:
    """Among ticks, or the `only` times that there are, a blank bars the worker. Returns what to note."""
    texts = [each.cell.name().lower() for each in meetings]
    sheet = heading(meetings[0].cell.source.sheet or "" if meetings else "")
    barring = {text for text in texts if text in _UNABLE or (text and means_none(text))}
    said = set(texts) - barring - {""}
    marks = said <= TICKS | LEVELS if sheet.says("skill") else bool(said) and said <= TICKS
    if said and said <= LEVELS and not (marks or only or sheet.says("time", "own")):
        usual = found.roles["times"][0].amounts
        small = [each.cell for each in meetings if 0 < 4 * rough_amount(each.cell) < usual[each.task]]
        if 2 * len(small) > sum(text in said for text in texts):
            raise small[0].error("may be a level of skill or a time; name the sheet Skills or Own times")
    is_sparse = 2 * texts.count("") >= len(texts)
    for (worker, task, cell, unit), text in zip(meetings, texts, strict=True):
        if text in barring or (not text and (marks or only)):
            worker.setdefault("times", {})[found.names.names[task]] = None
        elif not (text or barring or is_sparse):
            raise cell.error(
                "is blank among own times; write the time, or no if this worker cannot do the task"
            )
        elif text and not marks:
            if not is_duration(cell):
                raise cell.error(f"write this worker's time, or no if they cannot; got {cell.text[:40]!r}")
            time = found.durations.read_beside(cell, unit or sheet.unit)
            worker.setdefault("times", {})[found.names.names[task]] = time
    return "" if not meetings else "; a blank bars a worker from that task" if marks else "; with own times"
