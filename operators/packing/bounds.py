"""What can be told about a packing without searching: bin-packing measures, and each task's window."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Ints
from evaluation.jit import argument, kernel
from operators.packing.tasks import BACK, FRONT, Tasks

THRESHOLDS = 48
"""How many task sizes are tried as the parameter of each family of measures."""
FRACTIONS = np.arange(1, 13)[:, None]
KEPT = 3
"""How many derived measures a search carries along."""


class Limits(NamedTuple):
    """What holds for every packing into `stations` stations of one capacity."""

    stations: int
    weights: Ints
    """`(tasks, measures)`: the sizes, then the derived measures."""
    capacity: Ints
    """`(measures,)`: no station holds more of a measure than this."""
    latest: Ints
    """`(ends, tasks)`: the farthest station that a task can take, counted from that end, from 0."""


def stations_needed(tasks: Tasks, capacity: Ints) -> int:
    """A lower bound on the number of stations. Every task must fit an empty station."""
    weights, most = _measures(tasks.sizes, capacity)
    earliest = _earliest(tasks, capacity, 0)
    return int(max((-(-weights.sum(axis=0) // most)).max(), earliest.sum(axis=0).max() + 1))


def limits_for(tasks: Tasks, capacity: Ints, stations: int) -> Limits | None:
    """None when the bounds alone show that the tasks do not fit."""
    if (tasks.sizes > capacity).any():
        return None
    weights, most = _measures(tasks.sizes, capacity)
    earliest = _earliest(tasks, capacity, stations)
    if (-(-weights.sum(axis=0) // most) > stations).any() or earliest.sum(axis=0).max() >= stations:
        return None
    return Limits(stations, weights, most, argument(stations - 1 - earliest[::-1], np.int64))


def bins_needed(sizes: Ints, capacity: Ints) -> int:
    """A lower bound on the stations for `sizes` `(tasks, dimensions)`, whatever their precedence."""
    if not sizes.any():
        return min(len(sizes), 1)
    weights, most = _measures(sizes, capacity)
    return int((-(-weights.sum(axis=0) // most)).max())


def _earliest(tasks: Tasks, capacity: Ints, stations: int) -> Ints:
    """As `earliest_stations`. On a U, the work before a task may lie at any station, so only rules count."""
    if not tasks.u_shaped:
        return earliest_stations(tasks, capacity, stations)
    columns = np.minimum(np.arange(stations)[::-1], tasks.allowed.shape[1] - 1)
    from_back = np.column_stack([tasks.allowed[:, columns], np.ones(len(tasks.sizes), bool)])
    return np.stack([tasks.allowed.argmax(axis=1), from_back.argmax(axis=1)])


def _measures(sizes: Ints, capacity: Ints) -> tuple[Ints, Ints]:
    """The sizes and the most telling of their derived measures `(tasks, measures)`, with their capacities."""
    tightest = np.argsort(-sizes.sum(axis=0) / capacity, kind="stable")[:KEPT]
    derived = [dual_feasible(sizes[:, dimension], int(capacity[dimension])) for dimension in tightest]
    weights, most = (np.concatenate(parts) for parts in zip(*derived, strict=True))
    filled, rows = np.unique(weights.sum(axis=1) / most, return_index=True)
    # A measure far below the plain total never prunes.
    rows = rows[filled > 0.9 * (sizes.sum(axis=0) / capacity).max()][-KEPT:]
    return argument(np.hstack([sizes, weights[rows].T]), np.int64), argument(
        [*capacity, *most[rows]], np.int64
    )


def dual_feasible(sizes: Ints, capacity: int) -> tuple[Ints, Ints]:
    """Weights `(measures, tasks)` and their capacities: tasks that fit one station also fit it by weight.

    The families are Fekete and Schepers' (the first two are the classic bounds by halves and thirds),
    Martello and Toth's, Carlier, Clautiaux and Moukrim's, and a count of the largest tasks.
    """
    distinct = np.unique(sizes[(sizes > 0) & (2 * sizes <= capacity)])
    small = distinct[:: len(distinct) // THRESHOLDS + 1, None]
    parts, rest = np.divmod(sizes * (FRACTIONS + 1), capacity)
    by_fractions = np.where(rest == 0, parts * FRACTIONS, parts * (FRACTIONS + 1))
    by_ends = np.where(sizes > capacity - small, capacity, np.where(sizes < small, 0, sizes))
    whole = capacity // small
    by_multiples = np.where(
        2 * sizes > capacity,
        2 * (whole - (capacity - sizes) // small),
        np.where(2 * sizes == capacity, whole, 2 * (sizes // small)),
    )
    rising = np.sort(sizes)
    totals = np.concatenate([[0], rising.cumsum()])
    first = np.searchsorted(rising, small[:, 0])
    most_tasks = np.searchsorted(totals, totals[first] + capacity, side="right") - 1 - first
    return (
        np.concatenate([by_fractions, by_ends, by_multiples, sizes >= small]),
        np.concatenate(
            [(FRACTIONS * (FRACTIONS + 1))[:, 0], np.full(len(small), capacity), 2 * whole[:, 0], most_tasks]
        ),
    )


@kernel
def earliest_stations(tasks: Tasks, capacity: Ints, stations: int) -> Ints:
    """`(ends, tasks)`: how many stations must lie between each task and each end of the line.

    With `stations` 0 the length of the line is unknown, so barred stations count only from the front.
    """
    count, dimensions = tasks.sizes.shape
    last_column = tasks.allowed.shape[1] - 1
    earliest = np.zeros((2, count), np.int64)
    finish = np.zeros((count, dimensions), np.int64)
    for end in range(2):
        for task in tasks.order[end]:
            station = 0
            for dimension in range(dimensions):
                start = tasks.work[end, task, dimension]
                for link in range(tasks.starts[end, task], tasks.starts[end, task + 1]):
                    start = max(start, finish[tasks.links[end, link], dimension])
                    station = max(station, earliest[end, tasks.links[end, link]])
                finish[task, dimension] = start + tasks.sizes[task, dimension]
                station = max(station, (finish[task, dimension] - 1) // capacity[dimension])
            while end == FRONT and station <= last_column and not tasks.allowed[task, station]:
                station += 1
            while end == BACK and station < stations:
                if tasks.allowed[task, min(stations - 1 - station, last_column)]:
                    break
                station += 1
            earliest[end, task] = station
            for dimension in range(dimensions):
                alone = station * capacity[dimension] + tasks.sizes[task, dimension]
                finish[task, dimension] = max(finish[task, dimension], alone)
    return earliest
