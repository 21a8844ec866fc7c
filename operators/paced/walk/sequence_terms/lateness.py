"""How far orders are past their due positions."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Ints
from evaluation.jit import argument, helper, inline
from evaluation.paced.line import PacedLine
from operators.paced.walk.moves import Move, is_swap
from operators.paced.walk.sequence_terms.term import SequenceTerm
from operators.paced.walk.sequence_terms.turns import keep_turns, load_turns, try_turns, turn_tables
from operators.paced.walk.state import CLOCK, KEPT, NOW, State
from operators.population import Genes


class Dues(NamedTuple):
    """The data of the lateness term."""

    first_turn: Ints
    next_turn: Ints
    turn: Ints
    due: Ints
    """By turn."""
    alike: Flags
    """By model: whether all its orders are due at the same position, so that their turn does not matter."""


def _set_up(line: PacedLine) -> Dues:
    day = line.day
    due, models = day.due[day.queue], day.order_model[day.queue]
    alike = np.bincount(models, due != due[day.first[models]], line.models) == 0
    return Dues(*turn_tables(line), argument(due, np.int64), alike)


@inline
def _late(dues: Dues, turn: int, position: int) -> int:
    return max(0, position - dues.due[turn])


@helper
def _load(dues: Dues, state: State) -> float:
    load_turns(dues, state)
    late = 0
    for position in range(1, len(dues.due) + 1):
        late += _late(dues, dues.turn[KEPT, position], position)
    return float(late)


@inline
def _is_plain_swap(dues: Dues, state: State, move: Move) -> bool:
    one, other = state.sequence[KEPT, move.first], state.sequence[KEPT, move.end - 1]
    return is_swap(move) and dues.alike[one] and dues.alike[other]


@inline
def _rise(dues: Dues, state: State, move: Move, most: float) -> float:
    if _is_plain_swap(dues, state, move):
        one, other = dues.turn[KEPT, move.first], dues.turn[KEPT, move.tail]
        rise = _late(dues, one, move.tail) + _late(dues, other, move.first)
        return float(rise - _late(dues, one, move.first) - _late(dues, other, move.tail))
    try_turns(dues, state, move)
    rise = 0
    for position in range(move.first, move.end):
        rise += _late(dues, dues.turn[NOW, position], position)
        rise -= _late(dues, dues.turn[KEPT, position], position)
    state.tally[CLOCK] += move.end - move.first
    return float(rise)


@inline
def _keep(dues: Dues, state: State, move: Move) -> None:
    if _is_plain_swap(dues, state, move):
        try_turns(dues, state, move)
    keep_turns(dues, move)


@helper
def _trouble(dues: Dues, state: State, position: int, luck: int) -> int:
    """The next late order."""
    units = len(dues.due)
    for passed in range(units):
        if _late(dues, dues.turn[KEPT, position], position):
            state.tally[CLOCK] += passed
            return position
        position = position + 1 if position < units else 1
    state.tally[CLOCK] += units
    return 0


def _by_due(line: PacedLine) -> Ints:
    """The orders: frozen ones, then the earliest due first, which no other sequence beats."""
    day = line.day
    frozen = day.reference[: len(day.frozen)]
    waiting = np.setdiff1d(np.arange(line.units), frozen)
    return np.append(frozen, waiting[np.argsort(day.due[waiting], kind="stable")])


def _bound(line: PacedLine) -> float:
    return float(np.maximum(np.arange(1, line.units + 1) - line.day.due[_by_due(line)], 0).sum())


def _start(line: PacedLine) -> Genes:
    return line.day.order_model[_by_due(line)].astype(np.int16)


TERMS = (
    SequenceTerm(
        "lateness",
        _set_up,
        _load,
        _rise,
        ticks=35,
        keep=_keep,
        step=4.0,
        trouble=_trouble,
        bound=_bound,
        start=_start,
    ),
)
