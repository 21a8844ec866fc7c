"""A move on the sequence: within a stretch of positions, exchange the head and the tail, or reverse it."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, inline
from evaluation.paced.terms.view import KEPT, Walk


class Move(NamedTuple):
    """The stretch is `first` to `end`. Ends are exclusive, and an empty head stands for reversal."""

    first: int
    head_end: int
    tail: int
    end: int


@inline
def no_move() -> Move:
    """A move that changes nothing."""
    return Move(0, 0, 0, 0)


@inline
def is_reversal(move: Move) -> bool:
    """Whether the move reverses its stretch."""
    return move.head_end == move.first


@inline
def is_swap(move: Move) -> bool:
    """Whether two single units trade places."""
    return move.head_end == move.first + 1 and move.end == move.tail + 1


@inline
def new_cuts(move: Move) -> tuple[int, int, int, int]:
    """After the move, the positions whose unit may follow a new neighbour, in order. Some may be the same."""
    first, head_end, tail, end = move
    return first, first + end - tail, end - (head_end - first), end


@inline
def model_after(walk: Walk, move: Move, position: int) -> int:
    """The model that the move would bring to a position of the kept sequence."""
    first, middle, head, end = new_cuts(move)
    if first <= position < end:
        if is_reversal(move):
            position = first + end - 1 - position
        elif position < middle:
            position += move.tail - first
        else:
            position += move.head_end - middle if position < head else first - head
    return walk.sequence[KEPT, np.uint64(position)]


@inline
def leaves_middle(move: Move) -> bool:
    """Whether head and tail are equally long, so that the units between them stay where they are."""
    return not is_reversal(move) and move.head_end - move.first == move.end - move.tail


@inline
def piece(move: Move, number: int) -> tuple[int, int, int]:
    """The first position, the length and the direction of one of the three pieces that the move lines up."""
    first, head_end, tail, end = move
    if is_reversal(move):
        return end - 1, (end - first) * (number == 0), -1
    if number == 1:
        return head_end, tail - head_end, 1
    return (tail, end - tail, 1) if number == 0 else (first, head_end - first, 1)


def with_gap(table: Floats, previous: Ints) -> Floats:
    """A table by pairs of models, with one more for what lies past either end.

    It is free to go to, and as dear to come from as the last of `previous`.
    """
    table = argument(np.pad(table, [(0, 0)] * (table.ndim - 2) + [(0, 1)] * 2), float)
    if len(previous):
        table[..., -1, :] = table[..., previous[-1], :]
    return table


@inline
def pairs_sum(walk: Walk, cost: Floats) -> float:
    """Over the neighbours of the kept sequence. `cost` is `(from, to)`, `with_gap`."""
    amount = 0.0
    for position in range(1, walk.sequence.shape[1] - 1):
        amount += cost[walk.sequence[KEPT, position - 1], walk.sequence[KEPT, position]]
    return amount


@inline
def pairs_rise(walk: Walk, cost: Floats, cyclic: bool, move: Move) -> float:
    """The rise in `pairs_sum`, without making the move."""
    kept, (first, head_end, tail, end) = walk.sequence, move
    opening, closing = kept[KEPT, first], kept[KEPT, end - 1]
    if is_reversal(move):
        new_opening, new_closing, rise = closing, opening, 0.0
        for position in range(first + 1, end):
            earlier, later = kept[KEPT, position - 1], kept[KEPT, position]
            rise += cost[later, earlier] - cost[earlier, later]
    else:
        new_opening, new_closing = kept[KEPT, tail], kept[KEPT, head_end - 1]
        if head_end == tail:
            rise = cost[closing, opening] - cost[new_closing, new_opening]
        else:
            middle_first, middle_last = kept[KEPT, head_end], kept[KEPT, tail - 1]
            rise = cost[closing, middle_first] + cost[middle_last, opening]
            rise -= cost[new_closing, middle_first] + cost[middle_last, new_opening]
    if cyclic and end - first == kept.shape[1] - 2:
        return rise + cost[new_closing, new_opening] - cost[closing, opening]
    left, right = kept[KEPT, first - 1], kept[KEPT, end]
    return (
        rise + cost[left, new_opening] + cost[new_closing, right] - cost[left, opening] - cost[closing, right]
    )
