"""Pareto local search from many plans at once."""

import numpy as np

from evaluation.arrays import Ints
from islands.algorithms.search import Search
from islands.algorithms.weighting import Weighting
from operators.population import Population
from operators.selection import covers, dominates


def pareto_search(
    search: Search, starts: Population, weighting: Weighting, directions: Ints, steps: int, neighbours: int
) -> Population:
    """For each start, the best plan in its direction that a Pareto local search from it meets.

    Each start keeps its own archive. A step draws `neighbours` of one unvisited plan in it, and accepts the
    best of those that the archive does not dominate; if there is none, that plan is visited. The search
    ends when every plan is visited, or after `steps`.
    """
    rng, met = search.rng, starts
    archive = np.tile(np.arange(len(starts))[:, None], steps + 1)  # (starts, places): rows of `met`
    held = np.zeros(archive.shape, bool)
    held[:, 0] = True
    unvisited = held.copy()
    for step in range(1, steps + 1):
        if not len(active := np.flatnonzero(unvisited.any(axis=1))):
            break
        picked = (unvisited[active] + rng.random(archive[active].shape)).argmax(axis=1)
        centres = met.genes[archive[active, picked]]
        near = search.score(search.space.mutate(centres.repeat(neighbours, axis=0), rng))
        rows = np.arange(len(near)).reshape(len(active), neighbours)

        values, violation = met.values[archive[active]], met.violation[archive[active]]
        beaten = dominates(
            values[:, None],
            violation[:, None],
            near.values[rows][:, :, None],
            near.violation[rows][:, :, None],
        )
        unmoved = (near.genes[rows] == centres[:, None]).all(axis=2)
        refused = (beaten & held[active, None]).any(axis=2) | unmoved
        costs = np.where(refused, np.inf, weighting.costs(near)[directions[active, None], rows])
        stuck = refused.all(axis=1)
        unvisited[active[stuck], picked[stuck]] = False

        moving, accepted = active[~stuck], near[(rows[:, 0] + costs.argmin(axis=1))[~stuck]]
        held[moving] &= ~covers(
            accepted.values[:, None], accepted.violation[:, None], values[~stuck], violation[~stuck]
        )
        unvisited &= held
        archive[moving, step] = len(met) + np.arange(len(accepted))
        held[moving, step] = unvisited[moving, step] = True
        met += accepted
    costs = np.where(held, weighting.costs(met)[directions[:, None], archive], np.inf)
    return met[archive[np.arange(len(starts)), costs.argmin(axis=1)]]
