"""A multi-objective ant colony: one colony per direction, and pheromone on (key, level) pairs."""

import numpy as np

from evaluation.arrays import Floats, Ints
from islands.algorithms.algorithm import Algorithm
from islands.algorithms.parameters import MoacoParams
from islands.algorithms.search import Search
from islands.algorithms.weighting import Weighting
from operators.population import Population, State
from operators.selection import crowded_order

MAX_TRAIL_CELLS = 100_000
"""Per colony. Past it, neighbouring levels of a key share their pheromone."""


class Moaco(Algorithm):
    """The members are the best plans by Pareto rank; each colony's favourites among them lay pheromone.

    `pheromone` is `(colonies, cells)`: the levels of the first key, then those of the second, and so on.
    The levels of one key sum to 1. `marks` holds the exact key last laid in each cell, or -1: a level may be
    coarser than the difference between two plans.
    """

    def __init__(self, search: Search, params: MoacoParams) -> None:
        super().__init__(search)
        self.params = params
        self.weighting = Weighting(self, params)
        self.levels = _coarsened(np.maximum(self.space.key_levels, 1).astype(np.int64))
        self.first_cell = np.cumsum(self.levels) - self.levels
        even = np.repeat(1 / self.levels, self.levels).astype(np.float32)
        self.pheromone: Floats = np.tile(even, (len(self.weighting), 1))
        self.marks: Floats = np.full_like(self.pheromone, -1)

    def order(self, plans: Population) -> Ints:
        return crowded_order(self.search.judged(plans))

    def generation(self) -> Population:
        self._lay_pheromone()
        ants = self.search.score(self.space.decode(self._walk()))
        self.absorb(ants)
        return ants

    def state(self) -> State:
        return super().state() | {"pheromone": self.pheromone, "marks": self.marks}

    def restore(self, state: State) -> None:
        super().restore(state)
        self.pheromone, self.marks = state["pheromone"], state["marks"]

    def _lay_pheromone(self) -> None:
        evaporation = self.params.evaporation
        ranked = np.argsort(self.weighting.costs(self.members), axis=1, kind="stable")
        favourites = ranked[:, : self.params.depositors]
        keys = self.space.encode(self.members.genes[favourites.ravel()])
        keys = keys.reshape(*favourites.shape, len(self.levels))
        cells = self.first_cell + np.minimum(keys * self.levels, self.levels - 1).astype(np.int64)
        shares = 1 / np.arange(1, favourites.shape[1] + 1)
        pheromone, self.marks = (1 - evaporation) * self.pheromone, self.marks.copy()
        colonies = np.arange(len(pheromone))[:, None]
        for place in reversed(range(len(shares))):
            pheromone[colonies, cells[:, place]] += evaporation * shares[place] / shares.sum()
            self.marks[colonies, cells[:, place]] = keys[:, place]
        # Left to fade, unused cells would reach the denormal range, where arithmetic is very slow.
        self.pheromone = np.maximum(pheromone, 1e-20)

    def _walk(self) -> Floats:
        """Keys `(ants, keys)`. Each takes a level in proportion to its pheromone, or now and then any."""
        homes, rng, last_cell = self.weighting.homes, self.rng, self.first_cell + self.levels - 1
        chosen = np.empty((len(homes), len(self.levels)), np.int64)
        for colony, pheromone in enumerate(self.pheromone):
            ants = np.flatnonzero(homes == colony)
            edges = np.concatenate([[0.0], np.cumsum(pheromone, dtype=np.float64)])
            low, high = edges[self.first_cell, None], edges[last_cell + 1, None]
            draws = low + (high - low) * rng.random((len(self.levels), len(ants)))
            cells = np.searchsorted(edges, draws, side="right").T - 1
            chosen[ants] = np.minimum(cells, last_cell)
        within, marks = rng.random(chosen.shape), self.marks[homes[:, None], chosen]
        keys = np.where(marks < 0, (chosen - self.first_cell + within) / self.levels, marks)
        strays = rng.random(chosen.shape) < min(0.5, self.params.exploration / max(1, len(self.levels)))
        return np.where(strays, within, keys)


def _coarsened(levels: Ints) -> Ints:
    while levels.sum() > MAX_TRAIL_CELLS and (most := levels.max()) > 2:
        levels = np.minimum(levels, (most + 1) // 2)
    return levels
