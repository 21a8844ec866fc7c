"""New plans from the sequences and the balances of known ones.

A front holds far fewer shared balances than sequences, and a sequence that suits one often suits the next.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from operators.fronts import merge
from operators.population import Genes, Population
from operators.selection import repeats

if TYPE_CHECKING:
    from operators.paced.space import PacedSpace

_PAIRINGS = 1000
"""Of a 30 x 45 line; fewer of a larger one."""


def pair_parts(space: "PacedSpace", front: Population, donors: Genes, rng: Generator) -> Genes:
    """Plans that `front` does not cover, with the sequence of one of its plans and another plan's balance."""
    line = space.line
    if not line.tasks or line.per_model or line.models == 1:
        return front.genes[:0]
    givers = np.concatenate([front.genes, donors])
    givers = givers[~repeats(space.layout.split(givers).station)]
    count = max(1, int(min(_PAIRINGS / space.plan_cost, len(front) * len(givers))))
    genes = givers[rng.integers(len(givers), size=count)]
    genes[:, : line.units] = front.genes[rng.integers(len(front), size=count), : line.units]
    return genes[merge(front, space.score(genes), len(front) + count)[1]]
