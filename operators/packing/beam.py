"""Beam search over partial lines, a station at a time, from one end or both.

A search that never had to drop a state or cut a list of loads short was exhaustive, so its failure proves
that no packing exists.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, inline, kernel
from operators.packing.bits import UNIT, ZERO, copy_set, has, is_empty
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
from operators.packing.states import States, is_known, rank_level, states_for, store, width_within
from operators.packing.tasks import BACK, FRONT, Tasks
from operators.references import reference

NARROWER = 2
"""Besides `FRONT` and `BACK`: fill next whichever end offers the best state fewer candidate tasks."""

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


class Packing(NamedTuple):
    """Tasks assigned to stations."""

    stations: Ints
    """`(tasks,)`: each task's station."""
    peaks: Ints
    """`(dimensions,)`: the most that any station holds."""
    places: Ints | None = None
    """With setups, `(copies, steps)`: each step's place at its station."""


class Outcome(NamedTuple):
    """The result of one search: a packing if found, or whether none can exist."""

    packing: Packing | None
    impossible: bool
    nodes: int


def search(tasks: Tasks, limits: Limits, worth: Floats, style: Style, nodes: int) -> Outcome:
    """One pass of about `nodes` nodes. The best states have assigned most `worth` `(ends, tasks)`."""
    count = len(tasks.sizes)
    states = states_for(count, limits.stations, nodes // (30 * limits.stations))
    bench = bench_for(tasks, limits, max(2 * len(states.heap), style.loads) + 1)
    stations = np.full(count, -1, np.int64)
    front, back = ends_of(tasks, limits, worth)
    exhaustive = _search(
        limits, front, back, bench, states, tasks.allowed, tasks.sizes.shape[1], style, nodes, stations
    )
    if stations[0] < 0:
        return Outcome(None, exhaustive, int(bench.spent[0]))
    loads = np.zeros((limits.stations, tasks.sizes.shape[1]), np.int64)
    np.add.at(loads, stations, tasks.sizes)
    return Outcome(Packing(stations, loads.max(axis=0)), False, int(bench.spent[0]))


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
    shared = reference(limits), reference(front), reference(back), reference(bench), reference(states)
    return _fill_line(*shared, allowed, dimensions, style, nodes, stations)


@helper
def _fill_line(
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
    ranked, filled, station_of = states.ranked, states.filled, states.station_of
    parents, base, exhaustive = UNIT, UNIT, True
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
        width = width_within(states, share / cost, base, further)
        began, size, expanded = bench.spent[0], ZERO, 0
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
        rank_level(states, size)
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
    strict = True
    while high >= least:
        low = max(least, high - band + 1)
        found, complete = list_loads(
            limits, end, bench, dimensions, count, further, low, high, wanted, nodes, strict
        )
        whole &= complete
        welcome = False
        for load in range(found):
            worth = states.worth[parent] + bench.load_worth[load]
            score = worth - strain * bench.load_strain[load]
            if bench.load_strain[load] == 0 and is_empty(bench.loads, load):
                score = np.inf
            if size == width and score <= states.score[states.heap[0]]:
                whole = whole and is_known(states, base, size, bench.loads, load)
                continue
            welcome = True
            if is_known(states, base, size, bench.loads, load):
                continue
            state = store(states, base, size, width, bench.loads, load, score)
            states.parent[state], states.worth[state] = parent, worth
            bench.spent[0] += 10
            whole &= size < width
            size = min(size + 1, width)
        wanted -= found
        if wanted <= 0 or (found and not welcome and not whole):
            return size, False
        high, band = low - 1, capacity - low + 1
        if high < least and size == 0 and strict and not whole:
            # The nodes ran out among dominated loads, and any load is better than a dead end.
            high, band, strict = capacity, capacity + 1, False
    return size, whole


@inline
def _trace(states: States, state: int, last_level: int, station_of: Ints, stations: Ints) -> None:
    for level in range(last_level, -1, -1):
        state = states.parent[state]
        for task in range(len(stations)):
            if stations[task] < 0 and has(states.left, state, task):
                stations[task] = station_of[level]
