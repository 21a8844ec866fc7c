"""From each task's station to a balance, which also orders the tasks within a station."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain, pairwise


def balance_of(
    station_of: Mapping[int, int], count: int, names: Sequence[str], predecessors: Sequence[Sequence[int]]
) -> list[list[str]]:
    """Each of `count` stations' task names, from each task's station."""
    stations: list[list[int]] = [[] for _ in range(count)]
    for task, station in station_of.items():
        stations[station].append(task)
    return [[names[task] for task in in_order(tasks, predecessors)] for tasks in stations]


def in_order(tasks: Sequence[int], predecessors: Sequence[Sequence[int]]) -> list[int]:
    """The tasks as listed, except that each one's predecessors among them go first."""
    waiting, ordered = set(tasks), []
    for first in tasks:
        path = [first] if first in waiting else []
        waiting.discard(first)
        while path:
            before = next((each for each in predecessors[path[-1]] if each in waiting), None)
            if before is None:
                ordered.append(path.pop())
            else:
                waiting.remove(before)
                path.append(before)
    return ordered


def with_moved(staying: list[int], arriving: list[int], predecessors: Sequence[Sequence[int]]) -> list[int]:
    """`staying` as it is, with each arrival as late as its successors allow. Repeats are kept."""
    tasks = list(staying)
    end = len(tasks)
    ordered = in_order(arriving, predecessors)
    for task in reversed(ordered):
        first = next((at for at, later in enumerate(tasks) if task in predecessors[later]), end)
        tasks.insert(min(first, end), task)
        end += first < end
    return tasks + list((Counter(arriving) - Counter(ordered)).elements())


def with_moved_to_sides(
    sides: list[list[int]], arriving: list[int], predecessors: Sequence[Sequence[int]]
) -> list[int]:
    """As `with_moved`, for lists worked at once: each keeps its order, but may wait for another."""
    staying = [*chain(*sides)]
    if len(sides) > 1 and arriving:
        waits_for = [list(others) for others in predecessors]
        for earlier, later in chain(*map(pairwise, sides)):
            waits_for[later].insert(0, earlier)
        merged = in_order(staying + arriving, waits_for)
        is_kept = all([task for task in merged if task in side] == side for side in sides)
        if is_kept and len(merged) == len(staying) + len(arriving):
            return merged
    return with_moved(staying, arriving, predecessors)
