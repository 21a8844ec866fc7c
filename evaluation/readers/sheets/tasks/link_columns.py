"""The columns that may list other tasks, and which way they point."""

import re
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise
from typing import NamedTuple

from evaluation.errors import InputError
from evaluation.readers.sheets.grid import Column, Grid, are_siblings
from evaluation.readers.sheets.tasks.roles import Roles, names_from
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.links import backward_weight, lean_of, readings, says_none

_SAMPLE = 300
_WORDED = ("before", "after", "from", "to")
_LETTER = re.compile(r"[^\W\d]")


class Listed(NamedTuple):
    """A column taken as lists of tasks."""

    pairs: set[tuple[int, int]]
    """A row, and a row that it names."""
    share: float
    """Of the entries, those that name only tasks."""
    lean: float
    """From 1, where all point back, to -1."""
    strain: float
    """The cost of taking `T3` for task 3, or 3 for `T3`."""


class Lists:
    """Reads columns as lists of the tasks that `ids` names, or of positions."""

    def __init__(self, ids: Column | None, grid: Grid) -> None:
        self.tasks = names_from(ids, len(grid.rows))
        self._own: list[int] = []
        for row in range(len(grid.rows)):
            task = self.tasks.find(ids.cells[row].text) if ids else row
            self._own.append(sum(self._own[-1:]) if task is None else task)
        self._row = {task: row for row, task in reversed(list(enumerate(self._own)))}
        self._read: dict[Column, Listed] = {}

    def of(self, column: Column) -> Listed:
        if column not in self._read:
            self._read[column] = self._listed(column)
        return self._read[column]

    def has_start(self, column: Column) -> bool:
        return any(says_none(cell, self.tasks) for cell in column.cells)

    def _listed(self, column: Column) -> Listed:
        pairs, read, entries, strain = [], 0, 0, 0.0
        for own, cell in zip(self._own[:_SAMPLE], column.cells, strict=False):
            if says_none(cell, self.tasks) or entries > 20 + 5 * read:
                continue
            entries += 1
            try:
                named = readings(cell, self.tasks, quiet=True)[0]
            except InputError:
                continue
            read += 1
            pairs += [(own, task) for task in named]
            spelt = bool(named and _LETTER.search(self.tasks.names[named[0]]))
            lettered = bool(_LETTER.match(cell.text.lstrip("[({'")))
            strain += 3 * (lettered and not spelt) + 0.5 * (spelt and not lettered)
        rows = {(self._row.get(own, 0), self._row.get(task, 0)) for own, task in pairs}
        return Listed(rows, read / max(entries, 1), lean_of(pairs, self.tasks), strain / max(read, 1))


def link_readings(roles: Roles, columns: list[Column], has_arcs: bool) -> Iterator[Roles]:
    """The readings with the headed lists, or else with none, one or two columns that could be lists."""
    ids = next(iter(roles["id"]), None)
    lists = Lists(None if roles.by_position else ids, roles.grid)
    closed = roles.settled & {"predecessors", "successors"}
    weights = {each: _weight(each, columns, lists, has_arcs) for each in columns if each in roles.free}
    found = {each: weight for each, weight in weights.items() if weight is not None}
    for left, column in pairwise(roles.grid.columns):
        if weights.get(left) is not None and _runs_on(left, column, lists, roles.grid):
            found.pop(column, None)
    found = dict(sorted(found.items(), key=lambda each: -each[1])[:4])
    for reading in _headed(roles, found, lists) if roles.links or closed else _unheaded(roles, found, lists):
        for left, column in pairwise(roles.grid.columns):
            role = "predecessors" if left in reading["predecessors"] else "successors"
            if left in reading[role] and column in reading.free and _runs_on(left, column, lists, roles.grid):
                reading.give(role, column)
        share = max((lists.of(each).share for each in reading.links), default=0)
        if roles.by_position and (
            share < 0.7 or any(Lists(ids, roles.grid).of(each).share for each in reading.links)
        ):
            continue
        if roles.naming[-1] or share > 0.7:
            earlier = {pair[::-1] for each in reading["predecessors"] for pair in lists.of(each).pairs}
            arcs = frozenset(earlier.union(*(lists.of(each).pairs for each in reading["successors"])))
            strain = max((lists.of(each).strain for each in reading.links), default=0)
            naming = (*roles.naming[:2], strain < 1, roles.naming[2])
            yield reading.plus(-strain - 1.2 * _is_cyclic(arcs), {}, arcs=arcs, share=share, naming=naming)


def _headed(roles: Roles, found: dict[Column, float], lists: Lists) -> Iterator[Roles]:
    """A header that is vague or misspelt leaves the direction to the contents."""
    roles = roles.plus(4 * max((lists.of(each).share for each in roles.links), default=0), {})
    if len(roles.links) != 1:
        yield roles
        return
    (column,) = roles.links
    mirror = [each for each in found if _mirrors(lists.of(column), lists.of(each))][:1]
    if roles.settled & {"predecessors", "successors"}:
        other = "successors" if roles["predecessors"] else "predecessors"
        yield roles.plus(0, {} if other in roles.settled else {other: mirror})
    else:
        yield from _both_ways(roles, 0, [column], mirror, lists)


def _unheaded(roles: Roles, found: dict[Column, float], lists: Lists) -> Iterator[Roles]:
    yield roles.plus(0, {})
    for column, weight in found.items():
        yield from _both_ways(roles, weight, [column], [], lists)
    for pair in combinations(found, 2):
        one, other = sorted(pair, key=lambda each: (-lists.of(each).lean, each.at))
        if _mirrors(lists.of(one), lists.of(other)):
            yield from _both_ways(roles, max(found[one], 0) + max(found[other], 0) + 3, [one], [other], lists)
        elif min(found[one], found[other]) >= 0:
            sides = ([one], [other]) if lists.of(other).lean < 0 else ([one, other], [])
            yield from _both_ways(roles, max(found[one], found[other]) - 0.1, *sides, lists)


def _both_ways(
    roles: Roles, weight: float, one: list[Column], other: list[Column], lists: Lists
) -> Iterator[Roles]:
    back = backward_weight(one[0].header, lists.of(one[0]).lean, len(lists.of(one[0]).pairs))
    yield roles.plus(weight + min(back, 0), {"predecessors": one, "successors": other})
    yield roles.plus(weight - max(back, 0), {"successors": one, "predecessors": other})


def _weight(column: Column, columns: list[Column], lists: Lists, has_arcs: bool) -> float | None:
    """How much better a column is explained as lists than otherwise. None where it cannot be lists."""
    role = column.heading.role
    timed = column.heading.unit or column.heading.says("component")
    if role in ("time", "spread", "cost", "note", "model") or timed or not column.entries:
        return None
    if role in _WORDED:
        return 2.5 + 4 * lists.of(column).share
    has_start, spelt_out = (
        lists.has_start(column),
        any(not cell.fault and not is_duration(cell) for cell in column.entries),
    )
    if not (has_start or spelt_out):
        # The last task's successor may be an end that is not listed.
        ends = lists.tasks.find(column.cells[-1].text) is None and column.amounts[-1] in (
            -1,
            len(column.cells) + 1,
        )
        return 0 if ends and lists.of(column).share > 0.7 and lists.of(column).lean == -1 else None
    pairs, share, lean, _ = lists.of(column)
    if share <= 0.25 or 2 * sum(own == task for own, task in pairs) > len(pairs):
        return None
    if spelt_out:
        naming = column is columns[0] or column.heading.is_just("task", "id", "number")
        return 7 * (share - 0.4) + 0.5 * abs(lean) if has_start or (lean > 0.4 and not naming) else None
    cyclic = _is_cyclic(pairs)
    peers = [each for each in columns if abs(each.at - column.at) == 1 and each.is_numeric]
    same = max((_share_equal(column, each) for each in peers), default=0)
    related = any(are_siblings(column.header, each.header) for each in peers)
    if share <= 0.7 or (cyclic and (same > 0.5 or related)) or (same > 0.7 and len(pairs) > 4):
        return None
    if has_arcs or (role and not (role == "task" and column.heading.unknown)):
        return -5
    if same >= 0.5 and len(pairs) > 3:
        return 0
    if lean >= 0.6 and 4 * max(task for _, task in pairs) + 4 >= min(len(column.cells), _SAMPLE):
        return 2
    if lean == -1 == -share and len(pairs) > 4 and says_none(column.cells[-1], lists.tasks):
        return 2
    return 0 if not cyclic and (share == 1 or lean <= -0.8) else -5


def _share_equal(column: Column, other: Column) -> float:
    """Two models' times are mostly equal."""
    return sum(one == two for one, two in zip(column.amounts, other.amounts, strict=True)) / len(column.cells)


def _mirrors(one: Listed, other: Listed) -> bool:
    shared = len(one.pairs & {pair[::-1] for pair in other.pairs})
    return shared > 1 and shared >= 0.75 * min(len(one.pairs), len(other.pairs))


def _is_cyclic(arcs: Iterable[tuple[int, int]]) -> bool:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for arc in arcs:
        sorter.add(*arc)
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False


def _runs_on(left: Column, column: Column, lists: Lists, grid: Grid) -> bool:
    """Whether a list goes on in the next column, which has no header or one of the same family."""
    if grid.header is not None and not column.header:
        return column.is_numeric or lists.of(column).share > 0.5
    if column.header and not are_siblings(left.header, column.header):
        return False
    cells = zip(left.cells, column.cells, strict=True)
    follows = all(
        says_none(cell, lists.tasks) or not says_none(before, lists.tasks) for before, cell in cells
    )
    return follows and lists.of(column).share > 0.5 and not _mirrors(lists.of(left), lists.of(column))
