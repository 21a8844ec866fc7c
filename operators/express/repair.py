"""Bringing plans within the limits on tasks per station, assistants and equipment.

A plan within them is left as it is. Only a task that has no mode without a resource can keep one over
its limit.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, helper, inline, kernel
from operators.express.layout import MODE, ORDER, STATION, Layout
from operators.population import Genes


class Limits(NamedTuple):
    """What a line allows, as the repair kernel reads it."""

    station_count: Ints
    max_tasks: int
    available: Ints
    needs: Ints
    mode_count: Ints
    work: Floats
    """`(lines, tasks, modes)`, over all models."""


class Repair:
    """Brings plans within the line's limits."""

    def __init__(self, layout: Layout) -> None:
        line, self._layout = layout.line, layout
        self._limits = Limits(
            argument(line.station_count, np.int64),
            line.max_tasks,
            argument(line.available, np.int64),
            argument(layout.needs, np.int64),
            argument(line.mode_count, np.int64),
            argument(line.times.sum(axis=3), float),
        )

    def __call__(self, parts: Genes) -> Genes:
        """Genes from parts. Of the stations that `parts` gives, only how many tasks each has counts."""
        line, parts = self._layout.line, argument(parts, np.int16)
        cuts, held = np.zeros((2, line.lines, line.stations + 1), np.int64)
        _repair(self._limits, parts, cuts, held, np.zeros(line.resources, np.int64))
        return self._layout.flat(parts)


@kernel
def _repair(limits: Limits, plans: Genes, cuts: Ints, held: Ints, used: Ints) -> None:
    for row in range(len(plans)):
        for line in range(len(cuts)):
            _size_stations(limits, plans, row, line, cuts)
        while _release_one(limits, plans, row, cuts, held, used):
            pass


@helper
def _size_stations(limits: Limits, plans: Genes, row: int, line: int, cuts: Ints) -> None:
    """Leaves in `cuts` the position at which each station begins."""
    tasks, stations = plans.shape[3], limits.station_count[line]
    for station in range(stations + 1):
        cuts[line, station] = 0
    for task in range(tasks):
        cuts[line, plans[row, STATION, line, task] + 1] += 1
    wanted = 0
    for station in range(stations):
        wanted += cuts[line, station + 1]
        begin, later = cuts[line, station], stations - 1 - station
        end = min(wanted, begin + limits.max_tasks, tasks - later)
        cuts[line, station + 1] = max(end, begin + 1, tasks - later * limits.max_tasks)
        for position in range(begin, cuts[line, station + 1]):
            plans[row, STATION, line, plans[row, ORDER, line, position]] = station


@helper
def _release_one(limits: Limits, plans: Genes, row: int, cuts: Ints, held: Ints, used: Ints) -> bool:
    """Take one overused resource from the station that loses least by it, if any can do without."""
    _count(limits, plans, row, cuts, held, used)
    spare = 0
    for resource in range(len(used)):
        spare |= (used[resource] < limits.available[resource]) << resource
    for resource in range(len(used)):
        if used[resource] <= limits.available[resource]:
            continue
        least, chosen_line, chosen = np.inf, 0, 0
        for line in range(len(cuts)):
            for station in range(limits.station_count[line]):
                if held[line, station] >> resource & 1:
                    allowed = (held[line, station] | spare) & ~(1 << resource)
                    loss = _do_with(limits, plans, row, line, cuts, station, allowed, False)
                    if loss < least:
                        least, chosen_line, chosen = loss, line, station
        if least < np.inf:
            allowed = (held[chosen_line, chosen] | spare) & ~(1 << resource)
            _do_with(limits, plans, row, chosen_line, cuts, chosen, allowed, True)
            return True
    return False


@inline
def _count(limits: Limits, plans: Genes, row: int, cuts: Ints, held: Ints, used: Ints) -> None:
    for resource in range(len(used)):
        used[resource] = 0
    for line in range(len(cuts)):
        for station in range(limits.station_count[line]):
            mask = 0
            for position in range(cuts[line, station], cuts[line, station + 1]):
                task = plans[row, ORDER, line, position]
                mask |= limits.needs[task, plans[row, MODE, line, task]]
            held[line, station] = mask
            for resource in range(len(used)):
                used[resource] += mask >> resource & 1


@helper
def _do_with(
    limits: Limits, plans: Genes, row: int, line: int, cuts: Ints, station: int, allowed: int, apply: bool
) -> float:
    """The time that a station loses with only the `allowed` resources; infinite if they are not enough."""
    loss = 0.0
    for position in range(cuts[line, station], cuts[line, station + 1]):
        task = plans[row, ORDER, line, position]
        old = plans[row, MODE, line, task]
        if limits.needs[task, old] & ~allowed:
            quickest = np.inf
            for mode in range(limits.mode_count[task]):
                if not limits.needs[task, mode] & ~allowed and limits.work[line, task, mode] < quickest:
                    quickest = limits.work[line, task, mode]
                    if apply:
                        plans[row, MODE, line, task] = mode
            loss += quickest - limits.work[line, task, old]
    return loss
