"""Every way to spread tasks over stations, and every launch order of a part set."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Ints
from evaluation.exact.budget import check_size, too_large
from evaluation.precedence import topological_order

MAX_TASKS = 62
MAX_LAYOUTS = 500_000


class Layouts(NamedTuple):
    """`(layouts, tasks)` each: the tasks as read station by station, and the station of each of those."""

    order: Ints
    station: Ints


def all_layouts(predecessors: Sequence[Sequence[int]], stations: int, *, ordered: bool) -> Layouts:
    """No station is empty. Unless `ordered`, its tasks come in one order only. Refuses too many."""
    tasks = len(predecessors)
    check_size(tasks, MAX_TASKS, "tasks to enumerate")
    rank = np.argsort(topological_order(predecessors))
    earlier = [sum(1 << other for other in range(tasks) if rank[other] < rank[task]) for task in range(tasks)]
    needs = [sum(1 << before for before in befores) for befores in predecessors]
    placed = np.zeros(1, dtype=np.int64)
    order = station = np.full((1, 1), -1, dtype=np.int16)
    for depth in range(tasks):
        grown, count = [], 0
        for task in range(tasks):
            ready = np.flatnonzero((placed & (needs[task] | 1 << task)) == needs[task])
            current = station[ready, -1]
            for target in range(max(0, stations - tasks + depth), stations):
                fits = (current <= target) & (current >= target - 1)
                if not ordered:
                    fits &= (current < target) | (rank[order[ready, -1]] < rank[task])
                    if target == stations - 1:
                        fits &= (placed[ready] & earlier[task]) == earlier[task]
                grown.append((ready[fits], task, target))
                count += int(fits.sum())
                if count > MAX_LAYOUTS:
                    raise too_large(f"over {MAX_LAYOUTS:,}", MAX_LAYOUTS, "ways to place the tasks")
        if not count:
            return Layouts(*np.empty((2, 0, tasks), dtype=np.int16))
        parents, new_tasks, targets = zip(*grown, strict=True)
        rows, sizes = np.concatenate(parents), [len(each) for each in parents]
        added = np.repeat(new_tasks, sizes)
        placed = placed[rows] | 1 << added
        order = np.column_stack([order[rows], added.astype(np.int16)])
        station = np.column_stack([station[rows], np.repeat(targets, sizes).astype(np.int16)])
    return Layouts(np.ascontiguousarray(order[:, 1:]), np.ascontiguousarray(station[:, 1:]))


def arrangements(counts: Sequence[int]) -> int:
    """How many sequences hold `counts[k]` units of each kind k."""
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))


def sequences_at(counts: Sequence[int], numbers: Ints) -> Ints:
    """`(numbers, units)`: the sequences with those numbers, counting from 0 in dictionary order."""
    rows, units = np.arange(len(numbers)), sum(counts)
    left = np.tile(np.asarray(counts, dtype=np.int64), (len(numbers), 1))
    ways = np.full(len(numbers), arrangements(counts))
    sequences = np.empty((len(numbers), units), dtype=np.int16)
    for position in range(units):
        starting_with = ways[:, None] * left // (units - position)
        through = starting_with.cumsum(axis=1)
        kind = (through <= numbers[:, None]).sum(axis=1)
        ways = starting_with[rows, kind]
        numbers = numbers - (through[rows, kind] - ways)
        left[rows, kind] -= 1
        sequences[:, position] = kind
    return sequences


def scattered(count: int, size: int) -> Iterator[Ints]:
    """0 to `count` - 1 in batches of up to `size`. Each spans the range, in case time runs out."""
    batches = -(-count // size)
    return (np.arange(first, count, batches) for first in range(batches))
