"""Colours that must not follow each other. Frozen pairs cannot be helped, and never count."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, inline
from evaluation.line import Breach
from evaluation.objectives import Depends
from evaluation.paced.launch_starts import rule_keeping_sequence
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, is_reversal, model_after, new_cuts, no_move
from evaluation.paced.terms.term import rule
from evaluation.paced.terms.view import CLOCK, Walk


class Bans(NamedTuple):
    """The data of the term. A table by colours stays small where one by models would not."""

    units: int
    cyclic: bool
    frozen: int
    colour: Ints
    """`(models + 1,)`. The last is that of the unit before the first, or one past the colours."""
    banned: Flags


def _set_up(line: PacedTables, stations: int) -> Bans:
    day = line.day
    before = day.colour[day.previous[-1]] if len(day.previous) else len(day.banned)
    colour = np.append(day.colour, before).astype(np.uint16)
    return Bans(line.units, line.cyclic, len(day.frozen), colour, np.pad(day.banned, (0, 1)))


@inline
def _breaks(bans: Bans, walk: Walk, move: Move, position: int) -> int:
    """1 if, after the move, the unit there must not follow the one before."""
    earlier = bans.units if position == 1 and bans.cyclic else position - 1
    first, second = model_after(walk, move, earlier), model_after(walk, move, position)
    return 1 if bans.banned[bans.colour[first], bans.colour[second]] else 0


@inline
def _at_cuts(bans: Bans, walk: Walk, move: Move, cuts: tuple[int, int, int, int]) -> int:
    broken = last = 0
    for cut in cuts:
        if last < cut <= bans.units:
            broken += _breaks(bans, walk, move, cut)
        last = cut
    if bans.cyclic and cuts[0] > 1 and last > bans.units:
        broken += _breaks(bans, walk, move, 1)
    return broken


@helper
def _within(bans: Bans, walk: Walk, move: Move, first: int, end: int) -> int:
    broken = 0
    for position in range(first, end):
        broken += _breaks(bans, walk, move, position)
    walk.tally[CLOCK] += 2 * (end - first)
    return broken


@inline
def _load(bans: Bans, walk: Walk) -> float:
    return float(_within(bans, walk, no_move(), bans.frozen + 1, bans.units + 1))


@inline
def _rise(bans: Bans, walk: Walk, move: Move, most: float) -> float:
    first, head_end, tail, end = move
    if not is_reversal(move):
        after = _at_cuts(bans, walk, move, new_cuts(move))
        return float(after - _at_cuts(bans, walk, no_move(), (first, head_end, tail, end)))
    ends = (first, first, end, end)
    after = _at_cuts(bans, walk, move, ends) + _within(bans, walk, move, first + 1, end)
    return float(
        after - _at_cuts(bans, walk, no_move(), ends) - _within(bans, walk, no_move(), first + 1, end)
    )


@helper
def _trouble(bans: Bans, walk: Walk, position: int, luck: int) -> int:
    """One unit of the next banned pair."""
    for passed in range(bans.units - bans.frozen):
        if _breaks(bans, walk, no_move(), position):
            walk.tally[CLOCK] += 2 * passed
            return max(1, position - luck % 2)
        position = position + 1 if position < bans.units else bans.frozen + 1
    walk.tally[CLOCK] += 2 * bans.units
    return 0


def _banned_pairs(run: Operation) -> Flags:
    """`(units, plans)`: the units that must not follow the one before."""
    day, broken = run.line.day, np.zeros(run.launched.shape, bool)
    before, after = day.colour[np.array(np.divmod(run.pairs, run.line.models))]
    broken[len(broken) - len(after) :] = day.banned[before, after]
    broken[: len(day.frozen)] = False
    return broken


def _breaches(run: Operation) -> Iterator[Breach]:
    line, day = run.line, run.line.day
    for at in np.flatnonzero(_banned_pairs(run)[:, 0]).tolist():
        pair = divmod(run.pairs[at - line.units, 0], line.models)
        first, second = (day.colour_names[day.colour[model]] for model in pair)
        positions = (at or line.units, at + 1) if at or line.cyclic else (1,)
        message = f"position {at + 1} is {second}, which must never follow {first}"
        yield Breach("never_after", message, positions=positions)


def _exact(flow: Any) -> None:
    day = flow.line.day
    for position in range(max(flow.neighboured.start, len(day.frozen)), flow.line.units):
        before, now = flow.before(position), flow.launch[position]
        for colour in np.flatnonzero(day.banned.any(axis=1)):
            first = [before[model] for model in np.flatnonzero(day.colour == colour)]
            second = [now[model] for model in np.flatnonzero(day.banned[colour, day.colour])]
            flow.model.add(sum(first) + sum(second) <= 1)


@rule(
    binds=lambda line: line.day.banned.any(),
    breaches=_breaches,
    depends=Depends.SEQUENCE,
    walk=[BySequence(_set_up, _load, _rise, ticks=15, trouble=_trouble)],
    start=rule_keeping_sequence,
    exact=_exact,
)
def never_after(run: Operation) -> Floats:
    """The units whose colour must not follow that of the one before."""
    return _banned_pairs(run).sum(axis=0)
