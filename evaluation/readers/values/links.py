"""Cells that list other tasks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from evaluation.errors import unknown
from evaluation.readers.cells import Cell
from evaluation.readers.values.names import Names, number_in, whole_number
from evaluation.readers.values.vocabulary import heading, means_none

_RANGE = re.compile(r"(.+?)\s*(\.{2,3}|\u2026|\s(?:to|bis|à)\s|[-\u2013])\s*(.+)")
_DECIMAL = re.compile(r"(\d{1,9})([.,])(\d{1,9})")
_START = ("0", "0.0", "start", "begin", "end", "finish", "-1")


def task_names(ids: Sequence[str], *aliases: Sequence[str]) -> Names:
    """`T3` also answers to 3, and 3 to `T3` or `Task 3`."""
    numbers = [str(number_in(name) or "") for name in ids]
    words = ("", "T", "task", "op") if all(name.isdigit() for name in ids) else ("",)
    return Names(ids, "task", *([number and word + number for number in numbers] for word in words), *aliases)


def lean_of(pairs: Sequence[tuple[int, int]], tasks: Names) -> float:
    """1 if every pair names an earlier task second, -1 if a later. By id or row, whichever is clearer."""
    keys = [(number_in(name) or 0, len(name), name) for name in tasks.names]
    by_row = sum((one > other) - (one < other) for one, other in pairs)
    by_id = sum((keys[one] > keys[other]) - (keys[one] < keys[other]) for one, other in pairs)
    ordered = all(key[0] or key[1] < 3 for key in keys)
    return max(by_id * ordered, by_row, key=abs) / max(len(pairs), 1)


def backward_weight(header: str, lean: float, count: int) -> float:
    """How much likelier `count` entries are predecessors than successors. Under 1 is a close call.

    Only a plain header overrules contents that all point the other way, and contents never overrule a header.
    """
    words = heading(header)
    sign = {"predecessor": 1, "after": 1, "from": 1, "successor": -1}.get(words.role or "", 0)
    plain = words.role in ("predecessor", "successor") and not (words.guessed or words.says("vague"))
    if sign and (plain or count < 2):
        return 9 * sign
    if sign:
        return sign * (2 + 2 * sign * lean)
    return 2.5 * lean if words.role in ("before", "to") else max(2.5 * lean, -0.5)


def says_none(cell: Cell, tasks: Names) -> bool:
    """Whether a cell says that there is no task to list."""
    text = cell.text.lower()
    return (
        not cell.fault
        and (means_none(text) or (whole_number(text) or text) in _START)
        and tasks.find(cell.text) is None
    )


def readings(cell: Cell, tasks: Names, quiet: bool = False) -> list[list[int]]:
    """The lists of tasks that a cell may mean: one, unless Excel has dropped a zero from it.

    `quiet` spares the search for a near name when there is none, which is slow.
    """
    text = cell.name()
    if says_none(cell, tasks):
        return [[]]
    if (found := tasks.find(text)) is not None:
        return [[found]]
    if pair := _DECIMAL.fullmatch(text):
        rounded = pair[2] == "." or cell.source.delimiter in (";", "\t")
        endings = [tasks.find(pair[3] + "0" * zeros) for zeros in range(4 if rounded else 1)]
        first = tasks.find(pair[1])
        if first is not None and (seconds := [each for each in endings if each not in (None, first)]):
            return [[first, second] for second in seconds if second is not None]
    if cell.value is not None and "," in cell.number_format and text.isdigit():
        text = f"{int(text):,}"
    return [[task for entry in tasks.split(text) for task in _entry(entry, cell, tasks, quiet)]]


def _entry(text: str, cell: Cell, tasks: Names, quiet: bool) -> list[int]:
    for spelling in (text, re.sub(r"(?<=\d)(FS|EA)$", "", text)):
        if (found := tasks.find(spelling)) is not None:
            return [found]
    dotted = [tasks.find(part) for part in text.split(".")]
    if len(dotted) > 2 and None not in dotted:
        return [task for task in dotted if task is not None]
    if span := _RANGE.fullmatch(text[:200]):
        first, last = tasks.find(span[1]), tasks.find(span[3])
        if first is not None and last is not None:
            if last - first == 1 or (span[2] != "-" and first < last):
                return list(range(first, last + 1))
            raise cell.error(
                f"{text!r} may be two tasks or a range; write {span[1]}, {span[3]} or {span[1]}..{span[3]}"
            )
    raise cell.error(unknown("task", text[:80], () if quiet else tasks.names))


def tasks_in(cell: Cell, tasks: Names) -> list[int]:
    """The positions of the tasks that a cell lists. Raises InputError if it reads two ways."""
    first, *others = readings(cell, tasks)
    if others and not _typed_as_list(cell):
        raise cell.error(_two_ways(cell, [first, *others], tasks))
    return first


@dataclass
class Precedence:
    """Collects relations. `after[task]` maps each predecessor to the cell that names it."""

    tasks: Names
    notes: list[str]
    after: list[dict[int, Cell]] = field(init=False)

    def __post_init__(self) -> None:
        self.after = [{} for _ in self.tasks.names]

    def add(self, before: int, task: int, cell: Cell) -> None:
        if before == task:
            name = self.tasks.names[task]
            hint = "; if 0 means no task, leave such cells blank" if cell.text == "0" else ""
            raise cell.error(f"precedence cycle: {name} -> {name}{hint}")
        self.after[task].setdefault(before, cell)

    def read(self, cells: Sequence[tuple[int, Cell]], successors: bool = False) -> None:
        """Each cell lists the predecessors, or successors, of the task beside it."""
        read = [(task, cell, readings(cell, self.tasks)) for task, cell in cells]
        sign = -1 if successors else 1
        plain = [(task, ways[0]) for task, _, ways in read if len(ways) == 1]
        in_order = all(sign * (task - other) > 0 for task, others in plain for other in others)
        # A list such as 4,10 shows that no spreadsheet took this column's lists for numbers.
        intact = any(re.fullmatch(r"\d+[.,]\d*0", cell.text) and cell.value is None for _, cell, _ in read)
        ascending = all(others == sorted(others) for _, others in plain)
        for task, cell, ways in sorted(read, key=lambda each: len(each[2])):
            if len(ways) > 1:
                kept = intact and cell.value is None
                if kept or (_typed_as_list(cell) and (ways[0] == sorted(ways[0]) or not ascending)):
                    ways = ways[:1]
                else:
                    ways = self._possible(ways, task, successors, in_order)
                if len(ways) > 1:
                    raise cell.error(_two_ways(cell, ways, self.tasks))
            self._note_decimal(cell, ways[0])
            for other in ways[0]:
                self.add(*((task, other) if successors else (other, task)), cell)

    def _possible(
        self, ways: list[list[int]], task: int, successors: bool, in_order: bool
    ) -> list[list[int]]:
        """Drop readings that close a cycle, or that alone in the sheet would go against the order of rows."""
        pairs = [(task, way[1]) if successors else (way[1], task) for way in ways]
        kept = [
            way
            for way, (before, later) in zip(ways, pairs, strict=True)
            if not (in_order and before > later) and not self._precedes(later, before)
        ]
        return kept or ways

    def _precedes(self, one: int, other: int) -> bool:
        seen, waiting = {other}, [other]
        while waiting and one not in seen:
            fresh = self.after[waiting.pop()].keys() - seen
            seen |= fresh
            waiting += fresh
        return one in seen

    def _note_decimal(self, cell: Cell, way: list[int]) -> None:
        pair = _DECIMAL.fullmatch(cell.text)
        if pair and len(way) == 2 and (pair[2] == "." or self.tasks.find(pair[3]) != way[1]):
            one, other = (self.tasks.names[task] for task in way)
            self.notes.append(
                f"Cell {cell.address}: the number {cell.text} is read as tasks {one} and {other}."
            )


def _typed_as_list(cell: Cell) -> bool:
    return cell.value is None and "," in cell.text


def _two_ways(cell: Cell, ways: list[list[int]], tasks: Names) -> str:
    lists = " or ".join(repr("; ".join(tasks.names[task] for task in way)) for way in ways)
    return f"{cell.text} may be a list that Excel took for a number, and so lost a zero; write {lists}"
