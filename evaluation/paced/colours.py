"""Runs of one colour, and the limit on their length."""

import numpy as np

from evaluation.arrays import Flags, Ints
from evaluation.errors import InputError
from evaluation.line import Breach
from evaluation.paced.tables import PacedTables


def run_lengths(line: PacedTables, sequences: Ints) -> Ints:
    """`(plans, units)`: how many of today's units in a row have this one's colour, up to and with it."""
    colours, position = line.day.colour[sequences], np.arange(line.units)
    starts = colours != np.roll(colours, 1, axis=1)
    first = np.maximum.accumulate(np.where(starts, position, -1), axis=1)
    # Before the first change, a cyclic sequence is still in the run that its last change began.
    wrapped = np.where(first[:, -1:] < 0, 0, first[:, -1:] - line.units) if line.cyclic else 0
    return position + 1 - np.where(first < 0, wrapped, first)


def past_batch_limit(line: PacedTables, sequences: Ints) -> Flags:
    """`(plans, units)`: the units that make a run too long. Frozen ones cannot be helped, and never do."""
    past = run_lengths(line, sequences) > line.day.batch_limit
    past[:, : len(line.day.frozen)] = False
    return past


def long_batches(line: PacedTables, sequence: Ints) -> list[Breach]:
    """Each run of one sequence that is past the limit."""
    day = line.day
    lengths, past = run_lengths(line, sequence[None])[0], past_batch_limit(line, sequence[None])[0]
    breaches = []
    for last in np.flatnonzero(past & (np.roll(lengths, -1) == 1)).tolist():
        length, colour = int(lengths[last]), _colour(line, day.colour[sequence[last]])
        positions = tuple(at % line.units + 1 for at in range(last + 1 - length, last + 1))
        message = (
            f"positions {positions[0]} to {last + 1} are {length} units"
            f" of {colour} in a row, but the batch limit is {day.batch_limit}"
        )
        breaches.append(Breach("batch_limit", message, length - day.batch_limit, positions=positions))
    return breaches


def check_batch_limit(line: PacedTables) -> None:
    """Raise InputError if one colour has more units than the others can part into batches."""
    day, frozen = line.day, len(line.day.frozen)
    if day.batch_limit == line.units:
        return
    units = line.units - frozen
    counts = np.bincount(day.colour, line.demand - np.bincount(day.frozen, minlength=line.models))
    colour, count = int(counts.argmax()), int(counts.max())
    batches = max(1, units - count + (not line.cyclic))
    begun = day.colour[day.frozen[::-1][: day.batch_limit]] == colour
    allowed = batches * day.batch_limit - int(np.logical_and.accumulate(begun).sum())
    if count > allowed:
        what = ("orders" if line.instance.orders else "units") + " that are not frozen" * bool(frozen)
        raise InputError(
            f"{count:,} of {units:,} {what} have {_colour(line, colour)}; batches of {day.batch_limit},"
            f" with the {units - count:,} others between them, allow {allowed:,}",
            "batch_limit",
        )


def _colour(line: PacedTables, number: int) -> str:
    name = line.day.colour_names[number]
    return f"colour {name}" if name else "no colour"
