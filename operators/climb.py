"""Walks that need only mutation and the numpy objectives, for objectives without a compiled twin."""

import numpy as np
from numpy.random import Generator

from operators.fronts import best_rows
from operators.population import Genes
from operators.space import Space, Walked, Walks

_NEIGHBOURS = 32
_MOVES_PER_PLAN = 200
"""Scoring a plan from scratch is charged as this many compiled moves."""


def climb(space: Space, starts: Genes, walks: Walks, rng: Generator) -> Walked:
    """Step each walk to its best sampled neighbour whenever that is no worse."""
    current = found = space.score(starts)
    count = len(starts)
    steps = 1 + int(walks.moves.sum()) // (_MOVES_PER_PLAN * _NEIGHBOURS * count)
    for _ in range(steps):
        genes = space.mutate(np.tile(current.genes, (_NEIGHBOURS, 1)), rng)
        genes[: len(genes) // 2] = space.mutate(genes[: len(genes) // 2], rng)
        options = space.score(genes) + current
        energy = (options.values.reshape(-1, *walks.weights.shape) * walks.weights).sum(axis=2)
        best = np.lexsort((energy, options.violation.reshape(energy.shape)), axis=0)[0]
        current = options[best * count + np.arange(count)]
        found += options
        found = found[best_rows(found)]
    return Walked(current.genes, found.genes[found.violation == 0], steps * _NEIGHBOURS * count)
