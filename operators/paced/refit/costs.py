"""What each station would cost a walk, as one model's work there varies."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.jit import argument, kernel
from evaluation.paced.operation import Operation
from evaluation.paced.terms.movement import strain
from operators.paced.columns import BUSY, CARRY, LATE, OVERLOAD, STRAIN, Columns
from operators.paced.tuning import TUNING


def load_costs(
    columns: Columns, run: Operation, model: int, stations: slice, loads: Floats, prices: Floats, step: float
) -> Floats:
    """`(stations, loads)`, for the one plan of `run`.

    Thresholds and the flow are exact. Some terms by line are approximated, a maximum being charged from
    `step` under its present level, and any other is left to the walk that follows.
    """
    line, demand = run.line, run.line.demand[model]
    own, present = loads[:, None], run.load[model, 0, stations]
    mixed = run.mixed_load[0, stations] + (own - present) * (demand / line.units)
    cycle = run.mixed_load.max()
    smoothness = max(float(np.linalg.norm(cycle - run.mixed_load)), step)
    guesses = {
        "workload_deviation": demand * np.abs(own - run.mixed_load.mean()),
        "cycle_time": _above(mixed, cycle - step * demand / line.units),
        "peak_load": _above(own, run.load.max() - step),
        "smoothness": np.square(cycle - mixed) / (2 * smoothness),
    }
    cost = np.zeros(mixed.shape)
    for column in range(columns.first.by_line, columns.first.guides):
        cost += prices[column] * guesses.get(columns.names[column], 0.0)
    for column, (level, weight, of_mix) in columns.thresholds(run.stations).items():
        cost += prices[column] * weight[model] * _above(mixed if of_mix else own, level[model])

    launches = run.launched == model
    busy = run.unit_time[:, 0, stations].sum(axis=0) + demand * (own - present)
    cost += prices[BUSY] * busy + prices[LATE] * _above(busy, line.available_time[stations])
    if prices[STRAIN]:
        time = run.unit_time[:, :, stations] + launches[:, :, None] * (own - present)
        cost += prices[STRAIN] * line.stoppage_cost[stations] * strain(time, line.cyclic)
    if prices[OVERLOAD]:
        drift = run.unit_time[:, 0, stations] - line.launch_interval - launches * present
        furthest = line.window[stations] - line.launch_interval
        overload, start = np.zeros((2, len(present), len(loads)))
        _ride(argument(drift, float), argument(launches[:, 0], float), loads, furthest, overload, start)
        cost += (prices[OVERLOAD] * overload + prices[CARRY] * start).T
    return cost.T


@kernel
def _ride(
    drift: Floats, own: Floats, loads: Floats, furthest: Floats, overload: Floats, start: Floats
) -> None:
    """Move the operators through the units, of which those with `own` 1 bring each of `loads` in turn.

    `drift` is `(units, stations)`, without those loads. `overload` and `start` are `(stations, loads)`.
    """
    for station in range(len(furthest)):
        for unit in range(len(own)):
            base, share, limit = drift[unit, station], own[unit], furthest[station]
            for knot in range(len(loads)):
                end = start[station, knot] + base + share * loads[knot]
                overload[station, knot] += max(0.0, end - limit)
                start[station, knot] = max(0.0, min(end, limit))


def level_costs(times: Floats, stations: int, loads: Floats) -> Floats:
    """`(stations, loads)`: least when the tasks of these `times` are shared evenly, with no setups."""
    return np.tile(
        loads + TUNING.evenness * np.square(loads - times.sum() / stations) / times.mean(), (stations, 1)
    )


def size_costs(run: Operation, model: int, stations: slice, most: int, price: float) -> Floats:
    """`(stations, most + 1)`, by the number of tasks that the model performs there."""
    line, demand = run.line, run.line.demand[model]
    if line.capacity is None or line.instance.required_rate is None:
        return np.zeros((stations.stop - stations.start, 2))
    supply = line.capacity[model, stations, None] * np.arange(most + 1)
    return price * demand * np.abs(supply - line.instance.required_rate * demand)


def _above(amount: Floats, limit: Floats | float) -> Floats:
    return np.maximum(amount - limit, 0.0)
