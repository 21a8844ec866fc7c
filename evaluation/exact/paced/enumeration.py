"""Every plan of a small paced line, scored in batches."""

from typing import Any

import numpy as np

from evaluation.arrays import Ints
from evaluation.exact.budget import Budget, check_size
from evaluation.exact.front import Front, unbeaten
from evaluation.exact.layouts import Layouts, all_layouts, arrangements, scattered, sequences_at
from evaluation.exact.result import Proof
from evaluation.paced import PacedLine
from evaluation.paced.operation import PacedPlans

MAX_PLANS = 20_000_000
_BATCH_CELLS = 500_000


class PacedEnumeration:
    """Refuses on creation when there are too many plans."""

    def __init__(self, line: PacedLine, front: Front) -> None:
        self._line, self._front = line, front
        self._sequences = arrangements(line.demand.tolist())
        check_size(self._sequences, MAX_PLANS, "sequences to enumerate")
        layouts = Layouts(*np.empty((2, 1, 0), dtype=np.int16))
        if line.tasks:
            layouts = all_layouts(line.predecessors, line.stations, ordered=line.has_setups, allow_empty=True)
        self._order = layouts.order
        self._station = np.take_along_axis(layouts.station, layouts.order.argsort(axis=1), axis=1)
        self.count = self._sequences * len(self._order) ** line.balances
        check_size(self.count, MAX_PLANS, "plans to enumerate")

    def solve(self, budget: Budget) -> Proof:
        """Score plans in a scattered order, so that a search cut short has sampled them widely."""
        line, front = self._line, self._front
        size = 1 + _BATCH_CELLS // (line.units * line.models + line.balances * line.tasks)
        # A user's own objective may be negative.
        bounds = np.array(
            [-np.inf if name in line.instance.own_objectives else 0.0 for name in front.objectives]
        )
        for numbers in scattered(self.count, size):
            if not budget.left:
                return Proof("enumeration", bounds, budget.ending)
            batch = self._batch(numbers)
            values, violation = line.score(batch, front.objectives)
            rows = np.flatnonzero(violation == 0)
            rows = rows[unbeaten(values[rows])]
            rows = rows[front.lacks(values[rows])]
            front.offer(line.write_plans(batch._make(part[rows] for part in batch)))
        return Proof("enumeration", bounds)

    def _batch(self, numbers: Ints) -> Any:
        """The plans with these numbers."""
        line = self._line
        rest, sequence = np.divmod(numbers, self._sequences)
        layout = rest[:, None] // len(self._order) ** np.arange(line.balances) % len(self._order)
        distinct, place = np.unique(sequence, return_inverse=True)
        sequences = sequences_at(line.demand.tolist(), distinct)[place]
        return PacedPlans(sequences, self._order[layout], self._station[layout])
