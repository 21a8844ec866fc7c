"""Orders of tasks that respect precedence: rows of task numbers, `(plans, tasks)`.

One-point crossover of two such orders (`cross_sequences`) respects precedence too.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, inline, kernel
from operators.population import Genes


class Lists(NamedTuple):
    """Ragged lists: list i is `items[start[i] : start[i + 1]]`."""

    start: Ints
    items: Ints


def make_lists(lists: Sequence[Sequence[int]]) -> Lists:
    """Lists of numbers laid end to end, for kernels."""
    start = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    return Lists(start, np.array([item for each in lists for item in each], np.int32))


def successors_of(predecessors: Sequence[Sequence[int]]) -> list[list[int]]:
    """Each task's direct successors."""
    successors: list[list[int]] = [[] for _ in predecessors]
    for task, earlier in enumerate(predecessors):
        for before in earlier:
            successors[before].append(task)
    return successors


def decode_orders(keys: Floats, successors: Lists) -> Genes:
    """List the tasks, always taking the available one with the lowest key."""
    by_key = np.argsort(keys, axis=1, kind="stable")
    return _decode(argument(by_key, np.int16), successors)


def encode_orders(orders: Ints) -> Floats:
    """Random keys that sort into these orders."""
    return (np.argsort(orders, axis=1) + 0.5) / orders.shape[1]


@kernel
def _decode(by_key: Genes, successors: Lists) -> Genes:
    plans, tasks = by_key.shape
    orders = np.empty((plans, tasks), np.int16)
    rank = np.empty(tasks, np.int64)
    waiting = np.zeros(tasks, np.int64)
    heap = np.empty(tasks, np.int64)
    for plan in range(plans):
        for task in successors.items:
            waiting[task] += 1
        size = 0
        for place in range(tasks):
            rank[by_key[plan, place]] = place
            if waiting[by_key[plan, place]] == 0:
                size = _push(heap, size, place)
        for position in range(tasks):
            task = by_key[plan, heap[0]]
            size = _pop(heap, size)
            orders[plan, position] = task
            for arc in range(successors.start[task], successors.start[task + 1]):
                later = successors.items[arc]
                waiting[later] -= 1
                if waiting[later] == 0:
                    size = _push(heap, size, rank[later])
    return orders


@inline
def _push(heap: Ints, size: int, item: int) -> int:
    hole = size
    while hole > 0 and heap[(hole - 1) // 2] > item:
        heap[hole] = heap[(hole - 1) // 2]
        hole = (hole - 1) // 2
    heap[hole] = item
    return size + 1


@inline
def _pop(heap: Ints, size: int) -> int:
    size -= 1
    item = heap[size]
    hole = 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= item:
            break
        heap[hole] = heap[child]
        hole = child
    heap[hole] = item
    return size
