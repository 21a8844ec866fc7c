"""The limit on units of one colour in a row. A move changes only the runs that touch its cuts."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Ints
from evaluation.jit import argument, helper, inline
from evaluation.paced.line import PacedLine
from operators.paced.batching import in_fewest_batches
from operators.paced.walk.moves import Move, is_swap, model_after, new_cuts, no_move
from operators.paced.walk.sequence_terms.term import SequenceTerm
from operators.paced.walk.state import CLOCK, KEPT, NOW, State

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


def _set_up(line: PacedLine) -> Batches:
    day = line.day
    colour = argument(day.colour, np.int16)
    return Batches(line.units, line.cyclic, len(day.frozen), day.batch_limit, colour, np.zeros(2, np.int64))


@inline
def _at(batches: Batches, state: State, move: Move, position: int) -> int:
    return batches.colour[model_after(state, move, position)]


@helper
def _count_all(batches: Batches, state: State, move: Move) -> int:
    """The units past the limit after a move. A cyclic sequence is gone round once before counting."""
    past = length = 0
    last = -1
    for lap in range(1 + batches.cyclic):
        for position in range(1, batches.units + 1):
            colour = _at(batches, state, move, position)
            length, last = length + 1 if colour == last else 1, colour
            past += lap == batches.cyclic and position > batches.frozen and length > batches.limit
    state.tally[CLOCK] += 4 * batches.units
    return past


@helper
def _count_at(batches: Batches, state: State, move: Move, cuts: tuple[int, int, int, int]) -> int:
    """The same, in the runs next to the cuts before these rising positions, unless one of them may wrap."""
    past = last = 0
    for cut in cuts:
        for position in range(max(cut - 1, last + 1), min(cut, batches.units) + 1):
            if position <= last:
                continue
            colour, first, last = _at(batches, state, move, position), position, position
            while first > 1 and _at(batches, state, move, first - 1) == colour:
                first -= 1
            while last < batches.units and _at(batches, state, move, last + 1) == colour:
                last += 1
            state.tally[CLOCK] += 12 + 2 * (last - first)
            if batches.cyclic and (first == 1 or last == batches.units):
                return _WRAPS
            past += max(0, last - max(first + batches.limit - 1, batches.frozen))
    return past


@inline
def _load(batches: Batches, state: State) -> float:
    batches.past[KEPT] = _count_all(batches, state, no_move())
    return float(batches.past[KEPT])


@inline
def _rise(batches: Batches, state: State, move: Move, most: float) -> float:
    before = after = 0
    one, other = state.sequence[KEPT, move.first], state.sequence[KEPT, move.end - 1]
    if not (is_swap(move) and batches.colour[one] == batches.colour[other]):
        after = _count_at(batches, state, move, new_cuts(move))
        if batches.past[KEPT]:
            before = _count_at(batches, state, no_move(), (move.first, move.head_end, move.tail, move.end))
    if before == _WRAPS or after == _WRAPS:
        before, after = batches.past[KEPT], _count_all(batches, state, move)
    batches.past[NOW] = batches.past[KEPT] + after - before
    return float(after - before)


@inline
def _keep(batches: Batches, state: State, move: Move) -> None:
    batches.past[KEPT] = batches.past[NOW]


def _binds(line: PacedLine) -> bool:
    return bool(np.bincount(line.day.colour, line.demand).max() > line.day.batch_limit)


TERMS = (
    SequenceTerm(
        "batch_limit", _set_up, _load, _rise, ticks=30, keep=_keep, binds=_binds, start=in_fewest_batches
    ),
)
