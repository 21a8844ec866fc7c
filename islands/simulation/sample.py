"""A plan's independent replications, and the estimates that they give."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from evaluation.arrays import Floats
from evaluation.simulation.line import SimulatedLine
from evaluation.simulation.replication import Replication
from evaluation.simulation.totals import Totals

Interval = tuple[float, float]

_ROUNDING = 1e-9
_DRIFT_SHARE = 0.2
"""Of the precision."""


def margin(values: Floats, claims: int = 1) -> Floats:
    """Half the width of the 95% interval for the mean along the first axis.

    It is widened so that so many `claims` hold together (Bonferroni).
    """
    count = len(values)
    return stdtrit(count - 1, 1 - 0.025 / claims) * values.std(axis=0, ddof=1) / np.sqrt(count)


@dataclass(frozen=True, eq=False)
class Sample:
    """Each replication measured `units` units."""

    line: SimulatedLine
    units: int
    warm_up: int
    replications: list[Replication]

    @cached_property
    def cycles(self) -> Floats:
        """`(replications,)`: the mean time between units."""
        return np.array([each.elapsed for each in self.replications]) / self.units

    @cached_property
    def totals(self) -> Totals:
        """For one unit. Each is `(replications, stations)` here."""
        return Totals(*np.array([each.totals for each in self.replications]).swapaxes(0, 1) / self.units)

    @cached_property
    def rate(self) -> float:
        return float(1 / self.cycles.mean())

    def per_time(self, per_unit: Floats) -> Floats:
        """`(replications,)` values with the mean and the variance of an amount for each unit of time."""
        return self.rate * (per_unit + per_unit.mean() * (1 - self.cycles * self.rate))

    @cached_property
    def rates(self) -> Floats:
        return self.per_time(np.ones(len(self.cycles)))

    @cached_property
    def drift(self) -> Interval:
        """How far the slowest station's rate is below the line's, and the fastest one's above it.

        They differ only while the line fills or falls behind, and the long-run rate lies between them. So
        this measures what is left of the warm-up. Under `utility` the rate does not depend on the start.
        """
        rounding = _ROUNDING * self.rate
        if self.line.flow == "utility":
            return rounding, rounding
        own = self.units / np.mean([each.spans for each in self.replications], axis=0)
        return max(self.rate - float(own.min()), rounding), max(float(own.max()) - self.rate, rounding)

    @cached_property
    def interval(self) -> Interval:
        half = float(margin(self.rates))
        return max(self.rate - half - self.drift[0], 0.0), self.rate + half + self.drift[1]

    def shortfall(self, precision: float) -> float:
        """About how many times as long the replications should be. At most 1 if they are precise enough."""
        allowed, drift = precision * self.rate, max(self.drift)
        noise = float(margin(self.rates)) / (allowed - min(drift, _DRIFT_SHARE * allowed))
        # A drift ends suddenly, when the buffers are full, so its size says little of how long that takes.
        return max(noise**2, min(drift / (_DRIFT_SHARE * allowed), 2.0))
