"""Moves that a sequence term is likely to allow, since they cut at units that it cannot tell apart.

Swapping two units of one colour costs no colour change, and nor does reversing the stretch between them. Of
moves drawn blindly, only a few in a hundred are like that.
"""

import numpy as np

from evaluation.jit import helper, inline
from evaluation.paced.terms.moves import Move, no_move
from evaluation.paced.terms.view import CLOCK, KEPT
from operators.paced.tuning import TUNING
from operators.paced.walk import sorts
from operators.paced.walk.moves import reach_from
from operators.paced.walk.state import State
from operators.paced.walk.tables import Tables
from operators.randomness import Stream, below, bits


@inline
def label_at(tables: Tables, state: State, labelling: int, position: int) -> int:
    """The label of a unit of the kept sequence."""
    return tables.labels[np.uint64(labelling), state.sequence[KEPT, np.uint64(position)]]


@helper
def draw_matched(
    tables: Tables, state: State, stream: Stream, sort: int, one: int, reach: int, labelling: int
) -> Move:
    """A move at position `one`, or an empty one if no partner is found."""
    if sort >= sorts.RUN_REVERSE:
        other = reach_from(tables, one, reach) + below(stream, reach)
    else:
        other = _like(tables, state, stream, one, reach, labelling)
    low, high, luck = min(one, other), max(one, other), bits(stream, 16)
    side = luck & 1
    if low == high:
        return no_move()
    if sort == sorts.LIKE_SWAP:
        return Move(low, low + 1, high, high + 1)
    if sort == sorts.LIKE_REVERSE:
        return _reversal(low + side, high + side)
    if sort == sorts.LIKE_ROTATE:
        third = _like(tables, state, stream, one, reach, labelling)
        first, end = min(low, third), max(high, third)
        return _rotation(first + side, low + high + third - first - end + side, end + side)
    if sort == sorts.LIKE_BLOCKS:
        size = min(2 + (luck >> 1) % 3, high - low)
        back = side * (size - 1)
        if low - back <= tables.frozen or high - back + size > tables.units + 1:
            return no_move()
        return Move(low - back, low - back + size, high - back, high - back + size)

    state.tally[CLOCK] += 25
    if sort in (sorts.LIKE_RUNS, sorts.RUN_REVERSE):
        return _reversal(
            _edge(tables, state, labelling, low, side), _edge(tables, state, labelling, high, side)
        )
    if sort == sorts.RUN_SWAP:
        first, head_end = _edge(tables, state, labelling, low, 0), _edge(tables, state, labelling, low, 1)
        if head_end > high:
            return no_move()
        return Move(
            first,
            head_end,
            _edge(tables, state, labelling, high, 0),
            _edge(tables, state, labelling, high, 1),
        )
    # One unit, the part of its run on either side, or all of it, goes to another place.
    whole = sort == sorts.RUN_INSERT
    first = _edge(tables, state, labelling, one, 0) if whole or luck & 6 == 6 or luck & 24 == 24 else one
    end = _edge(tables, state, labelling, one, 1) if whole or luck & 6 == 6 or luck & 24 == 0 else one + 1
    to = _edge(tables, state, labelling, other, side) if whole else other + side
    return _rotation(to, first, end) if to < first else _rotation(first, end, to)


@inline
def _reversal(first: int, end: int) -> Move:
    return Move(first, first, end, end) if end - first > 1 else no_move()


@inline
def _rotation(first: int, cut: int, end: int) -> Move:
    return Move(first, cut, cut, end) if first < cut < end else no_move()


@inline
def _like(tables: Tables, state: State, stream: Stream, one: int, reach: int, labelling: int) -> int:
    """Another position within reach that has the same label; `one` itself if none turns up."""
    lowest, label = reach_from(tables, one, reach), label_at(tables, state, labelling, one)
    luck = bits(stream, 31)
    for tried in range(TUNING.match_tries):
        other = lowest + ((luck * reach) >> 31)
        if label_at(tables, state, labelling, other) == label and other != one:
            state.tally[CLOCK] += 10 + 3 * tried // 2
            return other
        luck = (luck * 1103515245 + 12345) & 0x7FFFFFFF
    state.tally[CLOCK] += 3 * TUNING.match_tries // 2
    return one


@helper
def _edge(tables: Tables, state: State, labelling: int, position: int, after: int) -> int:
    """Where the run that holds `position` starts, or with `after`, where the next one does."""
    label, direction = label_at(tables, state, labelling, position), 2 * after - 1
    limit = tables.units if after else tables.frozen + 1
    while position != limit and label_at(tables, state, labelling, position + direction) == label:
        position += direction
        state.tally[CLOCK] += 1
    return position + after
