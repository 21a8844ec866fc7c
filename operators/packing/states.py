"""The partial lines that a beam search keeps. A state is the set of tasks still unassigned."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import inline
from operators.packing.bits import Sets, as_sets, copy_set, hash_set, same_set

MAX_WIDTH = 20_000
MAX_WORDS = 4_000_000


class States(NamedTuple):
    """All states kept so far, level after level. The first has assigned nothing."""

    left: Sets
    parent: Ints
    worth: Floats
    score: Floats
    """Infinite when no task is left."""
    heap: Ints
    """The level being built, worst first."""
    ranked: Ints
    """The level before it, best first."""
    filled: Ints
    """`(ends,)`: the stations filled so far."""
    station_of: Ints
    """Per level."""
    seen: Ints
    """By hash, the state last stored. Collisions only let a duplicate through."""


def states_for(tasks: int, stations: int, width: int) -> States:
    """Room for a level per station, of up to `width` states as far as the limits allow."""
    everything = as_sets(np.ones((1, tasks), dtype=bool))
    words, width = everything.shape[1], min(max(width, 1), MAX_WIDTH)
    room = min(width * stations, MAX_WORDS // (words + 3)) + stations + 1
    states = States(
        left=np.empty((room, words), np.uint64),
        parent=np.empty(room, np.int64),
        worth=np.zeros(room),
        score=np.empty(room),
        heap=np.empty(width, np.int64),
        ranked=np.zeros(width, np.int64),
        filled=np.zeros(2, np.int64),
        station_of=np.zeros(stations, np.int64),
        seen=np.zeros(8 << width.bit_length(), np.int32),
    )
    states.left[0] = everything
    return states


@inline
def width_within(states: States, wanted: float, base: int, further: int) -> int:
    """The width of the level that starts at `base`, leaving room for `further` levels."""
    return max(1, min(int(wanted), len(states.heap), (len(states.score) - base) // (further + 1)))


@inline
def is_known(states: States, base: int, size: int, sets: Sets, row: int) -> bool:
    """Whether the hash table finds a row's set among the `size` states from `base`."""
    state = states.seen[hash_set(sets, row) & (len(states.seen) - 1)]
    return base <= state < base + size and same_set(states.left, state, sets, row)


@inline
def store(states: States, base: int, size: int, width: int, sets: Sets, row: int, score: float) -> int:
    """Add a state to a level of `size` states, in place of the worst if it is full. Returns the state."""
    state = base + size if size < width else states.heap[0]
    copy_set(sets, row, states.left, state)
    states.score[state] = score
    states.seen[hash_set(sets, row) & (len(states.seen) - 1)] = state
    if size < width:
        _rise(states, size, state)
    else:
        _sink(states, size, state)
    return state


@inline
def rank_level(states: States, size: int) -> None:
    """Empty the heap into `ranked`."""
    while size:
        size -= 1
        states.ranked[size] = states.heap[0]
        _sink(states, size, states.heap[size])


@inline
def _rise(states: States, place: int, state: int) -> None:
    """Add a state to a heap of `place` states."""
    while place and states.score[states.heap[(place - 1) >> 1]] > states.score[state]:
        states.heap[place] = states.heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    states.heap[place] = state


@inline
def _sink(states: States, size: int, state: int) -> None:
    """Put a state in place of the worst in a heap of `size` states."""
    heap, place = states.heap, 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and states.score[heap[child + 1]] < states.score[heap[child]]:
            child += 1
        if states.score[heap[child]] >= states.score[state]:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = state
