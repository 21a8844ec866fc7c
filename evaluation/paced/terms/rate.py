"""Rate variation, which a walk keeps as a sum over units of the squared distance from their ideal positions.

`operators.paced.level` explains that form. Its cost under a move does not depend on the number of models.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import inline
from evaluation.objectives import Depends
from evaluation.paced.operation import Operation
from evaluation.paced.rates import rate_variations
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, piece
from evaluation.paced.terms.term import objective
from evaluation.paced.terms.view import CLOCK, KEPT, Walk
from evaluation.sequences import even_sequence


class Ideals(NamedTuple):
    """The data of the rate variation's term."""

    offset: float
    """The value, less the part that depends on the units' positions."""
    share: Floats
    spacing: Floats
    rank: Ints
    """By position: how many units of its model come before it."""
    next_rank: Ints


def _set_up(line: PacedTables, stations: int) -> Ideals:
    sequence, share = even_sequence(line.demand), line.demand / line.units
    ideal = np.concatenate([(np.arange(demand) + 0.5) * line.units / demand for demand in line.demand])
    distance = np.argsort(sequence, kind="stable") + 0.5 - ideal
    placed = (np.repeat(line.demand, line.demand) * np.square(distance)).sum() / line.units
    offset = float(rate_variations(sequence[None], line.demand)[0] - placed)
    ranks = (np.zeros(size, np.uint16) for size in (line.units + 2, line.models))
    return Ideals(offset, share, 1 / np.where(share, share, 1), *ranks)


@inline
def _cost(ideals: Ideals, model: int, rank: int, position: int) -> float:
    distance = position - 0.5 - (rank + 0.5) * ideals.spacing[np.uint64(model)]
    return ideals.share[np.uint64(model)] * distance * distance


@inline
def _recount(ideals: Ideals, walk: Walk, position: int, stretch: tuple[int, int, int], keep: bool) -> float:
    """The cost of a `piece` that is put at `position`."""
    amount, (source, length, direction) = 0.0, stretch
    for step in range(length):
        model = walk.sequence[KEPT, np.uint64(source + step * direction)]
        rank = ideals.next_rank[model]
        ideals.next_rank[model] = rank + 1
        amount += _cost(ideals, model, rank, position + step)
        if keep:
            ideals.rank[np.uint64(position + step)] = rank
    return amount


@inline
def _load(ideals: Ideals, walk: Walk) -> float:
    for model in range(len(ideals.next_rank)):
        ideals.next_rank[model] = 0
    return ideals.offset + _recount(ideals, walk, 1, (1, len(ideals.rank) - 2, 1), True)


@inline
def _change(ideals: Ideals, walk: Walk, move: Move, keep: bool) -> float:
    rise = 0.0
    for position in range(move.end - 1, move.first - 1, -1):
        model = walk.sequence[KEPT, np.uint64(position)]
        rank = ideals.next_rank[model] = ideals.rank[np.uint64(position)]
        rise -= _cost(ideals, model, rank, position)
    position = move.first
    for number in range(3):
        rise += _recount(ideals, walk, position, piece(move, number), keep)
        position += piece(move, number)[1]
    return rise


@inline
def _rise(ideals: Ideals, walk: Walk, move: Move, most: float) -> float:
    walk.tally[CLOCK] += 4 * (move.end - move.first) - 10
    return _change(ideals, walk, move, False)


@inline
def _keep(ideals: Ideals, walk: Walk, move: Move) -> None:
    _change(ideals, walk, move, True)


@objective(
    "how unevenly the models are spread over the sequence",
    unit="units squared",
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    against_today="with its sequence",
    walk=[BySequence(_set_up, _load, _rise, ticks=25, keep=_keep, gains_from_length=True)],
)
def rate_variation(run: Operation) -> Floats:
    """After each launch, the square of each model's lead or lag against an even mix."""
    return rate_variations(run.plans.sequence, run.line.demand)
