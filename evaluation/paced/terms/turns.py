"""Which order stands at each position. A model's units take its orders in turn, so moves pass them on."""

from typing import Any

import numpy as np

from evaluation.arrays import Ints
from evaluation.jit import argument, helper, inline
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.moves import Move, model_after
from evaluation.paced.terms.view import CLOCK, KEPT, NOW, Walk


def turn_tables(line: PacedTables) -> tuple[Ints, Ints, Ints]:
    """The fields `first_turn`, `next_turn` and `turn`, which the functions here expect of a term's data.

    A *turn* is a place in `line.day.queue`. The first two are by model, and `turn` is like `Walk.sequence`.
    """
    first = argument(line.day.first, np.uint16)
    return first, first.copy(), np.zeros((2, line.units + 2), np.uint16)


@helper
def load_turns(data: Any, walk: Walk) -> None:
    """Work out both rows of `turn` for the kept sequence."""
    for model in range(len(data.first_turn)):
        data.next_turn[model] = data.first_turn[model]
    for position in range(1, data.turn.shape[1] - 1):
        model = walk.sequence[KEPT, position]
        data.turn[NOW, position] = data.turn[KEPT, position] = data.next_turn[model]
        data.next_turn[model] += 1


@helper
def try_turns(data: Any, walk: Walk, move: Move) -> None:
    """Fill the move's stretch of the row under trial."""
    for position in range(move.end - 1, move.first - 1, -1):
        data.next_turn[walk.sequence[KEPT, position]] = data.turn[KEPT, position]
    for position in range(move.first, move.end):
        model = model_after(walk, move, position)
        data.turn[NOW, position] = data.next_turn[model]
        data.next_turn[model] += 1
    walk.tally[CLOCK] += 3 * (move.end - move.first)


@inline
def keep_turns(data: Any, move: Move) -> None:
    """Adopt what `try_turns` wrote."""
    for position in range(move.first, move.end):
        data.turn[KEPT, position] = data.turn[NOW, position]
