"""The orders moved from the reference sequence, as an objective and as a limit.

Those that stay are a longest rising subsequence, which any move can change anywhere, so it is found anew.
Most moves are spared that, as they plainly move too many of the orders that now stay.
"""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, helper, inline
from evaluation.line import Breach
from evaluation.objectives import Depends, Need
from evaluation.paced.moves import moved_counts, moved_flags
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, is_reversal, no_move
from evaluation.paced.terms.term import objective, rule
from evaluation.paced.terms.turns import keep_turns, load_turns, order_positions, try_turns, turn_tables
from evaluation.paced.terms.view import CLOCK, KEPT, NOW, Walk


class Places(NamedTuple):
    """The data of the moved orders' term."""

    first_turn: Ints
    next_turn: Ints
    turn: Ints
    waits: Ints
    place: Ints
    """By turn: the order's position in the reference, or -1 for a new one."""
    listed: int
    """How many orders the reference has."""
    free: int
    """How many may move at no cost."""
    least_end: Ints
    """By length: the least place at which a rising subsequence that long ends."""
    length: Ints
    """By position: the length of the longest that ends there, in the sequence last tried."""
    staying: Ints
    """By position: how many orders stay, up to there. `moved` is the same for those that do not."""
    moved: Ints
    longest: Ints
    """`(2,)`: under trial and as kept."""


def _set_up(is_limit: bool, line: PacedTables, stations: int) -> Places:
    day = line.day
    rows = (np.zeros(line.units + 2, np.int16) for _ in range(4))
    place, free = argument(day.place[day.queue], np.int16), day.max_moved * is_limit
    return Places(*turn_tables(line), place, len(day.reference), free, *rows, np.zeros(2, np.int64))  # type: ignore[call-arg]


@inline
def _cost(places: Places, longest: int) -> int:
    return max(0, places.listed - longest - places.free)


@helper
def _try_longest(places: Places, walk: Walk, first: int, end: int) -> None:
    longest, top = 0, -1
    for position in range(1, len(places.place) + 1):
        place = places.place[places.turn[NOW if first <= position < end else KEPT, position]]
        if place > top:
            longest = length = longest + 1
        elif place < 0:
            places.length[position] = 0
            continue
        else:
            length, high = 1, longest
            if longest > 1 and places.least_end[longest - 1] < place:
                length = longest
            while length < high:
                middle = (length + high) // 2
                length, high = (middle + 1, high) if places.least_end[middle] < place else (length, middle)
            walk.tally[CLOCK] += 25
        places.least_end[length], places.length[position] = place, length
        top = place if length == longest else top
    places.longest[NOW] = longest
    walk.tally[CLOCK] += 2 * len(places.place)


@helper
def _keep(places: Places, walk: Walk, move: Move) -> None:
    keep_turns(places, move)
    wanted = places.longest[KEPT] = places.longest[NOW]
    moved = places.listed - wanted
    for position in range(len(places.place), 0, -1):
        places.staying[position], places.moved[position] = wanted, moved
        if places.length[position]:
            stays = places.length[position] == wanted
            wanted, moved = wanted - stays, moved - (not stays)
    walk.tally[CLOCK] += 2 * len(places.place)


@inline
def _load(places: Places, walk: Walk) -> float:
    load_turns(places, walk)
    _try_longest(places, walk, 0, 0)
    _keep(places, walk, no_move())
    return float(_cost(places, places.longest[KEPT]))


@inline
def _between(counts: Ints, first: int, end: int) -> int:
    return counts[end - 1] - counts[first - 1]


@inline
def _likely_loss(places: Places, move: Move) -> int:
    """The staying orders that a move displaces, less the moved ones that it might bring home."""
    first, head_end, tail, end = move
    loss = _between(places.staying, first, end) - _between(places.moved, first, end)
    if is_reversal(move):
        return loss - 1
    # Of the three pieces, one can be taken to stand still.
    still = 0
    for start, stop in ((first, head_end), (head_end, tail), (tail, end)):
        still = max(still, _between(places.staying, start, stop) - _between(places.moved, start, stop))
    return loss - still


@inline
def _rise(places: Places, walk: Walk, move: Move, most: float) -> float:
    cost = _cost(places, places.longest[KEPT])
    likely = _cost(places, places.longest[KEPT] - _likely_loss(places, move)) - cost
    if likely > most:
        return float(likely)
    _try_longest(places, walk, move.first, try_turns(places, walk, move))
    return float(_cost(places, places.longest[NOW]) - cost)


@helper
def _trouble(places: Places, walk: Walk, position: int, luck: int) -> int:
    """One of the orders that do not stay: a moved one, or a new one, which moves for nothing."""
    units = len(places.place)
    if places.longest[KEPT] == units:
        return 0
    low, high, wanted = 1, units, luck % (units - places.longest[KEPT])
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if middle - places.staying[middle] <= wanted else (low, middle)
    return low


def _binds(line: PacedTables) -> bool:
    return line.day.max_moved < len(line.day.reference)


def _exact(flow: Any) -> list[Any]:
    """A flag for each order of the reference. Of two that are launched the other way round, one has moved."""
    day, model, position = flow.line.day, flow.model, order_positions(flow)
    moved = {order: model.new_bool_var("") for order in day.reference.tolist()}
    for one, other in combinations(moved, 2):
        model.add(position[one] < position[other]).only_enforce_if(~moved[one], ~moved[other])
    return list(moved.values())


@objective(
    "orders taken out of the earlier sequence and put elsewhere",
    unit="orders",
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    needs=Need(
        "an earlier sequence (the field reference, or mmal replan)",
        lambda line: bool(line.instance.reference),
    ),
    against_today="never",
    walk=[BySequence(partial(_set_up, False), _load, _rise, 26, _keep, _trouble, step=1.0)],
    exact=_exact,
)
def moved_orders(run: Operation) -> Floats:
    """The fewest orders that must be moved to turn the reference into this sequence."""
    return moved_counts(run.line.day, run.orders)


def _too_many(run: Operation) -> Iterator[Breach]:
    day = run.line.day
    if (moved := np.flatnonzero(moved_flags(day, run.orders[0])) + 1).size > day.max_moved:
        message = f"it moves {len(moved)} of the orders, but max_moved is {day.max_moved}"
        yield Breach("max_moved", message, len(moved) - day.max_moved, positions=tuple(moved.tolist()))


@rule(
    binds=_binds,
    breaches=_too_many,
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    walk=[BySequence(partial(_set_up, True), _load, _rise, 27, _keep, _trouble)],
    exact=lambda flow: flow.model.add(sum(_exact(flow)) <= flow.line.day.max_moved),
)
def max_moved(run: Operation) -> Floats:
    """Moved orders past the most allowed."""
    return np.maximum(moved_counts(run.line.day, run.orders) - run.line.day.max_moved, 0)
