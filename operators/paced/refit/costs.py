"""What each station would cost a walk, as one model's work there varies."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.paced.objectives import strain
from evaluation.paced.operation import Operation
from operators.paced.walk import terms

_EVENNESS = 4.0
"""A load one mean task off the mean costs as much as this many mean tasks of setup."""


def load_costs(
    run: Operation, model: int, stations: slice, loads: Floats, prices: Floats, step: float
) -> Floats:
    """`(stations, loads)`, for the one plan of `run`. Smoothness and maxima are only approximated.

    A maximum is charged from `step` under its present level.
    """
    line, demand = run.line, run.line.demand[model]
    own, present = loads[:, None], run.load[model, 0, stations]
    mixed = run.mixed_load[0, stations] + (own - present) * (demand / line.units)
    cycle = run.mixed_load.max()
    smoothness = max(float(np.linalg.norm(cycle - run.mixed_load)), step)
    cost = (
        (prices[terms.DEVIATION] + prices[terms.MOVING_DEVIATION])
        * demand
        * np.abs(own - run.mixed_load.mean())
        + prices[terms.IMBALANCE] * _above(own, line.model_cycle[model])
        + prices[terms.LOAD_EXCESS] * (_above(own, line.load_limit) + _above(mixed, line.mixed_limit))
        + prices[terms.CYCLE] * _above(mixed, cycle - step * demand / line.units)
        + prices[terms.PEAK] * _above(own, run.load.max() - step)
        + prices[terms.SMOOTHNESS] * np.square(cycle - mixed) / (2 * smoothness)
    )

    launches = run.launched == model
    time = run.unit_time[:, :, stations] + launches[:, :, None] * (own - present)
    busy = time.sum(axis=0)
    cost += prices[terms.BUSY] * busy + prices[terms.LATE] * _above(busy, line.available_time[stations])
    if prices[terms.RISK]:
        cost += prices[terms.RISK] * line.stoppage_cost[stations] * strain(time, line.cyclic)
    if prices[terms.OVERLOAD]:
        start, overload = np.zeros(cost.shape), np.zeros(cost.shape)
        furthest = line.window[stations] - line.launch_interval
        for drift in time - line.launch_interval:
            drift += start
            start = np.minimum(drift, furthest)
            overload += drift - start
            np.maximum(start, 0.0, out=start)
        cost += prices[terms.OVERLOAD] * overload + prices[terms.CARRY] * start
    return cost.T


def level_costs(times: Floats, stations: int, loads: Floats) -> Floats:
    """`(stations, loads)`: least when the tasks of these `times` are shared evenly, with no setups."""
    return np.tile(
        loads + _EVENNESS * np.square(loads - times.sum() / stations) / times.mean(), (stations, 1)
    )


def size_costs(run: Operation, model: int, stations: slice, most: int, prices: Floats) -> Floats:
    """`(stations, most + 1)`, by the number of tasks that the model performs there."""
    line, demand = run.line, run.line.demand[model]
    if line.capacity is None or line.instance.required_rate is None:
        return np.zeros((stations.stop - stations.start, 2))
    supply = line.capacity[model, stations, None] * np.arange(most + 1)
    return prices[terms.CAPACITY] * demand * np.abs(supply - line.instance.required_rate * demand)


def _above(amount: Floats, limit: Floats | float) -> Floats:
    return np.maximum(amount - limit, 0.0)
