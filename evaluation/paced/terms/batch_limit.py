"""The limit on units of one colour in a row. A move changes only the runs that touch its cuts."""

from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, helper, inline
from evaluation.objectives import Depends
from evaluation.paced.batching import in_fewest_batches
from evaluation.paced.colours import long_batches, past_batch_limit
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, is_swap, model_after, new_cuts, no_move
from evaluation.paced.terms.term import rule
from evaluation.paced.terms.view import CLOCK, KEPT, NOW, Walk

_WRAPS = -1


class Batches(NamedTuple):
    """The data of the batch limit's term."""

    units: int
    cyclic: bool
    frozen: int
    limit: int
    colour: Ints
    past: Ints
    """`(2,)`: the units past the limit, under trial and as kept."""


def _set_up(line: PacedTables, stations: int) -> Batches:
    day = line.day
    colour = argument(day.colour, np.int16)
    return Batches(line.units, line.cyclic, len(day.frozen), day.batch_limit, colour, np.zeros(2, np.int64))


@inline
def _at(batches: Batches, walk: Walk, move: Move, position: int) -> int:
    return batches.colour[model_after(walk, move, position)]


@helper
def _count_all(batches: Batches, walk: Walk, move: Move) -> int:
    """The units past the limit after a move. A cyclic sequence is gone round once before counting."""
    past = length = 0
    last = -1
    for lap in range(1 + batches.cyclic):
        for position in range(1, batches.units + 1):
            colour = _at(batches, walk, move, position)
            length, last = length + 1 if colour == last else 1, colour
            past += lap == batches.cyclic and position > batches.frozen and length > batches.limit
    walk.tally[CLOCK] += 4 * batches.units
    return past


@helper
def _count_at(batches: Batches, walk: Walk, move: Move, cuts: tuple[int, int, int, int]) -> int:
    """The same, in the runs next to the cuts before these rising positions, unless one of them may wrap."""
    past = last = 0
    for cut in cuts:
        for position in range(max(cut - 1, last + 1), min(cut, batches.units) + 1):
            if position <= last:
                continue
            colour, first, last = _at(batches, walk, move, position), position, position
            while first > 1 and _at(batches, walk, move, first - 1) == colour:
                first -= 1
            while last < batches.units and _at(batches, walk, move, last + 1) == colour:
                last += 1
            walk.tally[CLOCK] += 12 + 2 * (last - first)
            if batches.cyclic and (first == 1 or last == batches.units):
                return _WRAPS
            past += max(0, last - max(first + batches.limit - 1, batches.frozen))
    return past


@inline
def _load(batches: Batches, walk: Walk) -> float:
    batches.past[KEPT] = _count_all(batches, walk, no_move())
    return float(batches.past[KEPT])


@inline
def _rise(batches: Batches, walk: Walk, move: Move, most: float) -> float:
    before = after = 0
    one, other = walk.sequence[KEPT, move.first], walk.sequence[KEPT, move.end - 1]
    if not (is_swap(move) and batches.colour[one] == batches.colour[other]):
        after = _count_at(batches, walk, move, new_cuts(move))
        if batches.past[KEPT]:
            before = _count_at(batches, walk, no_move(), (move.first, move.head_end, move.tail, move.end))
    if before == _WRAPS or after == _WRAPS:
        before, after = batches.past[KEPT], _count_all(batches, walk, move)
    batches.past[NOW] = batches.past[KEPT] + after - before
    return float(after - before)


@inline
def _keep(batches: Batches, walk: Walk, move: Move) -> None:
    batches.past[KEPT] = batches.past[NOW]


def _binds(line: PacedTables) -> bool:
    return bool(np.bincount(line.day.colour, line.demand).max() > line.day.batch_limit)


def _exact(flow: Any) -> None:
    line, limit = flow.line, flow.line.day.batch_limit
    for colour in range(len(line.day.colour_names)):
        painted = flow.among(line.day.colour == colour)
        for end in range(0 if line.cyclic else max(limit, len(line.day.frozen)), line.units):
            flow.model.add(sum(painted[end - back] for back in range(limit + 1)) <= limit)


@rule(
    binds=_binds,
    breaches=lambda run: long_batches(run.line, run.plans.sequence[0]),
    depends=Depends.SEQUENCE,
    walk=[BySequence(_set_up, _load, _rise, ticks=30, keep=_keep)],
    start=in_fewest_batches,
    exact=_exact,
)
def batch_limit(run: Operation) -> Floats:
    """The units that make a run of one colour too long."""
    return past_batch_limit(run.line, run.plans.sequence).sum(axis=1)
