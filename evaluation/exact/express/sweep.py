"""Scoring the numbered plans of one line, compiled.

A plan's number holds, from its lowest digit: each station's speed, each task's mode, and the layout.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.exact.pruning import covering
from evaluation.jit import inline, kernel

TERMS = ("cycle_time", "operating_cost", "resource_cost", "smoothness")
"""A line's part in each objective adds up over the lines; for `smoothness` that is its square."""


class OneLine(NamedTuple):
    """One of the parallel lines and its layouts, as the kernel reads them."""

    order: Ints
    station: Ints
    """`(layouts, tasks)`, like `order`, by position."""
    stations: int
    mode_count: Ints
    factor: Floats
    """`(speeds, tasks)`"""
    times: Floats
    """`(tasks, modes, models)`"""
    learning: Floats
    setup: Floats
    needs: Flags
    """`(tasks, modes, resources)`"""
    station_cost: float
    resource_cost: Floats
    share: float
    longest_cycle: float
    most: Floats
    """`(terms + resources,)`: the limit on each of a plan's measures."""
    columns: Ints
    """The measures that are compared."""


@kernel
def sweep(line: OneLine, numbers: Ints, known: Floats, found: Ints) -> tuple[int, int]:
    """Put into `found` the numbers of the feasible plans that nothing `known` equals or beats.

    `known` ends in a spare row for each of `found`, which receives that plan's compared measures.
    Returns how many numbers were dealt with, and how many were found.
    """
    speed, mode = np.empty(line.stations, np.int64), np.empty(len(line.mode_count), np.int64)
    station_time = np.empty((line.stations, line.times.shape[2]))
    measures, point = np.empty(len(line.most)), np.empty(len(line.columns))
    first_spare, count, hint = len(known) - len(found), 0, 0
    for done in range(len(numbers)):
        if count == len(found):
            return done, count
        number = numbers[done]
        for station in range(line.stations):
            number, speed[station] = divmod(number, len(line.factor))
        for task in range(len(mode)):
            number, mode[task] = divmod(number, line.mode_count[task])
        if not _measure(line, number, speed, mode, station_time, measures):
            continue
        for column in range(len(point)):
            point[column] = measures[line.columns[column]]
        row = covering(known, first_spare + count, point, hint)
        if row >= 0:
            hint = row
            continue
        for column in range(len(point)):
            known[first_spare + count, column] = point[column]
        found[count] = numbers[done]
        count += 1
    return len(numbers), count


@inline
def _measure(
    line: OneLine, layout: int, speed: Ints, mode: Ints, station_time: Floats, measures: Floats
) -> bool:
    """Fill `measures` with the terms, then the stations that use each resource. False if infeasible."""
    for column in range(len(measures)):
        measures[column] = 0.0
    cycle_time = operating_cost = resource_cost = slack = 0.0
    first = 0
    for station in range(line.stations):
        end = first
        while end < len(mode) and line.station[layout, end] == station:
            end += 1
        cost = line.station_cost
        for resource in range(len(line.resource_cost)):
            for position in range(first, end):
                task = line.order[layout, position]
                if line.needs[task, mode[task], resource]:
                    cost += line.resource_cost[resource]
                    measures[len(TERMS) + resource] += 1
                    break
        resource_cost += cost
        for model in range(station_time.shape[1]):
            time, haste = _work(line, layout, first, end, speed[station], mode, model)
            station_time[station, model] = time
            cycle_time = max(cycle_time, time)
            operating_cost += cost * haste
        first = end
    for station in range(line.stations):
        for model in range(station_time.shape[1]):
            slack += (cycle_time - station_time[station, model]) ** 2
    measures[0], measures[1] = line.share * cycle_time, operating_cost
    measures[2], measures[3] = resource_cost, slack
    for column in range(len(measures)):
        if measures[column] > line.most[column]:
            return False
    return cycle_time <= line.longest_cycle


@inline
def _work(
    line: OneLine, layout: int, first: int, end: int, speed: int, mode: Ints, model: int
) -> tuple[float, float]:
    """One model at one station: its time, and the sum of 1 / time over its tasks."""
    total = haste = 0.0
    performed, opening, previous = 0, -1, -1
    for position in range(first, end):
        task = line.order[layout, position]
        time = line.times[task, mode[task], model] * line.factor[speed, task] * line.learning[performed]
        if time > 0:
            total += time
            haste += 1 / time
            if performed:
                total += line.setup[previous, task]
            else:
                opening = task
            performed, previous = performed + 1, task
    if performed > 1:
        total += line.setup[previous, opening]
    return total, haste
