"""The columns that may list other tasks, and which way they point."""

import re
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from evaluation.errors import InputError
from evaluation.readers.choices import Choice
from evaluation.readers.sheets.grid import Column, Grid, are_siblings
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.links import backward_weight, lean_of, readings, says_none, task_names

_SAMPLE = 300
NO, MAYBE, SURE = range(3)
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
    """How much less it counts to take `T3` for task 3, or 3 for `T3`."""


class Lists:
    """Reads columns as lists of the tasks that `ids` names, or of positions."""

    def __init__(self, ids: Column | None, grid: Grid) -> None:
        texts = (cell.text for cell in ids.cells) if ids else (str(at + 1) for at in range(len(grid.rows)))
        self.tasks = task_names(list(dict.fromkeys(filter(None, texts))))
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
            strain += 0.75 * (lettered and not spelt) + 0.1 * (spelt and not lettered)
        rows = {(self._row.get(own, 0), self._row.get(task, 0)) for own, task in pairs}
        return Listed(rows, read / max(entries, 1), lean_of(pairs, self.tasks), strain / max(read, 1))


def find_lists(roles: Roles, spare: list[Column], has_arcs: bool) -> None:
    """Give the lists their roles. Contents settle the direction only under a vague header, or none."""
    lists = Lists(None if roles.by_position else next(iter(roles["id"]), None), roles.grid)
    flagged = roles.settled & {"predecessors", "successors"}
    found = {each: evidence_of_lists(each, spare, lists, has_arcs) for each in spare}
    likely = sorted(filter(found.get, found), key=lambda each: (-found[each], -lists.of(each).lean))
    for left, column in pairwise(roles.grid.columns):
        if column in likely and found.get(left) and _runs_on(left, column, lists, roles.grid):
            likely.remove(column)
    numeric = [each for each in roles.free if each.is_numeric and each not in likely[:1]]
    first = roles.links or (likely[:1] if not flagged and (numeric or roles["times"]) else [])
    if len(first) == 1:
        (column,) = first
        mirror = [
            each for each in likely if each is not column and _mirrors(lists.of(column), lists.of(each))
        ][:1]
        ways = ["successors", "predecessors"] if roles["successors"] else ["predecessors", "successors"]
        if not flagged:
            ways = _direction(roles, column, lists.of(column), found.get(column) == MAYBE and not mirror)
        more = [] if roles.links or mirror else [each for each in likely[1:2] if found[each] == SURE]
        roles.give(ways[0], column)
        roles.give(ways[1], *mirror * (ways[1] not in flagged))
        for each in more:
            roles.give("successors" if lists.of(each).lean < 0 else "predecessors", each)
    for left, column in pairwise(roles.grid.columns):
        role = "predecessors" if left in roles["predecessors"] else "successors"
        if left in roles[role] and column in roles.free and _runs_on(left, column, lists, roles.grid):
            roles.give(role, column)


def _direction(roles: Roles, column: Column, listed: Listed, may_be_numbers: bool) -> list[str]:
    """The column's role, then its mirror's. Asks unless the header or the contents leave no doubt."""
    back = backward_weight(column.header, listed.lean, len(listed.pairs))
    ways = ["successors", "predecessors"] if back <= -1 else ["predecessors", "successors"]
    choices = [roles.choice(way, [column]) for way in ways[: 1 + (abs(back) < 1)]]
    if may_be_numbers:
        choices.append(Choice("read no column as lists", {"predecessors": ["none"]}))
    if choices[1:]:
        cause = "other tasks, or hold numbers" if may_be_numbers else "earlier tasks or later ones"
        raise roles.ask(column.top.error(f"{column.label} may list {cause}"), *choices)
    return ways


def evidence_of_lists(column: Column, columns: list[Column], lists: Lists, has_arcs: bool) -> int:
    """Whether a column with no header of lists holds them. Lone numbers must point one way."""
    words = column.heading
    if words.role in ("time", "spread", "cost", "note", "model") or words.unit or words.says("component"):
        return NO
    if words.role in ("before", "after", "from", "to") or not column.entries:
        return SURE * bool(column.entries)
    if column.is_ticks and column.header:
        return NO
    has_start = any(says_none(cell, lists.tasks) for cell in column.cells)
    spelt_out = any(not cell.fault and not is_duration(cell) for cell in column.entries)
    # The last task's successor may be an end that is not listed.
    if not (has_start or spelt_out or column.amounts[-1] == len(column.cells) + 1):
        return NO
    pairs, share, lean, _ = lists.of(column)
    if share <= 0.25 or 2 * sum(own == task for own, task in pairs) > len(pairs):
        return NO
    if spelt_out:
        naming = column is columns[0] or words.is_just("task", "id", "number")
        return (SURE if share > 0.5 else MAYBE) * (has_start or (lean > 0.4 and not naming))
    peers = [each for each in columns if abs(each.at - column.at) == 1 and each.is_numeric]
    same = max((_share_equal(column, each) for each in peers), default=0)
    cyclic = _is_cyclic(pairs)
    like_peer = (same > 0.7 and len(pairs) > 4) or (
        cyclic and (same > 0.5 or any(are_siblings(column.header, each.header) for each in peers))
    )
    is_headed = words.role and not (words.role == "task" and words.unknown)
    if share <= 0.7 or like_peer or has_arcs or is_headed or (0, 0) in pairs:
        return NO
    if same >= 0.5 and len(pairs) > 3:
        return MAYBE
    reaches = 4 * max(task for _, task in pairs) + 4 >= min(len(column.cells), _SAMPLE)
    if has_start and ((lean >= 0.6 and reaches) or (lean == -1 == -share and len(pairs) > 4)):
        return SURE
    return MAYBE * (not cyclic and (share == 1 or lean <= -0.8) and (has_start or lean == -1))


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
