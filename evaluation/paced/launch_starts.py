"""A sequence for a search to start from, which keeps the rules on launches if it can."""

from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.paced.launch_rules import free_counts
from evaluation.paced.tables import PacedTables

_TRIES = 4_000
"""Further steps, forward or back, that one attempt may take."""

Ease = Callable[[Ints, Flags], Floats]
"""By colour: given the units left, and which is the last one launched, a key. The least is tried first."""


def rule_keeping_sequence(line: PacedTables, wanted: Ints | None = None) -> Ints:
    """`(units,)`: a sequence under the earliest positions, `never_after` and the batch limit.

    It stays near a `wanted` order of the orders, or else makes batches. Where no attempt gets through, the
    longest is filled up with the remaining orders.
    """
    day, frozen = line.day, len(line.day.frozen)
    if wanted is None:
        free = np.setdiff1d(np.arange(line.units), day.reference[:frozen])
        free = free[np.lexsort((day.due[free], day.earliest[free]))]
    else:
        free = wanted[frozen:]
    turns = np.argsort(day.colour[day.order_model[free]], kind="stable")
    colours: list[int] = []
    for ease in _batching(line) if wanted is None else [_following(line, turns)]:
        if len(colours) < line.units:
            colours = max(colours, _colours_in_turn(line, day.earliest[free[turns]], ease), key=len)
    waiting = [deque(each.tolist()) for each in np.split(turns, np.cumsum(free_counts(line))[:-1])]
    taken = [waiting[colour].popleft() for colour in colours[frozen:]]
    taken += sorted(turn for rest in waiting for turn in rest)
    return np.append(day.frozen, day.order_model[free[taken]]).astype(np.int16)


def _allowed(line: PacedTables) -> Flags:
    return ~line.day.banned if line.day.banned.size else np.ones((len(line.day.colour_names),) * 2, bool)


def _batching(line: PacedTables) -> list[Ease]:
    """From long batches to short ones, which get through more often."""
    allowed, limit, demand = _allowed(line), line.day.batch_limit, np.maximum(free_counts(line), 1)

    def hardest_first(counts: Ints, is_last: Flags) -> Floats:
        # The units that can lead to each colour, for each batch that it still needs.
        leading = counts @ allowed - counts * allowed.diagonal()
        return np.where(is_last, -1, leading / np.maximum(1, counts / limit))

    def evenly(lead: float, counts: Ints, is_last: Flags) -> Floats:
        # Using all colours up at one rate saves those that lead to others. A batch may get `lead` ahead.
        return -(counts + lead * is_last) / demand

    return [hardest_first, *(partial(evenly, min(limit, line.units // 10) * part) for part in (1, 1 / 3, 0))]


def _following(line: PacedTables, turns: Ints) -> Ease:
    """`turns` are the orders' wanted places, colour by colour."""
    ends, turns = np.cumsum(free_counts(line)), np.append(turns, 0)
    return lambda counts, _: turns[ends - counts].astype(float)


def _colours_in_turn(line: PacedTables, earliest: Ints, ease: Ease) -> list[int]:
    """The colours of as many positions as a depth-first search fills. `earliest` goes colour by colour."""
    day, counts, allowed = line.day, free_counts(line), _allowed(line)
    ends, earliest = np.cumsum(counts), np.append(earliest, 0)
    chosen, before = day.colour[day.frozen].tolist(), day.colour[day.previous[-1:]].tolist()
    choices: list[deque[int]] = []
    best, is_new = chosen[:], True
    for _ in range(line.units + _TRIES):
        if len(chosen) == line.units:
            return chosen
        if is_new:
            last = chosen[-1:] or before
            may = (counts > 0) & (earliest[ends - counts] <= len(chosen) + 1) & allowed[last].all(axis=0)
            if line.cyclic and len(chosen) == line.units - 1:
                may &= allowed[:, chosen[:1]].all(axis=1)
                joined = sum(np.cumprod(np.equal(way, chosen[:1])).sum() for way in (chosen, chosen[::-1]))
                may[chosen[:1]] &= min(joined, len(chosen)) < day.batch_limit
            if chosen[-day.batch_limit :] == last * day.batch_limit:
                may[last] = False
            keys = ease(counts, np.arange(len(counts)) == [*last, -1][0])
            choices.append(deque(sorted(np.flatnonzero(may).tolist(), key=keys.__getitem__)))
        if is_new := bool(choices[-1]):
            chosen.append(choices[-1].popleft())
            counts[chosen[-1]] -= 1
        elif len(choices) > 1:
            best = chosen[:] if len(chosen) > len(best) else best
            choices.pop()
            counts[chosen.pop()] += 1
        else:
            break
    return max(best, chosen, key=len)
