"""Precedence between tasks."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Protocol

import numpy as np

from evaluation.arrays import Flags
from evaluation.errors import InputError
from evaluation.records import index_names, look_up


class Ordered(Protocol):
    """A task of any kind of line, as far as precedence goes."""

    @property
    def name(self) -> str:
        """Unique among the line's tasks."""

    @property
    def after(self) -> list[str]:
        """The names of the tasks that must come before it."""


def predecessors_of(tasks: Sequence[Ordered]) -> list[list[int]]:
    """Each task's direct predecessors by position. Refuses unknown names and cycles."""
    index = index_names((task.name for task in tasks), "tasks")
    predecessors = [
        sorted({look_up(index, name, "task", f"tasks[{position}].after") for name in task.after})
        for position, task in enumerate(tasks)
    ]
    try:
        topological_order(predecessors)
    except CycleError as error:
        cycle = error.args[1]
        path = " -> ".join(tasks[task].name for task in cycle)
        raise InputError(f"precedence cycle: {path}", f"tasks[{cycle[1]}].after") from None
    return predecessors


def topological_order(predecessors: Sequence[Sequence[int]]) -> list[int]:
    """Task numbers, each after all of its predecessors."""
    return list(TopologicalSorter(dict(enumerate(predecessors))).static_order())


def ancestors_of(predecessors: Sequence[Sequence[int]]) -> Flags:
    """`(tasks, tasks)`: entry [a, b] says that b comes before a, directly or not."""
    ancestors = np.zeros((len(predecessors),) * 2, dtype=bool)
    for task in topological_order(predecessors):
        for before in predecessors[task]:
            ancestors[task] |= ancestors[before]
            ancestors[task, before] = True
    return ancestors


def listing_faults(listed: Sequence[int], names: Sequence[str]) -> list[str]:
    """Tasks that a listing leaves out or repeats, in plain words."""
    counts = np.bincount(np.asarray(listed, dtype=int), minlength=len(names))
    return [
        f"task {name} is at no station" if count == 0 else f"task {name} is listed {count} times"
        for name, count in zip(names, counts, strict=True)
        if count != 1
    ]


def order_faults(
    listed: Sequence[int], names: Sequence[str], predecessors: Sequence[Sequence[int]]
) -> list[str]:
    """Precedence relations that a listing breaks, in plain words."""
    return [
        order_fault(names[before], names[task]) for before, task in disordered_pairs(listed, predecessors)
    ]


def disordered_pairs(listed: Sequence[int], predecessors: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    """Each predecessor that is listed after its task, with that task."""
    position = {task: place for place, task in enumerate(listed)}
    return [
        (before, task)
        for task in position
        for before in predecessors[task]
        if position.get(before, -1) > position[task]
    ]


def order_fault(before: str, task: str) -> str:
    """One of `disordered_pairs`, in plain words."""
    return f"task {task} must come after task {before}, but comes before it"


def random_predecessors(tasks: int, rng: np.random.Generator) -> list[list[int]]:
    """A graph like an assembly's: a few starting tasks, then each after one to three recent ones."""
    reach = max(2, round(1.5 * tasks**0.5))
    predecessors: list[list[int]] = []
    for task in range(tasks):
        recent = np.arange(max(0, task - reach), task)
        count = min(len(recent), rng.choice(4, p=[0.1, 0.5, 0.3, 0.1]))
        predecessors.append(sorted(rng.choice(recent, count, replace=False).tolist()))
    return predecessors
