"""The objectives of a paced line. Each scores a whole batch, giving `(plans,)`.

Declaring a function here, or putting it into `OBJECTIVES`, is enough to make it searchable.
"""

import numpy as np

from evaluation.arrays import Floats
from evaluation.objectives import Depends, Need, Objectives
from evaluation.paced.day_objectives import DAY_OBJECTIVES
from evaluation.paced.floor.objectives import FLOOR_OBJECTIVES
from evaluation.paced.operation import Operation
from evaluation.paced.rates import rate_variations

OBJECTIVES = Objectives()

_TIMES = Need("tasks or station_times", lambda line: line.stations > 0)


@OBJECTIVES.declare(
    "work that operators cannot finish inside their stations",
    unit="time",
    depends=Depends.EVERYTHING,
    needs=_TIMES,
)
def overload(run: Operation) -> Floats:
    """Unfinished work, over all units and stations."""
    return run.utility[0].sum(axis=1)


@OBJECTIVES.declare(
    "overload, plus what is left over after the last unit",
    unit="time",
    depends=Depends.EVERYTHING,
    needs=_TIMES,
)
def utility_work(run: Operation) -> Floats:
    """Overload, plus how far into its station each operator is left after the last unit."""
    return np.add(*run.utility).sum(axis=1)


@OBJECTIVES.declare(
    "time that operators wait for the next unit", unit="time", depends=Depends.EVERYTHING, needs=_TIMES
)
def idle_time(run: Operation) -> Floats:
    """Operators' waits, over all units and the stations in use."""
    return run.total_idle.sum(axis=1)


@OBJECTIVES.declare(
    "cost or time of switching between models",
    unit="cost",
    depends=Depends.BALANCE | Depends.SEQUENCE,
    needs=Need("a changeover table", lambda line: line.changeover is not None),
    against_today="with its sequence",
)
def changeover(run: Operation) -> Floats:
    """Each pair of neighbours' cost at every station in use; zero without a table."""
    tables = run.line.changeover
    if tables is None:
        return np.zeros(run.count)
    if run.line.is_open:
        return tables[0].take(run.pairs).sum(axis=0) * run.station_count
    return tables.sum(axis=0).take(run.pairs).sum(axis=0)


@OBJECTIVES.declare(
    "how far neighbouring units' times stray from the station's mean",
    unit="weighted time",
    depends=Depends.BALANCE | Depends.SEQUENCE,
    needs=_TIMES,
)
def stoppage_risk(run: Operation) -> Floats:
    """Each station's `strain`, times its stoppage cost."""
    return (strain(run.unit_time, run.line.cyclic) * run.line.stoppage_cost[: run.stations]).sum(axis=1)


def strain(time: Floats, cyclic: bool) -> Floats:
    """`(plans, stations)`: how far neighbouring units together stray from twice the mean unit time."""
    return np.abs(time + np.roll(time, 1, axis=0) - 2 * time.mean(axis=0))[0 if cyclic else 1 :].sum(axis=0)


@OBJECTIVES.declare(
    "how unevenly the models are spread over the sequence",
    unit="units squared",
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    against_today="with its sequence",
)
def rate_variation(run: Operation) -> Floats:
    """After each launch, the square of each model's lead or lag against an even mix."""
    return rate_variations(run.plans.sequence, run.line.demand)


@OBJECTIVES.declare("the load of the busiest station", unit="time", depends=Depends.BALANCE, needs=_TIMES)
def cycle_time(run: Operation) -> Floats:
    """The highest mixed load."""
    return run.mixed_load.max(axis=1)


@OBJECTIVES.declare(
    "the largest load of any model at any station", unit="time", depends=Depends.BALANCE, needs=_TIMES
)
def peak_load(run: Operation) -> Floats:
    """The highest load, over models and stations."""
    return run.load.max(axis=0).max(axis=1)


@OBJECTIVES.declare(
    "how far the stations' loads fall short of the busiest",
    unit="time",
    depends=Depends.BALANCE,
    needs=_TIMES,
)
def smoothness(run: Operation) -> Floats:
    """The root of the summed squares of each mixed load's distance from the highest."""
    return np.sqrt((np.square(cycle_time(run)[:, None] - run.mixed_load) * run.used).sum(axis=1))


@OBJECTIVES.declare(
    "how far each model's loads stray from the mean load", unit="time", depends=Depends.BALANCE, needs=_TIMES
)
def workload_deviation(run: Operation) -> Floats:
    """Each load's distance from the mean mixed load, times its model's demand."""
    mean = run.mixed_load.sum(axis=1) / run.used.sum(axis=1)
    deviation = run.load - mean[:, None] * run.used
    np.abs(deviation, out=deviation)
    return np.einsum("m,mps->ps", run.line.demand.astype(float), deviation).sum(axis=1)


@OBJECTIVES.declare(
    "mismatch between capacity and the required rate",
    unit="capacity",
    depends=Depends.BALANCE,
    needs=Need("capacity and required_rate", lambda line: line.capacity is not None),
)
def capacity_variation(run: Operation) -> Floats:
    """Each model's distance from its required rate at each station, times its demand."""
    line = run.line
    assert line.capacity is not None and line.instance.required_rate is not None
    demand = line.demand[:, None, None]
    gap = line.capacity[:, None] * run.performed - line.instance.required_rate * demand
    return (demand * np.abs(gap)).sum(axis=0).sum(axis=1)


@OBJECTIVES.declare(
    "cost of utility work and changeovers",
    unit="cost",
    depends=Depends.EVERYTHING,
    against_today="with its sequence",
    needs=_TIMES,
)
def sequence_cost(run: Operation) -> Floats:
    """Utility work at the instance's `utility_cost`, plus changeover."""
    return run.line.instance.utility_cost * utility_work(run) + changeover(run)


@OBJECTIVES.declare(
    "cost of loads past each model's cycle time", unit="cost", depends=Depends.BALANCE, needs=_TIMES
)
def imbalance_cost(run: Operation) -> Floats:
    """Each load's excess over its model's cycle time, at the instance's `imbalance_rate`."""
    over = np.maximum(run.load - run.line.model_cycle[:, None, None], 0.0)
    return run.line.instance.imbalance_rate * over.sum(axis=0).sum(axis=1)


@OBJECTIVES.declare(
    "stations in use",
    unit="stations",
    depends=Depends.BALANCE,
    needs=Need("a takt in place of a list of stations", lambda line: line.is_open),
)
def stations(run: Operation) -> Floats:
    """The stations up to the last that has a task."""
    return run.station_count.astype(float)


@OBJECTIVES.declare(
    "tasks at another station than today",
    unit="tasks",
    depends=Depends.BALANCE,
    needs=Need("today's balance (the field current, or --start-from)", lambda line: line.current is not None),
    against_today="never",
)
def moved_tasks(run: Operation) -> Floats:
    """Tasks away from today's station, counted in each balance."""
    current = run.line.current
    assert current is not None
    return ((run.plans.station != current) & (current >= 0)).sum(axis=(1, 2)).astype(float)


OBJECTIVES.update(FLOOR_OBJECTIVES | DAY_OBJECTIVES)
