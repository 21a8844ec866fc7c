"""Every plan of a small paced line, scored in batches."""

import numpy as np

from evaluation.arrays import Ints
from evaluation.exact.budget import Budget, check_size
from evaluation.exact.front import Front, unbeaten
from evaluation.exact.layouts import arrangements, scattered, sequences_at
from evaluation.exact.paced.balances import all_balances
from evaluation.exact.paced.rosters import all_rosters
from evaluation.exact.result import Proof
from evaluation.line import Plan
from evaluation.objectives import Depends
from evaluation.paced import PacedLine
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.operation import PacedPlans
from evaluation.sequences import even_sequence

MAX_PLANS = 20_000_000
_BATCH_CELLS = 500_000


class PacedEnumeration:
    """Refuses on creation when there are too many plans."""

    def __init__(self, line: PacedLine, front: Front) -> None:
        self._line, self._front = line, front
        self._size = 1 + _BATCH_CELLS // (line.units * line.models + line.balances * line.tasks)
        self._template = line.held if _is_sequenced(line) else even_sequence(line.demand)
        self._free = (line.demand - np.bincount(self._template + 1, minlength=line.models + 1)[1:]).tolist()
        """By model: the units that are not in `_template`, which has -1 at their positions."""
        self._sequences = arrangements(self._free)
        check_size(self._sequences, MAX_PLANS, "sequences to enumerate")
        self._balances = all_balances(line)
        self._staffed, self._rosters = all_rosters(line, *self._balances[1:])
        self.count = self._sequences * len(self._rosters) ** line.balances
        check_size(self.count, MAX_PLANS, "plans to enumerate")

    def solve(self, budget: Budget) -> Proof:
        """Score plans in a scattered order, so that a search cut short has sampled them widely."""
        line, front = self._line, self._front
        # A user's own objective may be negative.
        bounds = np.array(
            [-np.inf if name in line.instance.own_objectives else 0.0 for name in front.objectives]
        )
        for numbers in scattered(self.count, self._size):
            if not budget.left:
                return Proof("enumeration", bounds, budget.ending)
            batch = self._batch(numbers)
            values, violation = line.score(batch, front.objectives)
            rows = np.flatnonzero(violation == 0)
            rows = rows[unbeaten(values[rows])]
            rows = rows[front.lacks(values[rows])]
            front.offer(line.write_plans(PacedPlans(*(part[rows] for part in batch))))
        return Proof("enumeration", bounds)

    def any_plan(self, budget: Budget) -> Plan | bool | None:
        """As `evaluation.exact.paced.feasibility.any_plan`."""
        for numbers in scattered(self.count, self._size):
            if not budget.left:
                return None
            batch = self._batch(numbers)
            if len(rows := np.flatnonzero(self._line.score(batch, [])[1] == 0)):
                return self._line.write_plans(PacedPlans(*(part[rows[:1]] for part in batch)))[0]
        return False

    def _batch(self, numbers: Ints) -> PacedPlans:
        """The plans with these numbers."""
        ways = len(self._rosters)
        rest, sequence = np.divmod(numbers, self._sequences)
        rows = rest[:, None] // ways ** np.arange(self._line.balances) % ways
        distinct, place = np.unique(sequence, return_inverse=True)
        sequences = np.tile(self._template.astype(np.int16), (len(distinct), 1))
        sequences[:, self._template < 0] = sequences_at(self._free, distinct)
        order, station, side = (part[self._staffed[rows]].astype(np.int16) for part in self._balances)
        return PacedPlans(sequences[place], order, station, side, self._rosters[rest % ways])


def _is_sequenced(line: PacedLine) -> bool:
    """Whether anything tells sequences apart. Available time does so only through changeover times."""
    rules = [rule for rule in line.rules if rule.name != "available_time" or line.changeover_time is not None]
    parts = {OBJECTIVES.about(name).depends for name in line.instance.objectives}
    return bool((parts | {rule.depends for rule in rules}) - {Depends.BALANCE})
