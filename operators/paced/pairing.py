"""New plans from the sequences and the balances of known ones.

A sequence that suits one balance often suits the next, and so does one model's balance of its own.
"""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Floats, Ints, spans
from operators.fronts import merge
from operators.paced.layout import Layout
from operators.paced.tuning import TUNING
from operators.population import Genes, Population
from operators.selection import repeats
from operators.space import Paired, Space


def pair_parts(space: Space, layout: Layout, front: Population, donors: Genes, rng: Generator) -> Paired:
    """Plans that `front` does not cover: one of its own, with some or all balances from another plan."""
    line = layout.line
    if not line.tasks or (layout.has_one_sequence and line.balances == 1):
        return Paired(front[:0], 0)
    givers = np.concatenate([front.genes, donors])
    distinct = np.flatnonzero(~repeats(layout.split(givers).station))
    shared = TUNING.spliced_pairings if space.splices else TUNING.pairings
    most = (TUNING.own_pairings if line.per_model else shared) / space.plan_cost
    count = max(1, int(min(most, len(front) * len(distinct) * line.balances)))
    taker, giver = rng.integers(len(front), size=count), rng.choice(distinct, count)
    if len(front) > TUNING.near_rivals:
        near = rng.random(count) < TUNING.near_share
        giver[near] = _neighbours(front.values, taker[near], rng)
    genes = front.genes[taker]
    given = np.repeat(_given(count, line.balances, rng), line.tasks, axis=1)
    given = np.tile(given, 2) if line.per_model else given[:, :1]
    np.copyto(genes[:, line.units :], givers[giver, line.units :], where=given)
    children = space.score(genes)
    return Paired(children[merge(front, children, len(front) + count)[1]], count)


def _neighbours(values: Floats, rows: Ints, rng: Generator) -> Ints:
    """For each of `rows`, another row that is fairly near it."""
    scaled = values / spans(values)
    rivals = (rows[:, None] + rng.integers(1, len(values), size=(len(rows), TUNING.near_rivals))) % len(
        values
    )
    distance = np.abs(scaled[rivals] - scaled[rows, None]).sum(axis=2)
    return rivals[np.arange(len(rows)), distance.argmin(axis=1)]


def _given(count: int, balances: int, rng: Generator) -> Flags:
    """`(count, balances)`: which come from the giver."""
    given = rng.random((count, balances)) < rng.choice(TUNING.given_shares, (count, 1), p=TUNING.given_odds)
    given[np.arange(count), rng.integers(balances, size=count)] = True
    return given
