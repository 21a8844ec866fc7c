"""New plans from the sequences and the balances of known ones.

A sequence that suits one balance often suits the next, and so does one model's balance of its own.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from evaluation.arrays import TOLERANCE, Flags, Floats, Ints
from operators.fronts import merge
from operators.population import Genes, Population
from operators.selection import repeats
from operators.space import Paired

if TYPE_CHECKING:
    from operators.paced.space import PacedSpace

_PAIRINGS = 1000
"""Of a 30 x 45 line, with one balance; fewer of a larger one."""
_SPLICED_PAIRINGS = 400
"""The same where splicing does most of this work."""
_OWN_PAIRINGS = 2500
"""The same where models have their own balances."""
_NEAR_SHARE, _RIVALS = 0.5, 8
"""This share of givers are the nearest to their taker of so many plans of the front."""
_GIVEN_SHARES, _GIVEN_ODDS = (0.0, 0.3, 1.0), (0.3, 0.2, 0.5)
"""The share of its other balances that a giver adds to the first, and how often."""


def pair_parts(space: "PacedSpace", front: Population, donors: Genes, rng: Generator) -> Paired:
    """Plans that `front` does not cover: one of its own, with some or all balances from another plan."""
    line = space.line
    if not line.tasks or line.models == 1:
        return Paired(front[:0], 0)
    givers = np.concatenate([front.genes, donors])
    distinct = np.flatnonzero(~repeats(space.layout.split(givers).station))
    shared = _SPLICED_PAIRINGS if space.splices else _PAIRINGS
    most = (_OWN_PAIRINGS if line.per_model else shared) / space.plan_cost
    count = max(1, int(min(most, len(front) * len(distinct) * line.balances)))
    taker, giver = rng.integers(len(front), size=count), rng.choice(distinct, count)
    if len(front) > _RIVALS:
        near = rng.random(count) < _NEAR_SHARE
        giver[near] = _neighbours(front.values, taker[near], rng)
    genes = front.genes[taker]
    given = np.repeat(np.tile(_given(count, line.balances, rng), 2), line.tasks, axis=1)
    np.copyto(genes[:, line.units :], givers[giver, line.units :], where=given)
    children = space.score(genes)
    return Paired(children[merge(front, children, len(front) + count)[1]], count)


def _neighbours(values: Floats, rows: Ints, rng: Generator) -> Ints:
    """For each of `rows`, another row that is fairly near it."""
    scaled = values / np.maximum(np.ptp(values, axis=0), TOLERANCE)
    rivals = (rows[:, None] + rng.integers(1, len(values), size=(len(rows), _RIVALS))) % len(values)
    distance = np.abs(scaled[rivals] - scaled[rows, None]).sum(axis=2)
    return rivals[np.arange(len(rows)), distance.argmin(axis=1)]


def _given(count: int, balances: int, rng: Generator) -> Flags:
    """`(count, balances)`: which come from the giver."""
    given = rng.random((count, balances)) < rng.choice(_GIVEN_SHARES, (count, 1), p=_GIVEN_ODDS)
    given[np.arange(count), rng.integers(balances, size=count)] = True
    return given
