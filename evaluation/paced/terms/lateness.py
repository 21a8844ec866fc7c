"""How far orders are past their due positions."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import argument, helper, inline
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, is_swap
from evaluation.paced.terms.term import objective
from evaluation.paced.terms.turns import keep_turns, load_turns, try_turns, turn_tables
from evaluation.paced.terms.view import CLOCK, KEPT, NOW, Walk


class Dues(NamedTuple):
    """The data of the lateness term."""

    first_turn: Ints
    next_turn: Ints
    turn: Ints
    due: Ints
    """By turn."""
    alike: Flags
    """By model: whether all its orders are due at the same position, so that their turn does not matter."""


def _set_up(line: PacedTables, stations: int) -> Dues:
    day = line.day
    due, models = day.due[day.queue], day.order_model[day.queue]
    alike = np.bincount(models, due != due[day.first[models]], line.models) == 0
    return Dues(*turn_tables(line), argument(due, np.int64), alike)


@inline
def _late(dues: Dues, turn: int, position: int) -> int:
    return max(0, position - dues.due[turn])


@helper
def _load(dues: Dues, walk: Walk) -> float:
    load_turns(dues, walk)
    late = 0
    for position in range(1, len(dues.due) + 1):
        late += _late(dues, dues.turn[KEPT, position], position)
    return float(late)


@inline
def _is_plain_swap(dues: Dues, walk: Walk, move: Move) -> bool:
    one, other = walk.sequence[KEPT, move.first], walk.sequence[KEPT, move.end - 1]
    return is_swap(move) and dues.alike[one] and dues.alike[other]


@inline
def _rise(dues: Dues, walk: Walk, move: Move, most: float) -> float:
    if _is_plain_swap(dues, walk, move):
        one, other = dues.turn[KEPT, move.first], dues.turn[KEPT, move.tail]
        rise = _late(dues, one, move.tail) + _late(dues, other, move.first)
        return float(rise - _late(dues, one, move.first) - _late(dues, other, move.tail))
    try_turns(dues, walk, move)
    rise = 0
    for position in range(move.first, move.end):
        rise += _late(dues, dues.turn[NOW, position], position)
        rise -= _late(dues, dues.turn[KEPT, position], position)
    walk.tally[CLOCK] += move.end - move.first
    return float(rise)


@inline
def _keep(dues: Dues, walk: Walk, move: Move) -> None:
    if _is_plain_swap(dues, walk, move):
        try_turns(dues, walk, move)
    keep_turns(dues, move)


@helper
def _trouble(dues: Dues, walk: Walk, position: int, luck: int) -> int:
    """The next late order."""
    units = len(dues.due)
    for passed in range(units):
        if _late(dues, dues.turn[KEPT, position], position):
            walk.tally[CLOCK] += passed
            return position
        position = position + 1 if position < units else 1
    walk.tally[CLOCK] += units
    return 0


def _by_due(line: PacedTables) -> Ints:
    """The orders: frozen ones, then the earliest due first, which no other sequence beats."""
    day = line.day
    frozen = day.reference[: len(day.frozen)]
    waiting = np.setdiff1d(np.arange(line.units), frozen)
    return np.append(frozen, waiting[np.argsort(day.due[waiting], kind="stable")])


def _bound(line: PacedTables) -> float:
    return float(np.maximum(np.arange(1, line.units + 1) - line.day.due[_by_due(line)], 0).sum())


def _start(line: PacedTables) -> Ints:
    return line.day.order_model[_by_due(line)].astype(np.int16)


@objective(
    "positions by which orders are past their due position",
    unit="positions",
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    needs=Need("a list of orders", lambda line: bool(line.instance.orders)),
    against_today="with its sequence",
    walk=[BySequence(_set_up, _load, _rise, ticks=35, keep=_keep, step=4.0, trouble=_trouble)],
    bound=_bound,
    start=_start,
)
def lateness(run: Operation) -> Floats:
    """Over all orders, how far the position is past the due one."""
    late = np.arange(1, run.line.units + 1) - run.line.day.due[run.orders]
    return np.maximum(late, 0).sum(axis=1).astype(float)
