"""The objectives of a paced line. Each scores a whole batch, giving `(plans,)`.

Adding a function to `OBJECTIVES` is enough to make it searchable.
"""

from collections.abc import Callable

import numpy as np

from evaluation.arrays import Floats
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables


def overload(run: Operation) -> Floats:
    return run.utility[0].sum(axis=1)


def utility_work(run: Operation) -> Floats:
    return np.add(*run.utility).sum(axis=1)


def idle_time(run: Operation) -> Floats:
    return run.idle.sum(axis=0).sum(axis=1)


def changeover(run: Operation) -> Floats:
    tables = run.line.changeover
    if tables is None:
        return np.zeros(run.count)
    if run.line.is_open:
        return tables[0].take(run.pairs).sum(axis=0) * run.station_count
    return tables.sum(axis=0).take(run.pairs).sum(axis=0)


def stoppage_risk(run: Operation) -> Floats:
    return (strain(run.unit_time, run.line.cyclic) * run.line.stoppage_cost[: run.stations]).sum(axis=1)


def strain(time: Floats, cyclic: bool) -> Floats:
    """`(plans, stations)`: how far neighbouring units together stray from twice the mean unit time."""
    return np.abs(time + np.roll(time, 1, axis=0) - 2 * time.mean(axis=0))[0 if cyclic else 1 :].sum(axis=0)


def rate_variation(run: Operation) -> Floats:
    line = run.line
    built = np.cumsum(run.plans.sequence[:, :, None] == np.arange(line.models), axis=1)
    due = np.arange(1, line.units + 1)[:, None] * line.demand / line.units
    return np.square(built - due).sum(axis=(1, 2))


def cycle_time(run: Operation) -> Floats:
    return run.mixed_load.max(axis=1)


def peak_load(run: Operation) -> Floats:
    return run.load.max(axis=0).max(axis=1)


def smoothness(run: Operation) -> Floats:
    return np.sqrt((np.square(cycle_time(run)[:, None] - run.mixed_load) * run.used).sum(axis=1))


def workload_deviation(run: Operation) -> Floats:
    mean = run.mixed_load.sum(axis=1) / (run.station_count if run.line.is_open else run.stations)
    deviation = run.load - mean[:, None] * run.used
    np.abs(deviation, out=deviation)
    return np.einsum("m,mps->ps", run.line.demand.astype(float), deviation).sum(axis=1)


def capacity_variation(run: Operation) -> Floats:
    line = run.line
    assert line.capacity is not None and line.instance.required_rate is not None
    demand = line.demand[:, None, None]
    gap = line.capacity[:, None] * run.performed - line.instance.required_rate * demand
    return (demand * np.abs(gap)).sum(axis=0).sum(axis=1)


def sequence_cost(run: Operation) -> Floats:
    return run.line.instance.utility_cost * utility_work(run) + changeover(run)


def imbalance_cost(run: Operation) -> Floats:
    over = np.maximum(run.load - run.line.model_cycle[:, None, None], 0.0)
    return run.line.instance.imbalance_rate * over.sum(axis=0).sum(axis=1)


def stations(run: Operation) -> Floats:
    return run.station_count.astype(float)


def moved_tasks(run: Operation) -> Floats:
    current = run.line.current
    assert current is not None
    return ((run.plans.station != current) & (current >= 0)).sum(axis=(1, 2)).astype(float)


OBJECTIVES: dict[str, Callable[[Operation], Floats]] = {
    objective.__name__: objective
    for objective in (
        overload,
        utility_work,
        idle_time,
        changeover,
        stoppage_risk,
        rate_variation,
        cycle_time,
        peak_load,
        smoothness,
        workload_deviation,
        capacity_variation,
        sequence_cost,
        imbalance_cost,
        stations,
        moved_tasks,
    )
}


def missing_for(objective: str, line: PacedTables) -> str | None:
    """What the instance lacks for an objective, if anything."""
    if objective == "changeover" and line.changeover is None:
        return "a changeover table"
    if objective == "capacity_variation" and line.capacity is None:
        return "capacity and required_rate"
    if objective == "stations" and not line.is_open:
        return "a takt in place of a list of stations"
    if objective == "moved_tasks" and line.current is None:
        return "today's balance (the field current, or --start-from)"
    return None
