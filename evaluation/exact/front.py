"""The best plans that an exact search has met, each scored by the line itself."""

from collections.abc import Sequence

import moocore
import numpy as np

from evaluation.arrays import Flags, Floats, Ints, excess
from evaluation.line import Line, Plan

_BLOCK = 256


def unbeaten(values: Floats) -> Ints:
    """The rows of `(plans, objectives)` that no other beats; of exactly equal rows, one."""
    if len(values) < 2:
        return np.arange(len(values))
    if values.shape[1] == 1:
        return values.argmin(axis=0)
    return np.flatnonzero(moocore.is_nondominated(values))


def covers(better: Floats, values: Floats) -> Flags:
    """`(len(better), len(values))`: the first is as good as the second in everything, to 1e-9."""
    return (excess(better[:, None], values[None]) == 0).all(axis=2)


def distinct_unbeaten(values: Floats) -> Ints:
    """As `unbeaten`, but values within 1e-9 are equal. Sorted by objective."""
    rows = unbeaten(values)
    rows = rows[np.lexsort(values[rows].T[::-1])]
    kept = np.ones(len(rows), dtype=bool)
    for start in range(0, len(rows), _BLOCK):
        covered = covers(values[rows], values[rows[start : start + _BLOCK]])
        for column in np.flatnonzero(covered.sum(axis=0) > 1):
            kept[start + column] = np.count_nonzero(covered[:, column] & kept) == 1
    return rows[kept]


class Front:
    """Feasible, distinct, non-dominated plans and their values `(plans, objectives)`."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.objectives = line.instance.objectives
        self.plans: list[Plan] = []
        self.values: Floats = np.empty((0, len(self.objectives)))

    def offer(self, plans: Sequence[Plan]) -> tuple[Floats, Flags]:
        """Score `plans` and keep the good ones. Returns each one's values, and whether it is feasible."""
        if not plans:
            return self.values[:0], np.zeros(0, dtype=bool)
        values, violation = self.line.score(self.line.read_plans(plans), self.objectives)
        feasible = violation == 0
        pooled = self.plans + [plans[row] for row in np.flatnonzero(feasible).tolist()]
        pooled_values = np.vstack([self.values, values[feasible]])
        rows = distinct_unbeaten(pooled_values)
        self.plans, self.values = [pooled[row] for row in rows], pooled_values[rows]
        return values, feasible

    def lacks(self, values: Floats) -> Flags:
        """Which rows of `values` no plan on the front equals or beats."""
        return np.logical_not(covers(self.values, values).any(axis=0))
