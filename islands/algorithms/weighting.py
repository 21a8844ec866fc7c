"""Weighted sums of the objectives: the user's, or a spread of them."""

import numpy as np

from evaluation.arrays import Floats, Ints
from islands.algorithms.algorithm import Algorithm
from islands.algorithms.parameters import WeightedParams
from operators.population import Population
from operators.selection import dense_ranks

TIE_BREAK = 1e-3
"""In a spread, the least weight: without it a weighting would not mind a dominated plan."""


def spread(objectives: int, count: int) -> Floats:
    """`(count, objectives)` weights that sum to 1: equal, then each objective alone, then mixtures.

    The single objectives are left out unless all of them fit.
    """
    corners = np.eye(objectives)[: objectives if count > objectives else 0]
    # The R_d sequence (Roberts) fills a cube evenly; the gaps between its sorted coordinates, the simplex.
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / objectives)
    cuts = (0.5 + np.arange(1, count)[:, None] / ratio ** np.arange(1, objectives)) % 1
    mixtures = np.diff(np.sort(cuts, axis=1), prepend=0, append=1)
    weights = np.vstack([np.full(objectives, 1 / objectives), corners, mixtures])[:count] + TIE_BREAK
    return weights / weights.sum(axis=1, keepdims=True)


class Weighting:
    """Judges plans in a few fixed directions. Member i of a population works in direction `homes[i]`."""

    def __init__(self, algorithm: Algorithm, params: WeightedParams) -> None:
        objectives = algorithm.space.objectives
        self._algorithm = algorithm
        self._scaled = not (params.weights or algorithm.search.ranked)
        if algorithm.search.ranked:
            self.weights: Floats = np.ones((1, 1))
        elif params.weights:
            self.weights = np.array([[params.weights.get(name, 0.0) for name in objectives]])
        else:
            count = 1 if len(objectives) == 1 else min(params.directions, params.population // 2)
            self.weights = spread(len(objectives), count)
        self.homes = np.arange(params.population) % len(self.weights)

    def __len__(self) -> int:
        return len(self.weights)

    def costs(self, plans: Population) -> Floats:
        """`(directions, plans)`, comparable within one call: feasible plans in [0, 1], the rest in (1, 2]."""
        feasible = plans.violation == 0
        costs = np.empty((len(self), len(plans)))
        if feasible.any():
            values = self._algorithm.search.judged(plans).values[feasible]
            weights = self.weights / self._ranges(values) if self._scaled else self.weights
            # Summed term by term, since BLAS may round differently from one machine to the next.
            sums = (weights[:, None, :] * values).sum(axis=2)
            sums -= sums.min(axis=1, keepdims=True)
            costs[:, feasible] = sums / np.maximum(sums.max(axis=1, keepdims=True), np.finfo(float).tiny)
        if not feasible.all():
            ranks = dense_ranks(plans.violation[~feasible]) + 1
            costs[:, ~feasible] = 1 + ranks / ranks.max()
        return costs

    def order(self, plans: Population) -> Ints:
        """Rows from best to worst: every direction's best plan, then every direction's second, and so on."""
        in_turn = np.argsort(self.costs(plans), axis=1, kind="stable").T.ravel()
        return np.argsort(np.unique(in_turn, return_index=True)[1])

    def _ranges(self, values: Floats) -> Floats:
        """Each objective's range over the island's front; where that is flat, over `values`."""
        ranges = np.where(self._algorithm.ranges > 0, self._algorithm.ranges, np.ptp(values, axis=0))
        return np.where(ranges > 0, ranges, 1.0)
