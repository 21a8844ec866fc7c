"""The terms that measure how high, or how even, the loads are."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import LANES, Floats, pad, without_noise
from evaluation.jit import inline
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.setups import with_setups
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms import lanes
from evaluation.paced.terms.forms import ByLine, ByPlace, ByThreshold, Reads, Threshold, has_own_crews
from evaluation.paced.terms.term import TIMES, objective
from evaluation.paced.terms.view import COUNTED, HIGHEST, MIXED, Walk


class Even(NamedTuple):
    """The loads if the work were shared evenly, without setups."""

    mixed: float
    heaviest: float
    demand: Floats
    """`(1, models)`"""


def even_loads(line: PacedTables, stations: int) -> Even:
    """On so many stations, with an operator at each place and those that long tasks add."""
    work = (line.times if line.station_times is None else line.station_times).sum(axis=1)
    people = stations * line.sides + (line.task_crews - 1).sum()
    return Even(
        float(line.demand @ work / line.units / people),
        float(work.max() / people),
        pad(line.demand[None] * 1.0),
    )


@inline
def highest_level(walk: Walk, row: int, base: float) -> tuple[float, float]:
    """With the root of the summed squares of what sticks out above `base`, since a maximum is mostly flat."""
    highest = squares = zero = lanes.spread(0.0)
    for first in range(0, walk.levels.shape[1], LANES):
        levels = lanes.load(walk.levels, row, first)
        highest = lanes.larger(highest, levels)
        above = lanes.larger(levels - lanes.spread(base), zero)
        squares += above * above
    return lanes.largest(highest), np.sqrt(lanes.total(squares))


@inline
def _cycle(even: Even, walk: Walk) -> tuple[float, float]:
    return highest_level(walk, MIXED, even.mixed)


@objective(
    "the load of the busiest station",
    unit="time",
    depends=Depends.BALANCE,
    needs=TIMES,
    walk=[ByLine(even_loads, _cycle, suits=has_own_crews)],
)
def cycle_time(run: Operation) -> Floats:
    """The highest mixed load."""
    return run.mixed_load.max(axis=1)


@inline
def _peak(even: Even, walk: Walk) -> tuple[float, float]:
    return highest_level(walk, HIGHEST, even.heaviest)


@objective(
    "the largest load of any model at any station",
    unit="time",
    depends=Depends.BALANCE,
    needs=TIMES,
    walk=[ByLine(even_loads, _peak, reads=Reads.HIGHEST, suits=has_own_crews)],
)
def peak_load(run: Operation) -> Floats:
    """The highest load, over models and stations."""
    return run.load.max(axis=0).max(axis=1)


@inline
def _shortfall(even: Even, walk: Walk) -> tuple[float, float]:
    cycle, squares = lanes.spread(highest_level(walk, MIXED, 0.0)[0]), lanes.spread(0.0)
    for first in range(0, walk.levels.shape[1], LANES):
        gap = (cycle - lanes.load(walk.levels, MIXED, first)) * lanes.load(walk.levels, COUNTED, first)
        squares += gap * gap
    return np.sqrt(lanes.total(squares)), 0.0


@objective(
    "how far the stations' loads fall short of the busiest",
    unit="time",
    depends=Depends.BALANCE,
    needs=TIMES,
    walk=[ByLine(even_loads, _shortfall, relative=0.7, suits=has_own_crews)],
)
def smoothness(run: Operation) -> Floats:
    """The root of the summed squares of each mixed load's distance from the highest."""
    cycle = cycle_time(run)
    return without_noise(np.sqrt((np.square(cycle[:, None] - run.mixed_load) * run.used).sum(axis=1)), cycle)


def _past_the_mean(line: PacedTables, stations: int) -> Threshold:
    """Where no move changes the mean, as much lies below it as above."""
    return Threshold(even_loads(line, stations).mixed, 2.0 * line.demand)


@inline
def _deviation(even: Even, walk: Walk) -> tuple[float, float]:
    mixed = counted = deviation = lanes.spread(0.0)
    for first in range(0, walk.levels.shape[1], LANES):
        mixed += lanes.load(walk.levels, MIXED, first)
        counted += lanes.load(walk.levels, COUNTED, first)
    mean = lanes.total(mixed) / lanes.total(counted)
    for place in range(len(walk.load)):
        level = lanes.spread(mean * walk.levels[COUNTED, place])
        for first in range(0, walk.load.shape[1], LANES):
            deviation += lanes.load(even.demand, 0, first) * lanes.magnitude(
                lanes.load(walk.load, place, first) - level
            )
    return lanes.total(deviation), 0.0


@objective(
    "how far each model's loads stray from the mean load",
    unit="time",
    depends=Depends.BALANCE,
    needs=TIMES,
    walk=[
        ByThreshold(_past_the_mean, suits=lambda line: line.is_additive and not line.has_setups),
        ByLine(
            even_loads, _deviation, lambda line, places: places * (1 + line.models / 8), suits=has_own_crews
        ),
    ],
)
def workload_deviation(run: Operation) -> Floats:
    """Each load's distance from the mean mixed load, times its model's demand."""
    mean = run.mixed_load.sum(axis=1) / run.used.sum(axis=1)
    deviation = run.load - mean[:, None] * run.used
    np.abs(deviation, out=deviation)
    return without_noise(np.einsum("m,mps->ps", run.line.demand.astype(float), deviation).sum(axis=1), mean)


class Capacities(NamedTuple):
    """The data of the capacity variation's term."""

    sides: int
    capacity: Floats
    """`(stations, models)`"""
    by_model: Floats
    """`(2, models)`: the demand, and the required rate times that."""


def _capacities(line: PacedTables, stations: int) -> Capacities:
    assert line.capacity is not None
    by_model = np.outer([1.0, line.instance.required_rate or 0.0], line.demand)
    return Capacities(line.sides, pad(line.capacity.T), pad(by_model))


@inline
def _mismatch(data: Capacities, walk: Walk, place: int) -> float:
    """A two-sided station's is charged to its left side."""
    gaps, station = lanes.spread(0.0), place >> (data.sides - 1)
    for first in range(0, walk.load.shape[1] if place == station * data.sides else 0, LANES):
        performed = lanes.load(walk.performed, place, first)
        if data.sides == 2:
            performed += lanes.load(walk.performed, place + 1, first)
        gap = lanes.load(data.capacity, station, first) * performed - lanes.load(data.by_model, 1, first)
        gaps += lanes.load(data.by_model, 0, first) * lanes.magnitude(gap)
    return lanes.total(gaps)


@objective(
    "mismatch between capacity and the required rate",
    unit="capacity",
    depends=Depends.BALANCE,
    needs=Need("capacity and required_rate", lambda line: line.capacity is not None),
    walk=[ByPlace(_capacities, _mismatch, reads=Reads.PERFORMED)],
)
def capacity_variation(run: Operation) -> Floats:
    """Each model's distance from its required rate at each station, times its demand."""
    line = run.line
    assert line.capacity is not None and line.instance.required_rate is not None
    demand = line.demand[:, None, None]
    gap = line.capacity[:, None] * run.performed - line.instance.required_rate * demand
    return without_noise((demand * np.abs(gap)).sum(axis=0).sum(axis=1), line.instance.required_rate)


def _past_the_cycles(line: PacedTables, stations: int) -> Threshold:
    return Threshold(line.model_cycle, line.instance.imbalance_rate)


def _least_imbalance(line: PacedTables) -> float:
    work = with_setups(line.least_times, line.setup_tables, most=False).sum(axis=1)
    over = np.maximum(work - line.stations * line.sides * line.model_cycle, 0.0)
    return 0.0 if line.has_crews else line.instance.imbalance_rate * float(over.sum())


def _has_cycles(line: PacedTables) -> bool:
    return line.stations > 0 and (bool(line.model_cycle.all()) or not line.instance.finds_takt)


@objective(
    "cost of loads past each model's cycle time",
    unit="cost",
    depends=Depends.BALANCE,
    needs=Need("tasks or station_times, and a takt or cycle times", _has_cycles),
    walk=[ByThreshold(_past_the_cycles, suits=has_own_crews)],
    bound=_least_imbalance,
)
def imbalance_cost(run: Operation) -> Floats:
    """Each load's excess over its model's cycle time, at the instance's `imbalance_rate`."""
    over = np.maximum(run.load - run.line.model_cycle[:, None, None], 0.0)
    return run.line.instance.imbalance_rate * without_noise(
        over.sum(axis=0).sum(axis=1), run.line.model_cycle.min()
    )
