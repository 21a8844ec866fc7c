"""Beam search over partial lines, a station at a time, from one end or both.

A state is the set of tasks still unassigned. A search that never had to drop a state or cut a list of loads
short was exhaustive, so its failure proves that no packing exists.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, inline, kernel
from operators.packing.bits import Sets, as_sets, copy_set, has, hash_set, same_set
from operators.packing.bounds import Limits
from operators.packing.loads import (
    LEFT,
    Bench,
    End,
    bench_for,
    ends_of,
    list_candidates,
    list_loads,
    tabulate_sums,
)
from operators.packing.tasks import BACK, FRONT, Tasks

NARROWER = 2
"""Besides `FRONT` and `BACK`: fill next whichever end offers the best state fewer candidate tasks."""

MAX_WIDTH = 20_000
MAX_STATE_WORDS = 4_000_000
NODES_PER_LOAD = 60


class Style(NamedTuple):
    """How one search goes about it."""

    ends: int
    loads: int
    """How many loads to try on each state."""
    strain: float
    """How much the worst measure of the tasks left counts against a state."""
    horizon: float
    """The share of the remaining stations over which the remaining nodes are spread."""


class Outcome(NamedTuple):
    stations: Ints | None
    """`(tasks,)`: each task's station, if all were placed."""
    impossible: bool
    nodes: int


class States(NamedTuple):
    """All states kept so far, level after level."""

    left: Sets
    parent: Ints
    worth: Floats
    score: Floats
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


def search(tasks: Tasks, limits: Limits, worth: Floats, style: Style, nodes: int) -> Outcome:
    """One pass of about `nodes` nodes. The best states have assigned most `worth` `(ends, tasks)`."""
    count, words = tasks.before.shape[1:]
    width = int(np.clip(nodes // (30 * limits.stations), 1, MAX_WIDTH))
    room = min(width * limits.stations, MAX_STATE_WORDS // (words + 3)) + limits.stations + 1
    states = States(
        left=np.empty((room, words), np.uint64),
        parent=np.empty(room, np.int64),
        worth=np.zeros(room),
        score=np.empty(room),
        heap=np.empty(width, np.int64),
        ranked=np.zeros(width, np.int64),
        filled=np.zeros(2, np.int64),
        station_of=np.zeros(limits.stations, np.int64),
        seen=np.zeros(8 << width.bit_length(), np.int32),
    )
    states.left[0] = as_sets(np.ones((1, count), dtype=bool))
    bench = bench_for(tasks, limits, max(2 * width, style.loads) + 1)
    stations = np.full(count, -1, np.int64)
    front, back = ends_of(tasks, limits, worth)
    exhaustive = _search(
        limits, front, back, bench, states, tasks.allowed, tasks.sizes.shape[1], style, nodes, stations
    )
    placed = stations[0] >= 0
    return Outcome(stations if placed else None, exhaustive and not placed, int(bench.spent[0]))


@kernel
def _search(
    limits: Limits,
    front: End,
    back: End,
    bench: Bench,
    states: States,
    allowed: Flags,
    dimensions: int,
    style: Style,
    nodes: int,
    stations: Ints,
) -> bool:
    """Fill in `stations` if a packing is found. Returns whether nothing was left out of the search."""
    ranked, filled, station_of = states.ranked, states.filled, states.station_of
    parents, base, exhaustive = np.int64(1), np.int64(1), True
    cost = 4.0 * len(stations) + 20.0 * style.loads
    for level in range(limits.stations):
        further = limits.stations - 1 - level
        side = style.ends
        if side == NARROWER:
            copy_set(states.left, ranked[0], bench.sets, LEFT)
            ahead = list_candidates(limits, front, bench, allowed, filled[FRONT], filled[FRONT])
            behind = list_candidates(limits, back, bench, allowed, filled[FRONT] + further, filled[BACK])
            side = FRONT if ahead <= behind else BACK
        end = front if side == FRONT else back
        station = filled[FRONT] if side == FRONT else filled[FRONT] + further
        station_of[level] = station

        share = (nodes - bench.spent[0]) / (1.0 + style.horizon * further)
        width = max(1, min(int(share / cost), len(states.heap), (len(states.score) - base) // (further + 1)))
        began, size, expanded = bench.spent[0], np.int64(0), 0
        for rank in range(parents):
            if size and bench.spent[0] - began > 3 * share + 2 * cost:
                exhaustive = False
                break
            wanted = max(style.loads, 2 * width // parents, width + 1 if exhaustive else 0)
            size, whole = _expand(
                *(limits, end, bench, states, allowed, dimensions, style.strain),
                *(ranked[rank], station, filled[side], further, base, size, width, wanted),
            )
            exhaustive &= whole
            expanded += 1
        if size == 0:
            break
        cost = 0.7 * cost + 0.3 * min((bench.spent[0] - began) / expanded, 4.0 * cost)
        parents, base = size, base + size
        filled[side] += 1
        while size:
            size -= 1
            ranked[size] = states.heap[0]
            _sink(states, size, states.heap[size])
        if states.score[ranked[0]] == np.inf:
            _trace(states, ranked[0], level, station_of, stations)
            break
    return exhaustive


@helper
def _expand(
    limits: Limits,
    end: End,
    bench: Bench,
    states: States,
    allowed: Flags,
    dimensions: int,
    strain: float,
    parent: int,
    station: int,
    filled: int,
    further: int,
    base: int,
    size: int,
    width: int,
    wanted: int,
) -> tuple[int, bool]:
    """Offer a state's children to the level that starts at `base`, in bands of growing idle time.

    Returns the level's new size, and whether no child or earlier state was lost.
    """
    copy_set(states.left, parent, bench.sets, LEFT)
    count = list_candidates(limits, end, bench, allowed, station, filled)
    if count < 0:
        return size, True
    tabulate_sums(bench, count)
    capacity = limits.capacity[0]
    least = max(0, bench.left[0] - further * capacity)
    high, band, whole, nodes = capacity, bench.band, True, NODES_PER_LOAD * wanted + 4 * count
    while high >= least:
        low = max(least, high - band + 1)
        found, complete = list_loads(limits, end, bench, dimensions, count, further, low, high, wanted, nodes)
        whole &= complete
        welcome = False
        for load in range(found):
            worth = states.worth[parent] + bench.load_worth[load]
            score = worth - strain * bench.load_strain[load]
            if bench.load_strain[load] == 0 and _is_empty(bench.loads, load):
                score = np.inf
            if size == width and score <= states.score[states.heap[0]]:
                whole = whole and _is_known(states, base, size, bench.loads, load)
                continue
            welcome = True
            if _is_known(states, base, size, bench.loads, load):
                continue
            state = base + size if size < width else states.heap[0]
            copy_set(bench.loads, load, states.left, state)
            states.parent[state], states.worth[state], states.score[state] = parent, worth, score
            states.seen[hash_set(bench.loads, load) & (len(states.seen) - 1)] = state
            bench.spent[0] += 10
            if size < width:
                _rise(states, size, state)
                size += 1
            else:
                _sink(states, size, state)
                whole = False
        wanted -= found
        if wanted <= 0 or (found and not welcome and not whole):
            return size, False
        high, band = low - 1, capacity - low + 1
    return size, whole


@inline
def _is_empty(sets: Sets, row: int) -> bool:
    members = np.uint64(0)
    for word in range(sets.shape[1]):
        members |= sets[row, word]
    return members == 0


@inline
def _is_known(states: States, base: int, size: int, sets: Sets, row: int) -> bool:
    state = states.seen[hash_set(sets, row) & (len(states.seen) - 1)]
    return base <= state < base + size and same_set(states.left, state, sets, row)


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


@inline
def _trace(states: States, state: int, last_level: int, station_of: Ints, stations: Ints) -> None:
    for level in range(last_level, -1, -1):
        state = states.parent[state]
        for task in range(len(stations)):
            if stations[task] < 0 and has(states.left, state, task):
                stations[task] = station_of[level]
