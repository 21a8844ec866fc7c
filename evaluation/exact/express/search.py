"""The front of parallel lines.

Every objective adds up over the lines, and only the limits on assistants and equipment tie them together.
So a line's plan is of use only if no other is as good in every objective with no more of any scarce resource.
"""

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.exact.budget import Budget, check_size
from evaluation.exact.express.one_line import LineSearch, limits_of
from evaluation.exact.express.sweep import TERMS
from evaluation.exact.front import Front, unbeaten
from evaluation.exact.layouts import scattered
from evaluation.exact.result import Proof
from evaluation.express.line import ExpressLine
from evaluation.express.operation import ExpressPlans

MAX_PLANS = 10**9
MAX_FACTOR_STEPS = 1_000
METHOD = "enumeration"
_PAIRS = 200_000
_LATE_BATCHES = 5
"""Batches of pairs that are joined even when the time is up, so that there is something to show."""


class ExpressSearch:
    """Enumerates each line's plans, and joins them. Refuses on creation when there are too many."""

    def __init__(self, line: ExpressLine, front: Front, factor_steps: int) -> None:
        if not 1 <= factor_steps <= MAX_FACTOR_STEPS:
            raise InputError(f"should be from 1 to {MAX_FACTOR_STEPS}, got {factor_steps}", "factor_steps")
        if unknown := [name for name in front.objectives if name not in TERMS]:
            raise InputError(f"{unknown[0]} has no exact method", "objectives")
        self._line, self._front = line, front
        self._factor = _factors(line, factor_steps)
        scarce = np.flatnonzero(line.needs.any(axis=(0, 1)) & (line.available < line.exists.sum()))
        columns = np.array([*map(TERMS.index, front.objectives), *(len(TERMS) + scarce)])
        most = limits_of(line)
        self._most = most[columns]
        self._searches = [LineSearch(line, which, self._factor, most, columns) for which in range(line.lines)]
        what = "plans of single lines" + (" (see --factor-steps)" if len(self._factor) > 2 else "")
        check_size(sum(search.count for search in self._searches), MAX_PLANS, what)
        self._searches[0].compile()

    def solve(self, budget: Budget) -> Proof:
        """Fill the front. Where tasks have a `time_range`, only a grid of factors is tried."""
        while unfinished := [search for search in self._searches if search.done < search.count]:
            for search in unfinished:
                search.advance()
            if not budget.left:
                break
        finished = all(search.done == search.count for search in self._searches)
        choices, joined_all = self._join(budget)
        parts = [search.plans(rows) for search, rows in zip(self._searches, choices.T, strict=True)]
        batch = ExpressPlans(*(np.stack(each, axis=1) for each in zip(*parts, strict=True)))
        self._front.offer(self._line.write_plans(batch))
        if not (finished and joined_all):
            return Proof(METHOD, self._plain_bounds(), budget.ending)
        # The lowest factors are among those tried, so finding no plan proves that there is none.
        if len(self._factor) == 1 or not self._front.plans:
            return Proof(METHOD, self._plain_bounds())
        doubt = f"time factors are continuous, and only {len(self._factor)} speeds were tried at each station"
        return Proof(METHOD, self._bounds_between_speeds(), doubt)

    def _join(self, budget: Budget) -> tuple[Ints, bool]:
        """`(plans, lines)`: the best combinations of the lines' kept plans; and whether all were tried."""
        sums, choices, complete = np.zeros((1, len(self._most))), np.empty((1, 0), np.int64), True
        for search in self._searches:
            compared = len(self._front.objectives) if search is self._searches[-1] else len(self._most)
            kept, kept_sums = np.empty(0, np.int64), sums[:0]
            width = max(1, len(search.measures))
            for batch, pairs in enumerate(scattered(len(sums) * len(search.measures), _PAIRS)):
                if batch >= _LATE_BATCHES and not budget.left:
                    complete = False
                    break
                added = sums[pairs // width] + search.measures[pairs % width]
                fits = (added <= self._most).all(axis=1)
                kept, kept_sums = np.concatenate([kept, pairs[fits]]), np.vstack([kept_sums, added[fits]])
                rows = unbeaten(kept_sums[:, :compared])
                kept, kept_sums = kept[rows], kept_sums[rows]
            sums, choices = kept_sums, np.column_stack([choices[kept // width], kept % width])
        return choices, complete

    def _plain_bounds(self) -> Floats:
        """Bounds that need no search: the quickest modes spread evenly, and stations with nothing added."""
        line = self._line
        exists = np.arange(line.times.shape[2]) < line.mode_count[:, None]
        quickest = line.times.min(axis=2, where=exists[..., None], initial=np.inf) * line.time_range[:, :1]
        work = quickest.sum(axis=1).max(axis=1) * line.learning[line.max_tasks - 1]
        bounds = {
            "cycle_time": line.share @ (work / line.station_count),
            "resource_cost": line.station_cost * line.exists.sum(),
        }
        return np.array([bounds.get(name, 0.0) for name in self._front.objectives])

    def _bounds_between_speeds(self) -> Floats:
        """What holds for all factors, once every plan has been tried at its lowest and highest."""
        lowest, highest = self._line.time_range.T
        # Under a cycle limit a plan may fit only at its lowest factors, where it costs at most so much more.
        slowing = (lowest / highest).min() if np.isfinite(self._line.max_cycle_time).any() else 1.0
        shares = {"cycle_time": 1.0, "resource_cost": 1.0, "operating_cost": slowing, "smoothness": 0.0}
        return self._front.values.min(axis=0) * [shares[name] for name in self._front.objectives]


def _factors(line: ExpressLine, steps: int) -> Floats:
    """`(speeds, tasks)`. There is one speed where it is known to be the best."""
    lowest, highest = line.time_range.T
    objectives = set(line.instance.objectives) - {"resource_cost"}
    if objectives <= {"cycle_time"} or (lowest == highest).all():
        return lowest[None]
    if objectives == {"operating_cost"} and np.isinf(line.max_cycle_time).all():
        return highest[None]
    return np.linspace(lowest, highest, steps + 1)
