"""Lower bounds on a paced line's single objective."""

from collections.abc import Callable

import numpy as np

from evaluation.arrays import TOLERANCE, Floats
from evaluation.paced.line import PacedLine
from evaluation.paced.rates import rate_variations
from operators.paced.blocks import changeover_table, least_changeover
from operators.paced.grid import least_times
from operators.paced.layout import Layout
from operators.paced.level import least_rate_sequence
from operators.paced.sizing import GOALS, sizing_for
from operators.paced.walk.sequence_terms import terms_of

BY_LOADS_ALONE = ("cycle_time", "peak_load", "smoothness", "workload_deviation", "imbalance_cost")


def lower_bound(line: PacedLine) -> float:
    """No feasible plan scores less. Minus infinity for several objectives, or for a user's own."""
    objective, *others = line.instance.objectives
    if others or line.instance.own_objectives:
        return -np.inf
    if not line.tasks and objective in BY_LOADS_ALONE:
        layout = Layout(line)
        return float(line.score(layout.split(layout.level_sequence[None]), [objective])[0][0, 0])
    if objective in GOALS:
        return _packing(line, objective)
    bounds = _BOUNDS | {term.name: term.bound for term in terms_of(line)}
    return max(0.0, float(bounds[objective](line))) if objective in bounds else 0.0


def _packing(line: PacedLine, goal: str) -> float:
    sizing = sizing_for(line, goal)
    if not sizing.restricted:
        return sizing.unit * max(question.bound for question in sizing.questions(line.stations))
    times = least_times(line)
    shares = times * line.demand[:, None] / line.units
    if goal == "stations":
        loads = ((shares.sum(), line.mixed_limit), (times.sum(axis=1).max(), line.load_limit))
        return max(
            1.0, *(float(np.ceil(work / (limit + TOLERANCE * max(1, limit)))) for work, limit in loads)
        )
    if goal == "cycle_time":
        return float(max(shares.sum() / line.stations, shares.max()))
    return float(max(times.sum(axis=1).max() / line.stations, times.max()))


def _pooled(line: PacedLine, per_station: Floats) -> tuple[Floats, Floats]:
    """The least work `(models, pools)` and the sum of an amount `(pools,)`, over stations that share work."""
    if line.station_times is not None:
        return line.station_times, per_station
    return least_times(line).sum(axis=1, keepdims=True), per_station.sum(keepdims=True)


def _work_past(line: PacedLine, time: Floats) -> float:
    """Work that does not fit `time` `(stations,)` for the whole sequence, or a unit's windows."""
    work, pooled_time = _pooled(line, time)
    windows = _pooled(line, line.window)[1]
    by_unit = line.demand @ np.maximum(work - windows, 0.0)
    return float(np.maximum(line.demand @ work - pooled_time, by_unit).sum())


def _overload(line: PacedLine) -> float:
    return _work_past(line, (line.units - 1) * np.minimum(line.window, line.launch_interval) + line.window)


def _utility_work(line: PacedLine) -> float:
    return _work_past(line, line.units * np.minimum(line.window, line.launch_interval))


def _idle_time(line: PacedLine) -> float:
    if line.has_setups or line.changeover_time is not None or line.is_open or len(line.day.previous):
        return 0.0
    work, time = _pooled(line, np.full(line.stations, line.units * line.launch_interval))
    return float(np.maximum(time - line.demand @ work, 0.0).sum())


def _changeover(line: PacedLine) -> float:
    if line.changeover is None or not line.demand.all():
        return 0.0
    table, (sequence, proven) = changeover_table(line), least_changeover(line)
    if proven:
        return float(table[np.roll(sequence, 1), sequence][int(not line.cyclic) :].sum())
    # Every model is entered from another, except the first of a sequence that is not cyclic.
    entries = np.where(np.eye(line.models, dtype=bool), np.inf, table).min(axis=0)
    return float(entries.sum() - (0.0 if line.cyclic else entries.max()))


def _rate_variation(line: PacedLine) -> float:
    return float(rate_variations(least_rate_sequence(tuple(line.demand.tolist()))[None], line.demand)[0])


def _imbalance_cost(line: PacedLine) -> float:
    over = least_times(line).sum(axis=1) - line.stations * line.model_cycle
    return line.instance.imbalance_rate * float(np.maximum(over, 0.0).sum())


_BOUNDS: dict[str, Callable[[PacedLine], float]] = {
    "overload": _overload,
    "utility_work": _utility_work,
    "idle_time": _idle_time,
    "changeover": _changeover,
    "rate_variation": _rate_variation,
    "imbalance_cost": _imbalance_cost,
    "sequence_cost": lambda line: line.instance.utility_cost * _utility_work(line) + _changeover(line),
}
