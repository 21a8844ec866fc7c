"""The fewest changes of colour under a batch limit, and a sequence that has them.

Each colour needs enough batches for its units. Where one needs more than all the others can part, some of
theirs are split. The only choice left is whether to go on with the colour that is already on the line.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Ints
from evaluation.paced.tables import PacedTables
from evaluation.sequences import even_sequence


class _Outline(NamedTuple):
    """Of the positions that are not frozen."""

    changes: int
    batches: Ints
    """`(colours,)`"""
    first: int
    """The colour of the first batch."""
    room: int
    """The most units in that batch."""


def fewest_changes(line: PacedTables) -> float:
    """No sequence that keeps the batch limit and the frozen positions has fewer."""
    day = line.day
    launched = day.colour[np.append(day.previous[-1:], day.frozen)]
    outline = _best_outline(line)
    return float(np.count_nonzero(np.diff(launched)) + (outline.changes if outline else 0))


def in_fewest_batches(line: PacedTables) -> Ints:
    """`(units,)`. Within a colour, each model is spread evenly."""
    day = line.day
    waiting = even_sequence(_free_demand(line))
    if (outline := _best_outline(line)) is not None:
        colours = _colours_by_position(outline, _free_counts(line))
        waiting[np.argsort(colours, kind="stable")] = waiting[np.argsort(day.colour[waiting], kind="stable")]
    return np.append(day.frozen, waiting).astype(np.int16)


def _free_demand(line: PacedTables) -> Ints:
    return line.demand - np.bincount(line.day.frozen, minlength=line.models)


def _free_counts(line: PacedTables) -> Ints:
    return np.bincount(line.day.colour, _free_demand(line)).astype(np.int64)


def _best_outline(line: PacedTables) -> _Outline | None:
    """None if nothing is left to sequence, or if the limit cannot be kept."""
    day, counts = line.day, _free_counts(line)
    last = day.colour[np.append(day.previous, day.frozen)[-1:]].tolist()
    outlines = []
    for first in np.flatnonzero(counts).tolist():
        begun = np.logical_and.accumulate(day.colour[day.frozen[::-1]] == first).sum()
        if (room := day.batch_limit - int(begun)) <= 0:
            continue
        batches = -(-counts // day.batch_limit)
        batches[first] = 1 - min(0, (room - counts[first]) // day.batch_limit)
        # Every batch needs one of another colour before it, except the first of a sequence that has a start.
        needed = 2 * batches - (np.arange(len(counts)) == first) * (not line.cyclic or batches.sum() == 1)
        if (lacking := needed.max() - batches.sum()) > 0:
            spare = (counts - batches) * (np.arange(len(counts)) != needed.argmax())
            if spare.sum() < lacking:
                continue
            batches += np.clip(lacking - (spare.cumsum() - spare), 0, spare)
        opens_with_change = batches.sum() > 1 if line.cyclic else last not in ([], [first])
        outlines.append(_Outline(int(batches.sum()) - 1 + int(opens_with_change), batches, first, room))
    return min(outlines, key=lambda each: (each.changes, -each.batches[each.first]), default=None)


def _colours_by_position(outline: _Outline, counts: Ints) -> Ints:
    batches, counts, colour = outline.batches.copy(), counts.copy(), outline.first
    colours: list[int] = []
    while batches.any():
        size = min(-(-counts[colour] // batches[colour]), counts[colour] if colours else outline.room)
        colours += [colour] * size
        counts[colour] -= size
        batches[colour] -= 1
        # The first colour wins ties, so that a cycle does not end with it.
        urgency = 2 * batches + (np.arange(len(batches)) == outline.first)
        urgency[colour] = -1
        colour = int(urgency.argmax())
    return np.array(colours)
