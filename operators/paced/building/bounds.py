"""Lower bounds on counts and loads that hold for any layout and crews."""

from math import ceil

import numpy as np

from evaluation.arrays import TOLERANCE, Flags, Floats
from evaluation.paced.line import PacedLine
from evaluation.paced.setups import with_setups
from operators.paced.building.grid import grid_for
from operators.packing.bounds import bins_needed

_CAPACITY = 10**9
_MOST_MEASURES = 8


def pooled(line: PacedLine, goal: str) -> float:
    """Where every model has its own balance, from the work alone."""
    times = with_setups(line.least_times, line.setup_tables, most=False)
    shares = times * line.demand[:, None] / line.units
    if goal == "stations":
        loads = ((shares.sum(), line.mixed_limit), (times.sum(axis=1).max(), line.load_limit))
        return max(1.0, *(float(np.ceil(work / (limit * (1 + TOLERANCE)))) for work, limit in loads))
    if goal == "cycle_time":
        return float(max(shares.sum() / line.stations, shares.max()))
    return float(max(times.sum(axis=1).max() / line.stations, times.max()))


def fewest(line: PacedLine) -> tuple[int, int]:
    """Lower bounds on the stations and on the operators."""
    instance, shares = line.instance, _shares(line)
    people = max([1, *map(len, instance.apart)])
    stations = max(people, int(line.allowed.argmax(axis=1).max()) + 1)
    if not len(shares):
        return stations, people
    if line.has_crews:
        crew = int(line.task_crews.max())
        people = max(people, crew, ceil(shares.sum(axis=1).max()))
        return stations if line.crews_follow_plan else max(stations, ceil(people / crew)), people

    def bins(tasks: Flags) -> int:
        sizes = (np.minimum(shares[:, tasks].T, 1.0) * _CAPACITY).astype(np.int64)
        return bins_needed(sizes, np.full(len(shares), _CAPACITY))

    people = max(people, bins(np.ones(line.tasks, bool)))
    chain = 1 if line.u_shaped else _chain_stations(line, shares)
    if not line.two_sided:
        return max(stations, people, chain), max(people, chain)
    left, right = (bins(line.task_sides == side) for side in (0, 1))
    people = max(people, left + right, chain)
    return max(stations, ceil(people / 2), left, right, chain), people


def least_load(line: PacedLine, goal: str, stations: int) -> float:
    """A lower bound on `takt`, `cycle_time` or `peak_load`, with at most this many stations."""
    instance, two_sided = line.instance, line.two_sided
    sure = goal == "takt" and instance.confidence is not None
    by_mix = goal == "cycle_time" or (goal == "takt" and line.by_mix and not sure)
    times = (line.demand @ line.least_times / line.units)[None] if by_mix else line.least_times
    variances = line.safety**2 * line.variances if sure else np.zeros(times.shape)
    people, crew = instance.max_operators or np.inf, 1.0
    if line.has_crews:
        crew = people if line.crews_follow_plan else float(line.task_crews.max())
    people = min(people, stations * crew * (1 + two_sided))
    loads = [
        (times.sum(axis=1) + np.sqrt(variances.sum(axis=1))).max() / people,
        (times + np.sqrt(variances)).max() / crew,
        *(times[:, line.task_sides == side].sum(axis=1).max() / stations for side in (0, 1)),
    ]
    grid = grid_for(line)
    if line.has_crews or sure or not grid.is_exact:
        return float(max(loads))
    scale = grid.scale * (line.units if by_mix and line.models > 1 else 1)
    return ceil(max(loads) * scale * (1 - TOLERANCE)) / scale


def _shares(line: PacedLine) -> Floats:
    """`(measures, tasks)`: the least share of one operator that each task takes, by the tightest limits."""
    instance = line.instance
    measures = [(line.demand @ line.least_times / line.units, line.mixed_limit)]
    measures += [(times, line.load_limit) for times in line.least_times]
    if instance.confidence and instance.takt:
        sure = line.least_times if line.has_crews else _sure_times(line, instance.takt)
        measures += [(times, instance.takt) for times in sure]
    shares = [times / (limit * (1 + 2 * TOLERANCE)) for times, limit in measures if np.isfinite(limit)]
    return np.array(sorted(shares, key=lambda row: -row.sum())[:_MOST_MEASURES])


def _sure_times(line: PacedLine, takt: float) -> Floats:
    """`(models, tasks)`: times with a part of the margin of safety that is sure to add up.

    A station's deviation is its variance over its deviation, and so no less than its variance over the
    largest deviation that any station can have. The tasks that vary most for their time reach that.
    """
    order = np.argsort(-line.variances / np.maximum(line.least_times, 1e-100), axis=1)
    work, variance = (
        np.take_along_axis(table, order, axis=1).cumsum(axis=1)
        for table in (line.least_times, line.variances)
    )
    too_long = work + line.safety * np.sqrt(variance) > takt * (1 + 2 * TOLERANCE)
    most = np.where(too_long, variance, variance[:, -1:]).min(axis=1, keepdims=True)
    return line.least_times + line.safety * line.variances / np.sqrt(np.maximum(most, 1e-100))


def _chain_stations(line: PacedLine, shares: Floats) -> int:
    """The stations that the longest chain of precedence takes, as a task is never split."""
    finish = np.zeros((line.tasks, len(shares)))
    for task in line.task_order:
        start = finish[line.predecessors[task]].max(axis=0, initial=0.0)
        fits = start + shares[:, task] <= np.floor(start) + 1
        finish[task] = np.where(fits, start, np.ceil(start)) + np.minimum(shares[:, task], 1.0)
    return ceil(finish.max())
