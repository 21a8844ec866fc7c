"""Local search where an objective or a rule has no compiled twin.

The objectives that have one still get their compiled walks. A climb, which needs only mutation and the numpy
definitions, then judges by them all.
"""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from operators.fronts import best_rows
from operators.population import Genes, Population
from operators.ranks import with_objectives
from operators.space import Space, Walked, Walks

_NEIGHBOURS = 32
_MOVES_PER_PLAN = 200
"""Scoring a plan from scratch is charged as this many compiled moves."""
_CLIMB_SHARE = 0.5
"""Of the moves, where compiled walks go first."""


def compiled_objectives(space: Space) -> tuple[str, ...]:
    """Those that would each be searched by compiled walks if it stood alone."""
    return tuple(name for name in space.objectives if with_objectives(space, (name,)).is_compiled)


def climb(space: Space, starts: Genes, walks: Walks, rng: Generator) -> Walked:
    """As `Space.improve`. A ranked walk must hold the ranks above it, so it cannot leave any out."""
    names = () if space.line.instance.ranked else compiled_objectives(space)
    weights = walks.weights[:, [space.objectives.index(name) for name in names]]
    current, rows = space.score(starts), np.flatnonzero(weights.any(axis=1))
    if not len(rows) or names == space.objectives:
        return _climbed(space, current, walks.weights, int(walks.moves.sum()), rng)
    own = Walks._make(part[rows] for part in walks._replace(weights=weights))
    walked = with_objectives(space, names).improve(starts[rows], own, np.empty((0, len(names))), rng)
    ends = starts.copy()
    ends[rows] = walked.ends
    current = _best_for_each(space.score(ends) + current, walks.weights)
    climbed = _climbed(space, current, walks.weights, int(_CLIMB_SHARE * walks.moves.sum()), rng)
    # A long walk is carried over to the next epoch, and has to go on from where it stood.
    ends = climbed.ends.copy()
    ends[rows] = walked.ends
    tried = (walked.tried or int(own.moves.sum())) + (climbed.tried or 0) + 2 * len(starts)
    donors = np.concatenate([climbed.ends, walked.ends if walked.donors is None else walked.donors])
    return Walked(ends, np.concatenate([walked.found, climbed.found]), tried, donors)


def _climbed(space: Space, current: Population, weights: Floats, moves: int, rng: Generator) -> Walked:
    """Step each walk to its best sampled neighbour whenever that is no worse."""
    found, count = current, len(current)
    steps = 1 + moves // (_MOVES_PER_PLAN * _NEIGHBOURS * count)
    for _ in range(steps):
        genes = space.mutate(np.tile(current.genes, (_NEIGHBOURS, 1)), rng)
        genes[: len(genes) // 2] = space.mutate(genes[: len(genes) // 2], rng)
        options = space.score(genes) + current
        current = _best_for_each(options, weights)
        found += options
        found = found[best_rows(found)]
    return Walked(current.genes, found.genes[found.violation == 0], steps * _NEIGHBOURS * count)


def _best_for_each(options: Population, weights: Floats) -> Population:
    """`options` holds rounds of one plan for each row of `weights`. Of equals, the first wins."""
    energy = (options.values.reshape(-1, *weights.shape) * weights).sum(axis=2)
    best = np.lexsort((energy, options.violation.reshape(energy.shape)), axis=0)[0]
    return options[best * len(weights) + np.arange(len(weights))]
