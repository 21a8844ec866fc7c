"""Positions of the sequence that must keep their model: frozen ones, and pinned ones."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import inline
from evaluation.line import Breach
from evaluation.objectives import Depends
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence, Form
from evaluation.paced.terms.moves import Move, model_after, no_move
from evaluation.paced.terms.term import rule
from evaluation.paced.terms.view import CLOCK, Walk


def _hold(flow: Any, positions: Iterable[int]) -> None:
    for position in positions:
        flow.model.add(flow.launch[position][flow.line.held[position]] == 1)


def _unfrozen(run: Operation) -> Iterator[Breach]:
    day, orders = run.line.day, run.orders[0]
    for position in np.flatnonzero(orders[: len(day.frozen)] != day.reference[: len(day.frozen)]).tolist():
        message = (
            f"position {position + 1} is frozen for order {day.order_names[day.reference[position]]},"
            f" but holds {day.order_names[orders[position]]}"
        )
        yield Breach("frozen", message, positions=(position + 1,))


@rule(
    binds=lambda line: len(line.day.frozen),
    breaches=_unfrozen,
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    walk=[Form()],
    exact=lambda flow: _hold(flow, range(len(flow.line.day.frozen))),
)
def frozen(run: Operation) -> Floats:
    """Frozen positions that hold another model."""
    models = run.line.day.frozen
    return (run.plans.sequence[:, : len(models)] != models).sum(axis=1)


def _pinned(line: PacedTables) -> Ints:
    return len(line.day.frozen) + np.flatnonzero(line.held[len(line.day.frozen) :] >= 0)


class Pinned(NamedTuple):
    """The data of the pinned positions' term."""

    positions: Ints
    models: Ints
    first: Ints
    """By position: the first of `positions` from there on."""


def _set_up(line: PacedTables, stations: int) -> Pinned:
    positions = _pinned(line)
    return Pinned(
        positions + 1, line.held[positions], np.searchsorted(positions + 1, np.arange(line.units + 2))
    )


@inline
def _wrong(pinned: Pinned, walk: Walk, move: Move, first: int, end: int) -> int:
    wrong = 0
    for pin in range(pinned.first[first], pinned.first[end]):
        wrong += model_after(walk, move, pinned.positions[pin]) != pinned.models[pin]
    walk.tally[CLOCK] += 2 * (pinned.first[end] - pinned.first[first])
    return wrong


@inline
def _load(pinned: Pinned, walk: Walk) -> float:
    return float(_wrong(pinned, walk, no_move(), 1, len(pinned.first) - 1))


@inline
def _rise(pinned: Pinned, walk: Walk, move: Move, most: float) -> float:
    return float(
        _wrong(pinned, walk, move, move.first, move.end)
        - _wrong(pinned, walk, no_move(), move.first, move.end)
    )


def _unpinned(run: Operation) -> Iterator[Breach]:
    line, sequence = run.line, run.plans.sequence[0]
    for position in _pinned(line).tolist():
        wanted, model = (line.model_names[each[position]] for each in (line.held, sequence))
        if wanted != model:
            message = f"position {position + 1} is pinned to model {wanted}, but holds {model}"
            yield Breach("pinned", message, positions=(position + 1,), model=wanted)


@rule(
    binds=lambda line: len(_pinned(line)),
    breaches=_unpinned,
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    walk=[BySequence(_set_up, _load, _rise, ticks=1)],
    exact=lambda flow: _hold(flow, _pinned(flow.line)),
)
def pinned_positions(run: Operation) -> Floats:
    """Pinned positions that hold another model."""
    positions = _pinned(run.line)
    return (run.plans.sequence[:, positions] != run.line.held[positions]).sum(axis=1)
