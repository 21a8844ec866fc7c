"""One station's steps in order, when the time between two steps depends on both.

A packed task stands for one or more *steps* of one *copy* of the graph. Each copy has its own list at a
station, and its own run of models. A model pays for setups between the steps that it performs.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, inline
from operators.packing.bits import ZERO

NEITHER, MIXED, EACH = range(3)
"""Which of a station's limits follows the capacity of the first dimension."""
UNLIMITED = 1 << 61


class Setups(NamedTuple):
    """In whole units of time. Packed tasks are numbered as in `Tasks`."""

    times: Ints
    """`(steps, models)`"""
    demand: Ints
    onward: Ints
    """`(steps, steps)`: from one step to the next."""
    back: Ints
    """`(steps, steps)`: from the last step to the first."""
    ancestors: Flags
    copies: int
    copy: Ints
    """`(tasks,)`"""
    starts: Ints
    """`(tasks + 1,)`: where each task's entries begin in `steps`."""
    steps: Ints
    usual: Floats
    """`(tasks,)`: the setups that a task adds to the mixed load in a good order."""
    most_mixed: int
    """The limit on the sum of the models' loads, each times its demand."""
    most_each: int
    free: int
    grain: int
    """The time that one unit of the free capacity stands for."""
    ample: int
    """A free capacity that holds all tasks in any order."""


class Station(NamedTuple):
    """Rows are the copies, then the trial and the best trial."""

    lists: Ints
    """`(rows, steps)`"""
    size: Ints
    load: Ints
    """`(rows, models of a copy)`"""
    following: Ints
    added: Ints
    cost: Ints
    spent: Ints
    """`(1,)`: the count of nodes."""


def station_for(setups: Setups) -> Station:
    """Room to fill one station of a line with setups."""
    steps, rows = len(setups.times), setups.copies + 2
    models = len(setups.demand) // setups.copies
    return Station(
        lists=np.zeros((rows, steps), np.int64),
        size=np.zeros(rows, np.int64),
        load=np.zeros((rows, models), np.int64),
        following=np.zeros(steps + 1, np.int64),
        added=np.zeros((models, steps + 1), np.int64),
        cost=np.zeros(steps + 1, np.int64),
        spent=np.zeros(1, np.int64),
    )


@inline
def copy_row(station: Station, source: int, target: int) -> None:
    """Copy one row to another. Kernels that count no references cannot assign to a slice."""
    station.size[target] = station.size[source]
    for place in range(station.size[source]):
        station.lists[target, place] = station.lists[source, place]
    for model in range(station.load.shape[1]):
        station.load[target, model] = station.load[source, model]


@helper
def try_task(setups: Setups, station: Station, task: int) -> tuple[int, int, int]:
    """Put the task's copy, with the task added, in the trial row.

    Returns the rise in mixed load, the setups' part of it, and the copy's heaviest load.
    """
    copy, trial, models = setups.copy[task], setups.copies, station.load.shape[1]
    copy_row(station, copy, trial)
    wasted = rise = heaviest = 0
    for entry in range(setups.starts[task], setups.starts[task + 1]):
        wasted += _insert(setups, station, trial, copy * models, setups.steps[entry])
    for model in range(models):
        rise += setups.demand[copy * models + model] * (
            station.load[trial, model] - station.load[copy, model]
        )
        heaviest = max(heaviest, station.load[trial, model])
    return rise, wasted, heaviest


@inline
def _insert(setups: Setups, station: Station, row: int, first_model: int, step: int) -> int:
    """Insert a step where precedence allows and its setups add least to the mixed load. Returns that sum."""
    lists, size = station.lists, station.size[row]
    low, high = ZERO, size
    for place in range(size):
        if setups.ancestors[step, lists[row, place]]:
            low = place + 1
        elif setups.ancestors[lists[row, place], step]:
            high = place
            break
    for place in range(low, high + 1):
        station.cost[place] = 0
    for model in range(station.load.shape[1]):
        if setups.times[step, first_model + model] > 0:
            _price_places(setups, station, row, first_model + model, model, step, low, high)
    best, least = low, station.cost[low]
    for place in range(low, high + 1):
        if station.cost[place] < least:
            best, least = place, station.cost[place]

    for model in range(station.load.shape[1]):
        time = setups.times[step, first_model + model]
        if time > 0:
            station.load[row, model] += time + station.added[model, best]
    for place in range(size, best, -1):
        lists[row, place] = lists[row, place - 1]
    lists[row, best] = step
    station.size[row] = size + 1
    station.spent[0] += 2 + (size + 2) * (1 + station.load.shape[1]) // 8
    return least


@inline
def _price_places(
    setups: Setups, station: Station, row: int, model: int, column: int, step: int, low: int, high: int
) -> None:
    """The setups that the step would add for one model, at each place from `low` to `high`."""
    onward, back, size = setups.onward, setups.back, station.size[row]
    first = last = before = station.following[size] = -1
    for place in range(size - 1, -1, -1):
        member = station.lists[row, place]
        if setups.times[member, model] > 0:
            first, last = member, member if last < 0 else last
            before = member if before < 0 and place < low else before
        station.following[place] = first
    for place in range(low, high + 1):
        after = station.following[place]
        if first < 0:
            added = back[step, step]
        elif before < 0:
            added = onward[step, after] + back[last, step] - back[last, after]
        elif after < 0:
            added = onward[before, step] + back[step, first] - back[before, first]
        else:
            added = onward[before, step] + onward[step, after] - onward[before, after]
        station.added[column, place] = added
        station.cost[place] += setups.demand[model] * added
        if place < size and after == station.lists[row, place]:
            before = after
