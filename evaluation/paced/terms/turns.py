"""Which order stands at each position. A model's units take its orders in turn, so moves pass them on."""

from itertools import combinations, pairwise
from typing import Any

import numpy as np

from evaluation.arrays import Ints
from evaluation.jit import argument, helper, inline
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.moves import Move, model_after, no_move
from evaluation.paced.terms.view import CLOCK, KEPT, NOW, Walk

EARLIEST, STANDS, TAKEN, MODEL_END = range(4)
"""Rows of `waits`: the order's earliest position; its position as kept; 1 once the trial has placed it; and
the turn after its model's last."""


def turn_tables(line: PacedTables, may_pass: bool = True) -> tuple[Ints, Ints, Ints, Ints]:
    """The fields `first_turn`, `next_turn`, `turn` and `waits`, which the functions here expect of a term.

    A *turn* is a place in `line.day.queue`. The first two are by model, and `turn` is like `Walk.sequence`.
    `waits` is by turn, and is empty unless orders `may_pass` one that waits for its earliest position.
    """
    day = line.day
    first = argument(day.first, np.uint16)
    waits = np.zeros((4, line.units * (may_pass and not day.keeps_turns)), np.int16)
    if waits.size:
        waits[EARLIEST] = np.minimum(day.earliest[day.queue], line.units + 1)
        waits[MODEL_END] = (day.first + line.demand)[day.order_model[day.queue]]
    return first, first.copy(), np.zeros((2, line.units + 2), np.uint16), waits


@helper
def load_turns(data: Any, walk: Walk) -> None:
    """Work out both rows of `turn` for the kept sequence."""
    units = data.turn.shape[1] - 2
    if data.waits.shape[1]:
        for turn in range(units):
            data.waits[STANDS, turn] = units
        _try_passing(data, walk, no_move(), 1, units + 1)
        keep_turns(data, Move(1, 1, 1, units + 1))
        return
    for model in range(len(data.first_turn)):
        data.next_turn[model] = data.first_turn[model]
    for position in range(1, units + 1):
        model = walk.sequence[KEPT, position]
        data.turn[NOW, position] = data.turn[KEPT, position] = data.next_turn[model]
        data.next_turn[model] += 1


@helper
def try_turns(data: Any, walk: Walk, move: Move) -> int:
    """Fill the row under trial from the move's first position on. Returns the end of what it wrote."""
    if data.waits.shape[1]:
        return _try_passing(data, walk, move, move.first, move.end)
    for position in range(move.end - 1, move.first - 1, -1):
        data.next_turn[walk.sequence[KEPT, position]] = data.turn[KEPT, position]
    for position in range(move.first, move.end):
        model = model_after(walk, move, position)
        data.turn[NOW, position] = data.next_turn[model]
        data.next_turn[model] += 1
    walk.tally[CLOCK] += 3 * (move.end - move.first)
    return move.end


@inline
def _is_gone(data: Any, turn: int, first: int) -> bool:
    return data.waits[STANDS, turn] < first or data.waits[TAKEN, turn] == 1


@helper
def _try_passing(data: Any, walk: Walk, move: Move, first: int, end: int) -> int:
    """It goes on past `end` until it has placed the same orders as the kept sequence has by then."""
    waits, position, looked = data.waits, first, 0
    while position < end:
        model = model_after(walk, move, position)
        turn: Any = np.int64(data.next_turn[model])
        while _is_gone(data, turn, first):
            turn += 1
        looked -= data.next_turn[model]
        data.next_turn[model] = chosen = turn
        while waits[EARLIEST, chosen] > position and turn + 1 < waits[MODEL_END, chosen]:
            turn += 1
            if waits[EARLIEST, turn] < waits[EARLIEST, chosen] and not _is_gone(data, turn, first):
                chosen = turn
        data.turn[NOW, position], waits[TAKEN, chosen] = chosen, 1
        end, position, looked = max(end, waits[STANDS, chosen] + 1), position + 1, looked + turn
    for position in range(first, end):
        model = model_after(walk, move, position)
        waits[TAKEN, data.turn[NOW, position]], data.next_turn[model] = 0, data.first_turn[model]
    walk.tally[CLOCK] += 10 * (end - first) + looked
    return end


@inline
def keep_turns(data: Any, move: Move) -> None:
    """Adopt what `try_turns` wrote."""
    for position in range(move.first, move.end):
        data.turn[KEPT, position] = data.turn[NOW, position]
    position, end = move.first, move.end if data.waits.shape[1] else 0
    while position < end:
        turn = data.turn[KEPT, position] = data.turn[NOW, position]
        end, data.waits[STANDS, turn] = max(end, data.waits[STANDS, turn] + 1), position
        position += 1


def order_positions(flow: Any) -> list[Any]:
    """`[order]`: CP-SAT's variables for the positions, from 1, at which `DayTables.orders_of` puts them."""
    day, model, units = flow.line.day, flow.model, flow.line.units
    position = [model.new_int_var(min(earliest, units), units, "") for earliest in day.earliest.tolist()]
    for order, own in enumerate(day.order_model.tolist()):
        model.add_element(position[order] - 1, [choice[own] for choice in flow.launch], 1)
    for turns in np.split(day.queue, day.first[1:]):
        for one, other in pairwise(turns) if day.keeps_turns else combinations(turns, 2):
            if day.earliest[one] <= day.earliest[other]:
                model.add(position[one] < position[other])
            else:
                passes = model.new_bool_var("")
                model.add(position[other] < int(day.earliest[one])).only_enforce_if(passes)
                model.add(position[one] < position[other]).only_enforce_if(~passes)
    return position
