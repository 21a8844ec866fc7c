"""A move on the sequence: within a stretch of positions, exchange the head and the tail, or reverse it."""

from typing import NamedTuple

import numpy as np

from evaluation.jit import inline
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
