"""From a plan's replications to its result."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Floats
from evaluation.simulation.conveyor import first_overload
from islands.simulation.results import Difference, PlanResult, StationResult
from islands.simulation.sample import Interval, Sample, margin

_NORMAL_95 = 1.959964
_PATH_ENDS = 0.01
"""The critical path is traced in stretches. Without chance, a gain this small is only their ends."""
_COUNTS = ("failures", "line_stops", "stop_time", "utility_calls", "utility_work")


class Clock(NamedTuple):
    """In the line's unit of time."""

    hour: float
    shift: float


def rate_difference(sample: Sample, base: Sample, claims: int) -> Difference:
    """Replications are paired, so what the two share cancels. What is left of the warm-ups does not."""
    return _difference(sample.rates - base.rates, claims, max(sample.drift) + max(base.drift))


def _difference(paired: Floats, claims: int, doubt: float) -> Difference:
    value, half = float(paired.mean()), float(margin(paired, claims)) + doubt
    return Difference(value, (value - half, value + half), abs(value) <= half)


def plan_result(
    name: str, sample: Sample, base: Sample, claims: int, clock: Clock, target: int | None, precision: float
) -> PlanResult:
    """`claims` is how many plans are compared with `base`."""
    line, rate, (low, high) = sample.line, sample.rate, sample.interval
    stations, is_utility = _stations(sample, clock.shift), line.flow == "utility"
    helped, helped_before = (
        each.per_time(each.totals.utility_work.sum(axis=1)) * clock.shift for each in (sample, base)
    )
    mean, half = float(helped.mean()), float(margin(helped))
    is_compared = sample is not base
    counts: dict[str, Any] = {field: sum(getattr(each, field) for each in stations) for field in _COUNTS}
    return PlanResult(
        name=name,
        launch_interval=None if line.flow == "unpaced" else line.interval,
        rate=rate,
        rate_interval=(low, high),
        per_hour=rate * clock.hour,
        per_hour_interval=(low * clock.hour, high * clock.hour),
        per_shift=rate * clock.shift,
        per_shift_interval=(low * clock.shift, high * clock.shift),
        **_shifts([Counter(dict(each.shifts)) for each in sample.replications], target),
        **_bottleneck(sample, stations),
        stations=stations,
        **counts,
        utility_work_interval=(max(mean - half, 0.0), mean + half),
        utility_work_per_pass=float(sample.totals.utility_work.sum(axis=1).mean()) * line.units,
        overload=first_overload(line) if is_utility and not len(line.times.task) else None,
        rate_difference=rate_difference(sample, base, claims) if is_compared else None,
        utility_work_difference=(
            _difference(helped - helped_before, claims, 1e-9 * clock.shift)
            if is_compared and is_utility
            else None
        ),
        replications=len(sample.replications),
        units=sample.units * len(sample.replications),
        warm_up=sample.warm_up,
        is_precise=sample.shortfall(precision) <= 1,
    )


def _stations(sample: Sample, shift: float) -> list[StationResult]:
    line, totals = sample.line, sample.totals
    times = np.maximum(np.mean([totals.working, totals.blocked, totals.starved, totals.down], axis=1), 0.0)
    shares = (times / times.sum(axis=0)).round(10)
    gain = np.minimum(totals.critical.mean(axis=0) * sample.rate, 1.0)
    gain[gain < (0 if line.is_random else _PATH_ENDS)] = 0
    counts = np.array([getattr(totals, field).mean(axis=0) for field in _COUNTS]) * sample.rate * shift
    columns: list[Any] = [*shares, gain, line.buffer, *counts.round(9)]
    return [StationResult(*row) for row in zip(line.names, *(each.tolist() for each in columns), strict=True)]


def _bottleneck(sample: Sample, stations: list[StationResult]) -> dict[str, Any]:
    totals = sample.totals
    if any(each.gain for each in stations):
        by, values = "rate", totals.critical
    elif any(each.utility_calls for each in stations):
        by, values = "utility_work", totals.utility_work
    else:
        by, values = "load", totals.working
    means = values.mean(axis=0)
    first = int(np.argmax(means >= means.max() * (1 - 1e-9)))
    lead = values[:, [first]] - values
    is_close = lead.mean(axis=0) <= margin(lead) + 1e-9 * means.max()
    rivals = [each.name for at, each in enumerate(stations) if is_close[at] and at != first]
    return {"bottleneck": stations[first].name, "bottleneck_by": by, "bottleneck_rivals": rivals}


def _shifts(counts: list[Counter[int]], target: int | None) -> dict[str, Any]:
    shifts = sorted(sum(counts, Counter()).items())
    usual = chance = interval = None
    if shifts:
        units, times = np.array(shifts).T
        usual = tuple(np.quantile(units, [0.05, 0.95], weights=times, method="inverted_cdf").tolist())
    if shifts and target:
        met = np.array([sum(times for units, times in each.items() if units >= target) for each in counts])
        chance, interval = _chance(met, np.array([each.total() for each in counts]))
    return {
        "shifts": shifts,
        "shift_range": usual,
        "target_chance": chance,
        "target_chance_interval": interval,
    }


def _chance(met: Any, shifts: Any) -> tuple[float, Interval]:
    """One bad shift often follows another, so the spread is taken between replications.

    That is none where every shift agrees, so the interval is at least Wilson's for independent shifts.
    """
    total, square = float(shifts.sum()), _NORMAL_95**2
    chance = float(met.sum()) / total
    half = float(margin((met - chance * shifts) / shifts.mean()))
    centre = (chance * total + square / 2) / (total + square)
    reach = _NORMAL_95 * (chance * (1 - chance) * total + square / 4) ** 0.5 / (total + square)
    return chance, (
        max(min(chance - half, centre - reach), 0.0),
        min(max(chance + half, centre + reach), 1.0),
    )
