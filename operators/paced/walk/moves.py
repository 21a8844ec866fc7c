"""Drawing a move on the sequence, and making it."""

import numpy as np

from evaluation.arrays import Ints
from evaluation.jit import helper, inline
from evaluation.paced.terms.moves import Move, is_reversal, leaves_middle
from evaluation.paced.terms.view import KEPT, NOW
from operators.paced.walk.sorts import BLOCKS, INSERT, REVERSE, RUNS, SHORT_BLOCKS, SWAP
from operators.paced.walk.state import State
from operators.paced.walk.tables import Tables
from operators.randomness import Stream, below


@inline
def reach_from(tables: Tables, one: int, reach: int) -> int:
    """The first of `reach` positions around `one` that are free to move."""
    return max(tables.frozen + 1, min(one - reach // 2, tables.units - reach + 1))


@inline
def draw(tables: Tables, state: State, stream: Stream, sort: int, one: int, reach: int) -> Move:
    """A move with one end at position `one`, among at most `reach` positions."""
    other = reach_from(tables, one, reach) + below(stream, reach - 1)
    other += other >= one
    first, end = min(one, other), max(one, other) + 1
    inner = end - first - 1
    if sort == REVERSE:
        return Move(first, first, end, end)
    if sort == SWAP:
        return Move(first, first + 1, end - 1, end)
    if sort == INSERT:
        cut = first + 1 if one < other else end - 1
        return Move(first, cut, cut, end)
    if sort == SHORT_BLOCKS:
        head_end = first + 1 + below(stream, min(3, inner))
        return Move(first, head_end, max(head_end, end - 1 - below(stream, 3)), end)
    cut = first + 1 + below(stream, inner)
    if sort == RUNS:
        first = _run_edge(state, first, tables.frozen + 1, -1)
        end = _run_edge(state, end, tables.units + 1, 1)
        cut = _run_edge(state, cut, end - 1, 1)
    second_cut = first + 1 + below(stream, inner) if sort == BLOCKS else cut
    return Move(first, min(cut, second_cut), max(cut, second_cut), end)


@inline
def _run_edge(state: State, position: int, limit: int, direction: int) -> int:
    """The nearest position that starts a run of one model, going no further than `limit`."""
    while position != limit and state.sequence[KEPT, position] == state.sequence[KEPT, position - 1]:
        position += direction
    return position


@helper
def rearrange(rows: Ints, move: Move, turn: int) -> bool:
    """Write the kept row of `rows` into the one under trial, moved. Returns whether they differ.

    Reversed entries have the bits of `turn` flipped. Indices are unsigned, which lets the loops vectorise.
    """
    first, head_end, tail, end = move
    if is_reversal(move):
        for step in range(end - first):
            rows[NOW, np.uint64(first + step)] = rows[KEPT, np.uint64(end - 1 - step)] ^ turn
    else:
        _copy(rows, KEPT, tail, NOW, first, end - tail)
        _copy(rows, KEPT, first, NOW, end - (head_end - first), head_end - first)
        _copy(rows, KEPT, head_end, NOW, first + end - tail, 0 if leaves_middle(move) else tail - head_end)
    position = first
    while position < end and rows[NOW, position] == rows[KEPT, position]:
        position = tail if position + 1 == head_end and leaves_middle(move) else position + 1
    return position < end


@helper
def _copy(rows: Ints, source: int, first: int, target: int, to: int, count: int) -> None:
    for step in range(count):
        rows[target, np.uint64(to + step)] = rows[source, np.uint64(first + step)]


@inline
def copy_moved(rows: Ints, source: int, target: int, move: Move) -> None:
    """Keep or undo a move, by copying what it changed and the neighbours across the ends."""
    gap_first, gap_end = (move.head_end, move.tail) if leaves_middle(move) else (move.end, move.end)
    _copy(rows, source, move.first, target, move.first, gap_first - move.first)
    _copy(rows, source, gap_end, target, gap_end, move.end - gap_end)
    last = rows.shape[1] - 1
    rows[target, 0], rows[target, last] = rows[source, 0], rows[source, last]


@inline
def close_ends(tables: Tables, state: State) -> None:
    """Set the units before the first position and after the last, in the sequence under trial."""
    state.sequence[NOW, 0] = state.sequence[NOW, tables.units] if tables.cyclic else tables.models
    state.sequence[NOW, tables.units + 1] = state.sequence[NOW, 1] if tables.cyclic else tables.models
