"""The rules on launches together: contradictions that show without a search, and a sequence to start from."""

from collections import deque

import numpy as np

from evaluation.arrays import Flags, Ints
from evaluation.errors import InputError
from evaluation.paced.colours import check_batch_limit
from evaluation.paced.tables import PacedTables

_TRIES = 4_000
"""Further steps, forward or back, that `rule_keeping_sequence` may take."""


def check_launches(line: PacedTables) -> None:
    """Raise InputError if no sequence keeps the batch limit, the earliest positions or `never_after`."""
    check_batch_limit(line)
    if line.day.earliest.max() > 1:
        _check_earliest(line)
    if line.day.banned.any() and len(line.day.frozen) < line.units:
        _check_pinned_pairs(line)
        _check_neighbours(line)
        _check_ways(line)


def _check_earliest(line: PacedTables) -> None:
    day, names = line.day, line.day.order_names
    for position, order in enumerate(day.reference[: len(day.frozen)].tolist(), 1):
        if day.earliest[order] > position:
            cause = f"order {names[order]} is frozen at position {position}, but its earliest is"
            advice = f"freeze no more than {position - 1}, or clear its earliest"
            raise InputError(f"{cause} {day.earliest_text(order)}; {advice}", f"orders[{order}].earliest")
    orders = np.argsort(day.earliest, kind="stable")
    for at in np.flatnonzero(day.earliest[orders] > np.arange(1, line.units + 1))[-1:].tolist():
        first, waiting = day.earliest_text(orders[at]), orders[at:]
        who = ", ".join(names[order] for order in waiting[:5]) + ", ..." * (len(waiting) > 5)
        who = f"order {who}" if len(waiting) == 1 else f"{len(waiting):,} orders ({who})"
        cause = f"{who} may not start before {first}, but the last position is {line.units:,}"
        cause += f", at {day.clock.texts[-1]}" if day.clock else ""
        raise InputError(f"{cause}, and the line leaves no gaps", f"orders[{orders[at]}].earliest")
    held = np.flatnonzero(line.held >= 0)
    for model in np.unique(line.held[held]).tolist():
        positions = held[line.held[held] == model] + 1
        earliest = np.sort(day.earliest[day.order_model == model])[: len(positions)]
        for position in positions[positions < earliest][:1].tolist():
            cause = f"position {position} is pinned to model {line.model_names[model]}"
            raise InputError(f"{cause}, which has no order left that may start there", "pinned.positions")


def _check_pinned_pairs(line: PacedTables) -> None:
    day = line.day
    before = np.append(line.held[-1] if line.cyclic else np.append(-1, day.previous)[-1], line.held[:-1])
    broken = (before >= 0) & (line.held >= 0) & day.banned[day.colour[before], day.colour[line.held]]
    for at in np.flatnonzero(broken[len(day.frozen) :])[:1] + len(day.frozen):
        first, second = (day.colour_names[day.colour[models[at]]] for models in (before, line.held))
        cause = f"position {at + 1} is pinned to {second}, which must never follow the {first} before it"
        raise InputError(cause, "never_after")


def _named(line: PacedTables, colour: int) -> str:
    return line.day.colour_names[colour] or "no colour"


def _free_counts(line: PacedTables) -> Ints:
    """By colour: the units that are not frozen."""
    day = line.day
    return np.bincount(day.colour, line.demand - np.bincount(day.frozen, minlength=line.models)).astype(int)


def _last_colour(line: PacedTables) -> list[int]:
    """That of the unit before the free positions, if there is one."""
    return line.day.colour[np.append(line.day.previous, line.day.frozen)[-1:]].tolist()


def _check_neighbours(line: PacedTables) -> None:
    """Each batch needs a unit of another colour before it and after it, except at the ends of a day."""
    day, counts, last = line.day, _free_counts(line), _last_colour(line)
    batches = np.where(day.banned.diagonal(), counts, -(-counts // day.batch_limit))
    follows = ~day.banned & ~np.eye(len(counts), dtype=bool)
    ends = np.full(len(counts), not line.cyclic) | ((batches == 1) & (counts == counts.sum()))
    ends &= ~(day.banned.diagonal() & line.cyclic)
    opens = ~day.banned[last[0]] if last else ends
    for word, room in (("before", counts @ follows + opens), ("after", follows @ counts + ends)):
        for colour in np.flatnonzero(batches > room)[:1].tolist():
            cause = f"{_named(line, colour)} has {counts[colour]:,} units in at least {batches[colour]:,}"
            raise InputError(
                f"{cause} batches, but the colours that may stand {word} it leave room for {room[colour]:,}",
                "never_after",
            )


def _reach(follows: Flags) -> Flags:
    """Entry [a, b] says that colour b can come at some time after a, or is a."""
    reach = follows | np.eye(len(follows), dtype=bool)
    while not np.array_equal(reach, further := reach.astype(np.float32) @ reach > 0):
        reach = further
    return reach


def _check_ways(line: PacedTables) -> None:
    day, colours = line.day, np.flatnonzero(_free_counts(line))
    reach = _reach(~day.banned[np.ix_(colours, colours)])
    for pair in np.argwhere(~reach if line.cyclic else ~(reach | reach.T))[:1]:
        one, other = (_named(line, colour) for colour in colours[pair])
        back = ", as a cycle must" if line.cyclic else ", or back"
        raise InputError(f"no order of today's colours leads from {one} to {other}{back}", "never_after")
    for last in _last_colour(line):
        if not reach[~day.banned[last, colours]].all(axis=1).any():
            first = _named(line, colours[reach.all(axis=1).argmax()])
            cause = f"no order of today's colours leads from {_named(line, last)}, which is on the line,"
            raise InputError(f"{cause} to {first}", "never_after")


def rule_keeping_sequence(line: PacedTables) -> Ints:
    """`(units,)`: batches under the earliest positions, `never_after` and the batch limit.

    Where no attempt gets through, the longest is filled up with the remaining orders.
    """
    day = line.day
    free = np.setdiff1d(np.arange(line.units), day.reference[: len(day.frozen)])
    free = free[np.lexsort((day.due[free], day.earliest[free], day.colour[day.order_model[free]]))]
    colours: list[int] = []
    for lead in (None, *(min(day.batch_limit, line.units // 10) / part for part in (1, 3)), 0):
        if len(colours) < line.units:
            colours = max(colours, _colours_in_turn(line, day.earliest[free], lead), key=len)
    waiting = [deque(orders.tolist()) for orders in np.split(free, np.cumsum(_free_counts(line))[:-1])]
    orders = [waiting[colour].popleft() for colour in colours[len(day.frozen) :]]
    orders += sorted((order for rest in waiting for order in rest), key=day.earliest.__getitem__)
    return np.append(day.frozen, day.order_model[orders]).astype(np.int16)


def _colours_in_turn(line: PacedTables, earliest: Ints, lead: float | None) -> list[int]:
    """The colours of as many positions as a depth-first search fills. `earliest` rises within each colour.

    With no `lead` it goes on with a colour, and then takes the one that is hardest to come by. Otherwise it
    uses all colours up at one rate, which saves those that lead to others, and a batch may get so far ahead.
    """
    day, counts = line.day, _free_counts(line)
    allowed = ~day.banned if day.banned.size else np.ones((len(counts),) * 2, bool)
    ends, earliest, demand = np.cumsum(counts), np.append(earliest, 0), np.maximum(counts, 1)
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
            if lead is None:
                # The units that can lead to each colour, for each batch that it still needs.
                ease = (counts @ allowed - counts * allowed.diagonal()) / np.maximum(
                    1, counts / day.batch_limit
                )
                ease[last] = -1
            else:
                ease = -counts / demand
                ease[last] -= lead / demand[last]
            choices.append(deque(sorted(np.flatnonzero(may).tolist(), key=ease.__getitem__)))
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
