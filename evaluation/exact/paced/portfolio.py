"""CP-SAT, backed by enumeration where a line has few enough plans."""

import numpy as np

from evaluation.errors import InputError
from evaluation.exact.budget import Budget
from evaluation.exact.front import Front
from evaluation.exact.paced.enumeration import PacedEnumeration
from evaluation.exact.paced.model import PacedModel
from evaluation.exact.result import Proof
from evaluation.paced import PacedLine

_PLANS_PER_SECOND = 300_000
"""A low guess at enumeration's pace. It only divides the time between the methods."""
_AT_ONCE = 1.0
"""Seconds of enumeration for which CP-SAT is not worth a trial."""


class PacedPortfolio:
    """Enumeration needs no rounding and is not slowed by weak bounds, but CP-SAT is often far quicker."""

    def __init__(self, line: PacedLine, front: Front) -> None:
        self._model = PacedModel(line, front)
        self._enumeration: PacedEnumeration | None
        try:
            self._enumeration = PacedEnumeration(line, front)
        except InputError:
            self._enumeration = None

    def solve(self, budget: Budget) -> Proof:
        """Enumerate if that can finish in time, after a short trial of CP-SAT unless it is quick."""
        needed = self._enumeration.count / _PLANS_PER_SECOND if self._enumeration else np.inf
        if self._enumeration is None or needed >= budget.left:
            return self._model.solve(budget)
        if needed < _AT_ONCE:
            return self._enumeration.solve(budget)
        trial = min(max(1.0, needed / 2), (budget.seconds - needed) / 4)
        first = self._model.solve(Budget(trial, budget.workers, budget.seed, budget.stop))
        if first.doubt is None:
            return first
        second = self._enumeration.solve(budget)
        return Proof(second.method, first.bounds, second.doubt)
