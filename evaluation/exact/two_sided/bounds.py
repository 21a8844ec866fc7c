"""What the rest of a sequence must cost at least, given only which models have been launched."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.exact.budget import check_size
from evaluation.two_sided.line import TwoSidedLine

MAX_CELLS = 5_000_000


class RemainingBounds(NamedTuple):
    """A mix is how many units of each model have been launched. One more of model m adds `stride[m]`."""

    stride: Ints
    rest: Floats
    """`(mixes, objectives)`: the least that utility work and idling can still add."""
    shortest: Floats
    longest: Floats
    """`(mixes, models)`, like `shortest`: what a later unit can add to an accumulated completion time."""


def remaining_bounds(line: TwoSidedLine, utility_weight: Floats, idle_weight: Floats) -> RemainingBounds:
    """The weights are `(objectives,)`. Starting later means more utility work and less idling."""
    demand = line.demand.sum(axis=0)
    stride = np.cumprod([1, *(demand + 1)])
    mixes, stride = int(stride[-1]), stride[:-1]
    check_size(mixes * max(line.stations, line.models), MAX_CELLS, "cells in its table of bounds")
    launched = np.arange(mixes)[:, None] // stride % (demand + 1)
    position = launched.sum(axis=1)
    steps = [
        (np.flatnonzero((position == unit) & (launched[:, model] < demand[model])), unit, model)
        for unit in range(line.units)
        for model in np.flatnonzero(demand).tolist()
    ]

    earliest, latest = np.full((mixes, line.stations), np.inf), np.zeros((mixes, line.stations))
    earliest[0] = 0.0
    for mix, unit, model in steps:
        slower = _unit_time(line, unit, model).max(axis=0)
        for start, keep in ((earliest, np.minimum), (latest, np.maximum)):
            following = np.maximum(0.0, np.minimum(start[mix] + slower, line.window) - line.launch_interval)
            start[mix + stride[model]] = keep(start[mix + stride[model]], following)

    rest = np.full((mixes, len(utility_weight)), np.inf)
    rest[-1] = earliest[-1].sum() * utility_weight
    shortest, longest = np.full((mixes, line.models), np.inf), np.zeros((mixes, line.models))
    for mix, unit, model in reversed(steps):
        time, following = _unit_time(line, unit, model), mix + stride[model]
        unfinished = np.maximum(0.0, earliest[mix, None] + time - line.window).sum(axis=1)
        least_idle, most_idle = (_idle(line, start[mix], time) for start in (latest, earliest))
        cost = np.outer(unfinished @ line.utility_cost, utility_weight)
        cost += np.outer(least_idle @ line.idle_cost, idle_weight)
        rest[mix] = np.minimum(rest[mix], cost + rest[following])
        for span, idle, keep in ((shortest, least_idle, np.minimum), (longest, most_idle, np.maximum)):
            span[mix] = keep(span[mix], span[following])
            span[mix, model] = keep(span[mix, model], time.max(axis=0).sum() + idle.sum(axis=1))
    return RemainingBounds(stride, rest, np.where(np.isfinite(shortest), shortest, 0.0), longest)


def _unit_time(line: TwoSidedLine, unit: int, model: int) -> Floats:
    """`(sides, stations)`"""
    return line.times[model] * line.pace[unit] + line.waits[model]


def _idle(line: TwoSidedLine, start: Floats, time: Floats) -> Floats:
    """`(mixes, stations)`: both sides' wait."""
    return np.maximum(0.0, line.launch_interval - np.minimum(start[:, None] + time, line.window)).sum(axis=1)
