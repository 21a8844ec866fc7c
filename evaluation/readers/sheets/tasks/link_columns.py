"""Knowing columns that list tasks by their contents."""

from graphlib import CycleError
from itertools import pairwise

from evaluation.errors import InputError
from evaluation.precedence import topological_order
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.tasks.roles import Roles, names_from
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.links import readings, says_none
from evaluation.readers.values.names import Names, number_in

_SAMPLE = 300


def _references(column: Column, tasks: Names) -> tuple[list[tuple[int, int]], float]:
    """Pairs of a row and a task that it names, and the share of entries that name only tasks."""
    pairs, read, entries = [], 0, 0
    for row, cell in enumerate(column.cells[:_SAMPLE]):
        if not says_none(cell, tasks):
            entries += 1
            try:
                pairs += [(row, task) for task in readings(cell, tasks, quiet=True)[0]]
                read += 1
            except InputError:
                continue
    return pairs, read / max(entries, 1)


def resolved(columns: list[Column], tasks: Names) -> float:
    return max((_references(column, tasks)[1] for column in columns), default=0)


def backward_share(pairs: list[tuple[int, int]], tasks: Names) -> float:
    """How many of the pairs name an earlier task second: by row or by id, whichever is more."""
    keys = [(number_in(name) or 0, len(name), name) for name in tasks.names]
    pairs = [pair for pair in pairs if pair[0] < len(keys)]
    by_row, by_id = sum(one > other for one, other in pairs), sum(keys[a] > keys[b] for a, b in pairs)
    return max(by_row, by_id if all(key[0] or key[1] < 3 for key in keys) else 0) / max(len(pairs), 1)


def find_links(roles: Roles, columns: list[Column], tasks: Names, has_arcs: bool) -> None:
    """A column of predecessors under an unknown header: it names tasks, and some task has none."""
    found, doubtful = [], []
    by_row = names_from(None, len(roles.grid.rows))
    for column in columns:
        role = column.heading.role
        if role in ("time", "spread", "cost", "note", "model") or column.heading.unit:
            continue
        names = max((tasks, by_row), key=lambda names: _references(column, names)[1])
        pairs, share = _references(column, names)
        backward = backward_share(pairs, names)
        worded = role in ("before", "after", "from", "to")
        sure = worded or not all(map(is_duration, column.entries))
        has_start = any(says_none(cell, names) for cell in column.cells)
        if worded and not column.entries:
            continue
        if sure and (worded or (share > 0.5 and (has_start or backward > 0.7))):
            found.append((2 + worded + share, column, names, backward))
        elif has_arcs or role or not has_start:
            continue
        elif (
            share > 0.7
            and backward >= 0.8
            and 4 * max(task for _, task in pairs) + 4 >= min(len(column.cells), _SAMPLE)
        ):
            found.append((backward, column, names, backward))
        elif (share == 1 and _acyclic(pairs, len(column.cells))) or (sure and share > 0.25):
            doubtful.append(column)
    if not found:
        for column in doubtful[:1]:
            raise column.top.error(
                f"cannot tell whether {column.label} lists tasks; name it with --predecessors, --successors,"
                " --times or --ignore"
            )
        return
    _, column, names, backward = max(found, key=lambda each: (each[0] >= 2, each[3], -each[1].at))
    forward = backward < 0.15
    if forward and column.heading.role not in ("before", "to"):
        raise column.top.error(
            f"{column.label} names later tasks; say which they are with --successors {column.letter}"
            f" or --predecessors {column.letter}"
        )
    roles.give("successors" if forward else "predecessors", column)
    roles.by_position = names is by_row and names is not tasks


def _acyclic(pairs: list[tuple[int, int]], count: int) -> bool:
    before: list[list[int]] = [[] for _ in range(count)]
    for row, task in pairs:
        before[row].append(task)
    try:
        topological_order(before)
    except CycleError:
        return False
    return True


def continue_links(roles: Roles, tasks: Names) -> None:
    """Lists that run on into columns with no header."""
    columns = roles.grid.columns
    for role in ("predecessors", "successors"):
        for left, column in pairwise(columns):
            if left not in roles[role] or column.header or column not in roles.free:
                continue
            runs_on = all(
                says_none(cell, tasks) or not says_none(before, tasks)
                for before, cell in zip(left.cells, column.cells, strict=True)
            )
            if roles.grid.header is None and not runs_on:
                continue
            if (column.is_numeric and roles.grid.header is not None) or _references(column, tasks)[1] > 0.5:
                roles.give(role, column)
