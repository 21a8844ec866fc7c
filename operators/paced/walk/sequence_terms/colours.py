"""Changes of colour. A move makes or saves them only where it cuts."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Ints
from evaluation.jit import helper, inline
from evaluation.paced.line import PacedLine
from operators.paced.batching import fewest_changes, in_fewest_batches
from operators.paced.walk.moves import Move, is_reversal
from operators.paced.walk.sequence_terms.term import SequenceTerm
from operators.paced.walk.state import CLOCK, KEPT, State

_NONE = -1


class Colours(NamedTuple):
    """The data of the colour changes' term."""

    units: int
    cyclic: bool
    colour: Ints
    """`(models + 1,)`. The last is that of the unit before the first, if any."""


def _set_up(line: PacedLine) -> Colours:
    day = line.day
    before = day.colour[day.previous[-1]] if len(day.previous) else _NONE
    return Colours(line.units, line.cyclic, np.append(day.colour, before).astype(np.int16))


@inline
def _at(colours: Colours, state: State, position: int) -> int:
    return colours.colour[state.sequence[KEPT, np.uint64(position)]]


@helper
def _load(colours: Colours, state: State) -> float:
    changes = 0
    for position in range(1 + (_at(colours, state, 0) == _NONE), colours.units + 1):
        changes += _at(colours, state, position - 1) != _at(colours, state, position)
    return float(changes)


@inline
def _rise(colours: Colours, state: State, move: Move, most: float) -> float:
    first, head_end, tail, end = move
    opening, closing = _at(colours, state, first), _at(colours, state, end - 1)
    new_opening, new_closing, rise = closing, opening, 0
    if not is_reversal(move):
        new_opening, new_closing = _at(colours, state, tail), _at(colours, state, head_end - 1)
        if head_end == tail:
            rise = (closing != opening) - (new_closing != new_opening)
        else:
            middle_first, middle_last = _at(colours, state, head_end), _at(colours, state, tail - 1)
            rise = (closing != middle_first) + (middle_last != opening)
            rise -= (new_closing != middle_first) + (middle_last != new_opening)
    if colours.cyclic and end - first == colours.units:
        return float(rise + (new_closing != new_opening) - (closing != opening))
    left = _at(colours, state, first - 1)
    right = _at(colours, state, end) if end <= colours.units or colours.cyclic else _NONE
    return float(
        rise + (left != new_opening) + (new_closing != right) - (left != opening) - (closing != right)
    )


@helper
def _trouble(colours: Colours, state: State, position: int, luck: int) -> int:
    """An end of the shortest of the next few runs."""
    found, shortest, since = 0, colours.units, position
    while position <= colours.units and _at(colours, state, position) == _at(colours, state, position - 1):
        position += 1
    for _ in range(1 + luck % 4):
        first = position
        while position <= colours.units and _at(colours, state, position) == _at(colours, state, first):
            position += 1
        if 0 < position - first < shortest:
            found, shortest = first if luck & 4 else position - 1, position - first
    state.tally[CLOCK] += position - since
    return found


TERMS = (
    SequenceTerm(
        "colour_changes",
        _set_up,
        _load,
        _rise,
        ticks=8,
        step=1.2,
        trouble=_trouble,
        labels=lambda line: line.day.colour,
        in_runs=True,
        bound=fewest_changes,
        start=in_fewest_batches,
    ),
)
