"""The terms that follow the operators through the sequence. Walks have them from the flow model."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from evaluation.arrays import Floats, Ints, excess, without_noise
from evaluation.line import Breach
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation, earlier_turn
from evaluation.paced.setups import with_setups
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.changeovers import changeover
from evaluation.paced.terms.forms import Sum, has_own_crews
from evaluation.paced.terms.term import TIMES, at_place, objective, rule

_MOVEMENT = Need(
    "tasks or station_times, and a takt or a launch interval",
    lambda line: line.stations > 0 and line.launch_interval > 0,
)


def _flow(weights: Callable[[PacedTables], dict[str, float]]) -> list[Sum]:
    return [Sum(weights, suits=has_own_crews)]


def _pooled(line: PacedTables, per_station: Floats) -> tuple[Floats, Floats]:
    """The least work `(models, pools)` and the sum of an amount `(pools,)`, over stations that share work."""
    if line.station_times is not None:
        return line.station_times, per_station
    work = with_setups(line.least_times, line.setup_tables, most=False).sum(axis=1, keepdims=True)
    return work, per_station.sum(keepdims=True)


def _work_past(line: PacedTables, last: Floats) -> float:
    """Work that does not fit the whole sequence, whose last unit has the time `last`; or a unit's windows."""
    if line.has_crews:
        return 0.0
    time = (line.units - 1) * np.minimum(line.window, line.launch_interval) + last
    work, pooled_time = _pooled(line, time * line.sides)
    by_unit = line.demand @ np.maximum(work - _pooled(line, line.window * line.sides)[1], 0.0)
    return float(np.maximum(line.demand @ work - pooled_time, by_unit).sum())


def least_utility_work(line: PacedTables) -> float:
    """On a two-sided line only one side's last lag counts."""
    return _work_past(line, line.window if line.two_sided else np.minimum(line.window, line.launch_interval))


def _least_idle_time(line: PacedTables) -> float:
    fixed = line.is_additive and not (line.has_setups or line.is_open or len(line.day.previous))
    if not fixed or line.changeover_time is not None:
        return 0.0
    work, time = _pooled(line, np.full(line.stations, line.units * line.launch_interval))
    return float(np.maximum(time - line.demand @ work, 0.0).sum())


@objective(
    "work that operators cannot finish inside their stations",
    unit="time",
    depends=Depends.EVERYTHING,
    needs=_MOVEMENT,
    walk=_flow(lambda line: {"overload": 1}),
    bound=lambda line: _work_past(line, line.window),
)
def overload(run: Operation) -> Floats:
    """Unfinished work, over all units and stations."""
    return run.utility[0].sum(axis=1)


@objective(
    "overload, plus what is left over after the last unit",
    unit="time",
    depends=Depends.EVERYTHING,
    needs=_MOVEMENT,
    walk=_flow(lambda line: {"overload": 1, "carry": 1}),
    bound=least_utility_work,
)
def utility_work(run: Operation) -> Floats:
    """Overload, plus how far into its station each operator is left after the last unit."""
    return np.add(*run.utility).sum(axis=1)


@objective(
    "time that operators wait for the next unit",
    unit="time",
    depends=Depends.EVERYTHING,
    needs=_MOVEMENT,
    # An operator's time is either work done or idle, and the cycle ends late by the carry.
    walk=_flow(lambda line: {"overload": 1, "carry": 1, "busy": -1, "offered": 1}),
    bound=_least_idle_time,
)
def idle_time(run: Operation) -> Floats:
    """Operators' waits, over all units and the stations in use."""
    return run.total_idle.sum(axis=1)


def _costs(line: PacedTables) -> dict[str, float]:
    cost = line.instance.utility_cost
    return {"overload": cost, "carry": cost} | ({} if line.changeover is None else {"changeover": 1})


@objective(
    "cost of utility work and changeovers",
    unit="cost",
    depends=Depends.EVERYTHING,
    against_today="with its sequence",
    needs=_MOVEMENT,
    walk=_flow(_costs),
)
def sequence_cost(run: Operation) -> Floats:
    """Utility work at the instance's `utility_cost`, plus changeover."""
    return run.line.instance.utility_cost * utility_work(run) + changeover(run)


@objective(
    "how far neighbouring units' times stray from the station's mean",
    unit="weighted time",
    depends=Depends.BALANCE | Depends.SEQUENCE,
    needs=TIMES,
    walk=_flow(lambda line: {"strain": 1}),
)
def stoppage_risk(run: Operation) -> Floats:
    """Each station's `strain`, times its stoppage cost."""
    line = run.line
    crew = run.crew.astype(np.intp) if line.has_crews else 1
    return (strain(run.unit_time, line.cyclic, crew) * run.by_place(line.stoppage_cost)).sum(axis=1)


def strain(time: Floats, cyclic: bool, crew: Ints | int = 1) -> Floats:
    """`(plans, places)`: how far each two of an operator's units in a row stray from twice the mean time."""
    earlier = earlier_turn(np.arange(len(time))[:, None, None], crew, len(time), cyclic)
    rows = np.maximum(earlier, 0)
    before = time[rows.ravel()] if isinstance(crew, int) else np.take_along_axis(time, rows, axis=0)
    mean = time.mean(axis=0)
    strays = np.abs(time + before - 2 * mean)
    return without_noise((strays if cyclic else strays * (earlier >= 0)).sum(axis=0), mean)


def _past_available(run: Operation) -> Floats:
    return excess(run.busy, run.by_place(run.line.available_time))


def _too_busy(run: Operation) -> Iterator[Breach]:
    line, past = run.line, _past_available(run)[0]
    for place in np.flatnonzero(past).tolist():
        message = (
            f"station {line.place_names[place]} needs {run.busy[0, place]:.10g} for the whole sequence,"
            f" but its available_time is {line.available_time[place // line.sides]:.10g}"
        )
        yield Breach("available_time", message, float(past[place]), **at_place(line, place))


def _keep_available(flow: Any) -> None:
    line = flow.line
    for busy, limit in zip(flow.busy, line.available_time.repeat(line.sides).tolist(), strict=True):
        if np.isfinite(limit):
            flow.model.add(busy <= flow.grid.most_within(limit, line.units * flow.time_error))


@rule(
    binds=lambda line: np.isfinite(line.available_time).any(),
    breaches=_too_busy,
    depends=Depends.BALANCE | Depends.SEQUENCE,
    walk=_flow(lambda line: {"late": 1}),
    exact=_keep_available,
)
def available_time(run: Operation) -> Floats:
    """Unit times, added up, past a station's available time."""
    return _past_available(run).sum(axis=1)
