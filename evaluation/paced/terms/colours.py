"""Changes of colour. A move makes or saves them only where it cuts."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import helper, inline
from evaluation.objectives import Depends, Need
from evaluation.paced.batching import fewest_changes, in_fewest_batches
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, is_reversal
from evaluation.paced.terms.term import objective
from evaluation.paced.terms.view import CLOCK, KEPT, Walk

_NONE = -1


class Colours(NamedTuple):
    """The data of the colour changes' term."""

    units: int
    cyclic: bool
    colour: Ints
    """`(models + 1,)`. The last is that of the unit before the first, if any."""


def _set_up(line: PacedTables, stations: int) -> Colours:
    day = line.day
    before = day.colour[day.previous[-1]] if len(day.previous) else _NONE
    return Colours(line.units, line.cyclic, np.append(day.colour, before).astype(np.int16))


@inline
def _at(colours: Colours, walk: Walk, position: int) -> int:
    return colours.colour[walk.sequence[KEPT, np.uint64(position)]]


@helper
def _load(colours: Colours, walk: Walk) -> float:
    changes = 0
    for position in range(1 + (_at(colours, walk, 0) == _NONE), colours.units + 1):
        changes += _at(colours, walk, position - 1) != _at(colours, walk, position)
    return float(changes)


@inline
def _rise(colours: Colours, walk: Walk, move: Move, most: float) -> float:
    first, head_end, tail, end = move
    opening, closing = _at(colours, walk, first), _at(colours, walk, end - 1)
    new_opening, new_closing, rise = closing, opening, 0
    if not is_reversal(move):
        new_opening, new_closing = _at(colours, walk, tail), _at(colours, walk, head_end - 1)
        if head_end == tail:
            rise = (closing != opening) - (new_closing != new_opening)
        else:
            middle_first, middle_last = _at(colours, walk, head_end), _at(colours, walk, tail - 1)
            rise = (closing != middle_first) + (middle_last != opening)
            rise -= (new_closing != middle_first) + (middle_last != new_opening)
    if colours.cyclic and end - first == colours.units:
        return float(rise + (new_closing != new_opening) - (closing != opening))
    left = _at(colours, walk, first - 1)
    right = _at(colours, walk, end) if end <= colours.units or colours.cyclic else _NONE
    return float(
        rise + (left != new_opening) + (new_closing != right) - (left != opening) - (closing != right)
    )


@helper
def _trouble(colours: Colours, walk: Walk, position: int, luck: int) -> int:
    """An end of the shortest of the next few runs."""
    found, shortest, since = 0, colours.units, position
    while position <= colours.units and _at(colours, walk, position) == _at(colours, walk, position - 1):
        position += 1
    for _ in range(1 + luck % 4):
        first = position
        while position <= colours.units and _at(colours, walk, position) == _at(colours, walk, first):
            position += 1
        if 0 < position - first < shortest:
            found, shortest = first if luck & 4 else position - 1, position - first
    walk.tally[CLOCK] += position - since
    return found


@objective(
    "changes of colour from one unit to the next",
    unit="changes",
    depends=Depends.SEQUENCE,
    needs=Need("colours", lambda line: line.day.has_colours),
    against_today="with its sequence",
    walk=[
        BySequence(
            _set_up,
            _load,
            _rise,
            ticks=8,
            step=1.2,
            trouble=_trouble,
            labels=lambda line: line.day.colour,
            in_runs=True,
        )
    ],
    bound=fewest_changes,
    start=in_fewest_batches,
)
def colour_changes(run: Operation) -> Floats:
    """Neighbour pairs of different colour."""
    before, after = run.line.day.colour[np.array(np.divmod(run.pairs, run.line.models))]
    return (before != after).sum(axis=0).astype(float)
