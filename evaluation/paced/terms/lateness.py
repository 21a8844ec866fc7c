"""How far orders are past their due positions, and the rule that none stands before its earliest."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import argument, helper, inline
from evaluation.line import Breach
from evaluation.objectives import Depends, Need
from evaluation.paced.day import take_turns
from evaluation.paced.launch_starts import rule_keeping_sequence
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, is_swap
from evaluation.paced.terms.term import objective, rule
from evaluation.paced.terms.turns import keep_turns, load_turns, try_turns, turn_tables
from evaluation.paced.terms.view import CLOCK, KEPT, NOW, Walk


class Dues(NamedTuple):
    """The data of both terms. For the rule, `due` is the earliest position and `way` is -1."""

    first_turn: Ints
    next_turn: Ints
    turn: Ints
    waits: Ints
    way: int
    due: Ints
    """By turn."""
    alike: Flags
    """By model: whether all its orders are due at the same position, so that their turn does not matter."""


def _set_up(line: PacedTables, stations: int) -> Dues:
    due = line.day.due[line.day.queue]
    return Dues(*turn_tables(line), 1, argument(due, np.int64), _alike(line, due) & line.day.keeps_turns)


def _set_up_earliest(line: PacedTables, stations: int) -> Dues:
    """Wherever a model's k-th unit is too early for any order, it gets the one with the k-th earliest."""
    earliest = line.day.earliest[line.day.queue[line.day.by_earliest]]
    return Dues(*turn_tables(line, may_pass=False), -1, argument(earliest, np.int64), _alike(line, earliest))


def _alike(line: PacedTables, by_turn: Ints) -> Flags:
    models = line.day.order_model[line.day.queue]
    return np.bincount(models, by_turn != by_turn[line.day.first[models]], line.models) == 0


@inline
def _late(dues: Dues, turn: int, position: int) -> int:
    return max(0, dues.way * (position - dues.due[turn]))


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
    rise, end = 0, try_turns(dues, walk, move)
    for position in range(move.first, end):
        rise += _late(dues, dues.turn[NOW, position], position)
        rise -= _late(dues, dues.turn[KEPT, position], position)
    walk.tally[CLOCK] += end - move.first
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
    """The orders: frozen ones, then the first due of those that may start. No other sequence beats it."""
    day = line.day
    frozen = day.reference[: len(day.frozen)]
    waiting = np.setdiff1d(np.arange(line.units), frozen)
    queue = np.append(frozen, waiting[np.argsort(day.due[waiting], kind="stable")])
    positions, earliest = np.arange(1, line.units + 1), day.earliest[queue]
    ends = np.full(line.units, line.units)
    return queue[take_turns(positions[None], earliest, np.argsort(earliest, kind="stable"), ends)[0]]


def _bound(line: PacedTables) -> float:
    return float(np.maximum(np.arange(1, line.units + 1) - line.day.due[_by_due(line)], 0).sum())


def _start(line: PacedTables) -> Ints:
    if line.day.banned.any():
        return rule_keeping_sequence(line, _by_due(line))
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


def _too_early(run: Operation) -> Iterator[Breach]:
    line = run.line
    for position, order in enumerate(run.orders[0].tolist(), 1):
        if (first := int(line.day.earliest[order])) > position:
            name, earliest = line.day.order_names[order], line.day.earliest_text(order)
            message = f"order {name} is at position {position}, but its earliest is {earliest}"
            model = line.model_names[line.day.order_model[order]]
            yield Breach("earliest", message, first - position, positions=(position,), model=model)


def _exact_earliest(flow: Any) -> None:
    """Before an order's earliest position, its model has no more units than orders that come sooner."""
    day = flow.line.day
    for turn, order in enumerate(day.queue[day.by_earliest].tolist()):
        own = day.order_model[order]
        if before := [choice[own] for choice in flow.launch[: day.earliest[order] - 1]]:
            flow.model.add(sum(before) <= int(turn - day.first[own]))


@rule(
    binds=lambda line: line.day.earliest.max() > 1,
    breaches=_too_early,
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    walk=[BySequence(_set_up_earliest, _load, _rise, ticks=25, keep=_keep, trouble=_trouble)],
    start=rule_keeping_sequence,
    exact=_exact_earliest,
)
def earliest(run: Operation) -> Floats:
    """Over all orders, how far the position is before the earliest one."""
    early = run.line.day.earliest[run.orders] - np.arange(1, run.line.units + 1)
    return np.maximum(early, 0).sum(axis=1)
