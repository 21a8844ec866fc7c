"""Contradictions among the rules on launches that show without a search."""

import numpy as np

from evaluation.arrays import Flags, Ints
from evaluation.errors import InputError
from evaluation.paced.colours import check_batch_limit
from evaluation.paced.tables import PacedTables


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


def free_counts(line: PacedTables) -> Ints:
    """By colour: the units that are not frozen."""
    day = line.day
    return np.bincount(day.colour, line.demand - np.bincount(day.frozen, minlength=line.models)).astype(int)


def _last_colour(line: PacedTables) -> list[int]:
    """That of the unit before the free positions, if there is one."""
    return line.day.colour[np.append(line.day.previous, line.day.frozen)[-1:]].tolist()


def _check_neighbours(line: PacedTables) -> None:
    """Each batch needs a unit of another colour before it and after it, except at the ends of a day."""
    day, counts, last = line.day, free_counts(line), _last_colour(line)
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
    day, colours = line.day, np.flatnonzero(free_counts(line))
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
