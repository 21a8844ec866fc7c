"""Which plans leave an island, and where they go. `islands.algorithms.replacement` lets them in."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Floats, Ints
from operators.fronts import thin
from operators.population import Population


class Shipment(NamedTuple):
    """Plans, and the island that found each."""

    plans: Population
    origin: Ints

    def rows(self, rows: Ints | Flags) -> "Shipment":
        return Shipment(self.plans[rows], self.origin[rows])


class Topology(NamedTuple):
    """The routes that migrants take."""

    links: Callable[[int], Flags]
    """For a number of islands, `(source, target)`: who sends to whom."""
    through_archive: bool
    """Whether only the plans that entered the archive travel, or all that their island found."""


def _ring(count: int) -> Flags:
    own = np.eye(count, dtype=bool)
    return np.roll(own, 1, axis=1) & ~own


TOPOLOGIES = {
    "shared": Topology(lambda count: ~np.eye(count, dtype=bool), through_archive=True),
    "ring": Topology(_ring, through_archive=False),
    "none": Topology(lambda count: np.zeros((count, count), bool), through_archive=True),
}

EMIGRANTS: dict[str, Callable[[Floats, int, Generator], Ints]] = {
    "all": lambda values, count, rng: np.arange(len(values)),
    "spread": lambda values, count, rng: thin(values, count),
    "random": lambda values, count, rng: np.sort(rng.permutation(len(values))[:count]),
}
"""Given one island's candidates, the rows that leave."""


def choose_emigrants(candidates: Shipment, policy: str, count: int, rng: Generator) -> Shipment:
    """The plans that leave each island, by the policy of `Settings.emigrants`."""
    if not len(candidates.origin):
        return candidates
    by_island = (np.flatnonzero(candidates.origin == island) for island in np.unique(candidates.origin))
    chosen = [rows[EMIGRANTS[policy](candidates.plans.values[rows], count, rng)] for rows in by_island]
    return candidates.rows(np.concatenate(chosen))
