"""Beam search under setups. Loads are sampled, not listed, so a failure proves nothing.

A load grows by tournaments: of a few free tasks, the one that fits in with least setup joins.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, inline, kernel
from operators.packing.beam import NARROWER, Outcome, Packing, Style
from operators.packing.bits import UNIT, ZERO, Sets, copy_set, flip, has, is_empty
from operators.packing.bounds import Limits
from operators.packing.loads import End, ends_of, is_free
from operators.packing.setups import EACH, MIXED, Setups, Station, copy_row, station_for, try_task
from operators.packing.states import States, is_known, rank_level, states_for, store, width_within
from operators.packing.tasks import BACK, FRONT, Tasks
from operators.randomness import Stream, below, stream_from, uniform
from operators.references import reference

ENTRANTS = (2, 4, 8)
FOR_WORTH = (0.05, 0.2)
FOR_SETUPS = (0.0, 0.5, 1.0)
SNUG = 0.3
"""Idle time below this share of a mean task makes a snug load."""
NODE_COST = 4
"""A node here takes about as long as this many in `beam`."""


class Sampler(NamedTuple):
    allowed: Flags
    dimensions: int
    scale: float
    """The mixed load of a full station."""
    entrants: int
    """The largest tournament."""
    liking: float
    """The most that a task's worth counts in a tournament, against its setups."""
    snug: float
    """A task that leaves less than this share of the station idle gains the difference."""
    stream: Stream
    seeds: Stream
    """Per state: the stream as it was before its last load, which can so be drawn again."""
    sides: Ints
    """Per level."""
    rest: Sets
    """`(1, words)`: the tasks that the load leaves unassigned."""
    free: Ints
    """The tasks that the state could place next."""
    pool: Ints
    left: Ints
    """`(dimensions,)`: the size of the state's tasks."""
    held: Ints


def search_with_setups(
    tasks: Tasks, limits: Limits, setups: Setups, worth: Floats, style: Style, nodes: int, rng: Generator
) -> Outcome:
    """Like `beam.search`. The packing's only peak is that of the free limit."""
    count, dimensions = tasks.sizes.shape
    nodes //= NODE_COST
    most = int(limits.capacity[0]) * setups.grain
    if setups.free == MIXED:
        setups = setups._replace(most_mixed=most)
    elif setups.free == EACH:
        setups = setups._replace(most_each=most)
    scale = float(min(setups.most_mixed, int(setups.demand.sum()) * setups.most_each)) or 1.0
    states = states_for(count, limits.stations, nodes // (300 * limits.stations))
    sampler = Sampler(
        allowed=tasks.allowed,
        dimensions=dimensions,
        scale=scale,
        entrants=int(rng.choice(ENTRANTS)),
        liking=float(rng.choice(FOR_WORTH)),
        snug=SNUG * limits.stations / count,
        stream=stream_from(rng),
        seeds=np.empty(len(states.score), np.uint64),
        sides=np.empty(limits.stations, np.int64),
        rest=states.left[:1].copy(),
        **{name: np.empty(count, np.int64) for name in ("free", "pool")},
        **{name: np.empty(dimensions, np.int64) for name in ("left", "held")},
    )
    front, back = ends_of(tasks, limits, worth + rng.choice(FOR_SETUPS) * setups.usual / scale)
    station = station_for(setups)
    stations, places = np.full(count, -1, np.int64), np.zeros((setups.copies, len(setups.times)), np.int64)
    peak = _search(limits, front, back, setups, station, sampler, states, style, nodes, stations, places)
    packing = None if peak < 0 else Packing(stations, np.array([-(-peak // setups.grain)]), places)
    return Outcome(packing, False, NODE_COST * int(station.spent[0]))


@kernel
def _search(
    limits: Limits,
    front: End,
    back: End,
    setups: Setups,
    station: Station,
    sampler: Sampler,
    states: States,
    style: Style,
    nodes: int,
    stations: Ints,
    places: Ints,
) -> int:
    """Fill in `stations` and `places` and return the peak of the free limit, or return -1."""
    tables = reference(limits), reference(front), reference(back), reference(setups)
    work = reference(station), reference(sampler), reference(states)
    return _fill_line(*(tables + work), style, nodes, stations, places)


@helper
def _fill_line(
    limits: Limits,
    front: End,
    back: End,
    setups: Setups,
    station: Station,
    sampler: Sampler,
    states: States,
    style: Style,
    nodes: int,
    stations: Ints,
    places: Ints,
) -> int:
    filled, spent = states.filled, station.spent
    parents, base, cost = UNIT, UNIT, 100.0
    for level in range(limits.stations):
        further, side = limits.stations - 1 - level, style.ends
        if side == NARROWER:
            ahead = _list_free(limits, front, sampler, states, states.ranked[0])
            side = FRONT if ahead <= _list_free(limits, back, sampler, states, states.ranked[0]) else BACK
        end = front if side == FRONT else back
        number = filled[FRONT] if side == FRONT else filled[FRONT] + further
        states.station_of[level], sampler.sides[level] = number, side

        samples = (nodes - spent[0]) / (1.0 + style.horizon * further) / cost
        width = width_within(states, samples / style.loads, base, further)
        each = max(4, int(samples / parents))
        began, size, drawn = spent[0], ZERO, 0
        for rank in range(parents):
            parent = states.ranked[rank]
            free = _list_free(limits, end, sampler, states, parent)
            spent[0] += len(stations) // 4
            repeats = 0
            for _ in range(each):
                seed = sampler.stream[0]
                gain, _mixed = _draw(
                    limits, end, setups, station, sampler, states, parent, free, number, filled[side]
                )
                drawn += 1
                worth = states.worth[parent] + gain
                score = _score(limits, sampler, worth, style.strain, further)
                if score == -np.inf or (size == width and score <= states.score[states.heap[0]]):
                    continue
                if is_known(states, base, size, sampler.rest, 0):
                    repeats += 1
                    if repeats > 100:
                        break
                    continue
                state = store(states, base, size, width, sampler.rest, 0, score)
                states.parent[state], states.worth[state], sampler.seeds[state] = parent, worth, seed
                size, repeats = min(size + 1, width), 0
            if size and spent[0] - began > 2 * samples * cost:
                break
        if size == 0:
            break
        cost = 0.5 * cost + 0.5 * (spent[0] - began) / drawn
        parents, base = size, base + size
        filled[side] += 1
        rank_level(states, size)
        if states.score[states.ranked[0]] == np.inf:
            return _trace(limits, front, back, setups, station, sampler, states, level, stations, places)
    return -1


@helper
def _list_free(limits: Limits, end: End, sampler: Sampler, states: States, state: int) -> int:
    """Fill `free` and `left`. Returns how many tasks are free."""
    for dimension in range(sampler.dimensions):
        sampler.left[dimension] = 0
    count = 0
    for task in range(len(sampler.free)):
        if has(states.left, state, task):
            for dimension in range(sampler.dimensions):
                sampler.left[dimension] += limits.weights[task, dimension]
            sampler.free[count] = task
            count += is_free(end, states.left, state, task)
    return count


@inline
def _score(limits: Limits, sampler: Sampler, worth: float, weight: float, further: int) -> float:
    """Minus infinity when what the load leaves is too much for `further` stations, even without setups."""
    if is_empty(sampler.rest, 0):
        return np.inf
    strain = 0.0
    for dimension in range(sampler.dimensions):
        left = sampler.left[dimension] - sampler.held[dimension]
        if left > further * limits.capacity[dimension]:
            return -np.inf
        strain = max(strain, left / limits.capacity[dimension])
    return worth - weight * strain


@inline
def _might_fit(limits: Limits, sampler: Sampler, task: int, number: int) -> bool:
    fits = sampler.allowed[task, min(number, sampler.allowed.shape[1] - 1)]
    for dimension in range(sampler.dimensions):
        fits &= sampler.held[dimension] + limits.weights[task, dimension] <= limits.capacity[dimension]
    return fits


@helper
def _draw(
    limits: Limits,
    end: End,
    setups: Setups,
    station: Station,
    sampler: Sampler,
    states: States,
    parent: int,
    count: int,
    number: int,
    filled: int,
) -> tuple[float, int]:
    """Draw a load for station `number`, which follows `filled` stations at this end.

    Returns its worth (minus infinity if it lacks a task that can go no farther), and its mixed load.
    """
    pool, stream, trial, kept = sampler.pool, sampler.stream, setups.copies, setups.copies + 1
    copy_set(states.left, parent, sampler.rest, 0)
    for copy in range(setups.copies):
        station.size[copy] = 0
        for model in range(station.load.shape[1]):
            station.load[copy, model] = 0
    for dimension in range(sampler.dimensions):
        sampler.held[dimension] = 0
    due = 0
    for slot in range(count):
        pool[slot] = sampler.free[slot]
        due += end.latest[pool[slot]] <= filled
    station.spent[0] += 10 + count // 8 + setups.copies
    entrants, liking = 1 + below(stream, sampler.entrants), sampler.liking * uniform(stream)

    worth, mixed = 0.0, 0
    while count:
        winner, best, best_rise, tried = -1, -np.inf, 0, 0
        while tried < min(count, 1 if due else entrants):
            slot = tried + below(stream, count - tried)
            while due and end.latest[pool[slot]] > filled:
                slot = (slot + 1) % count
            task = pool[slot]
            station.spent[0] += 1 + sampler.dimensions // 8
            if _might_fit(limits, sampler, task, number):
                rise, wasted, heaviest = try_task(setups, station, task)
                if mixed + rise <= setups.most_mixed and heaviest <= setups.most_each:
                    idle = 1.0 - max((mixed + rise) / sampler.scale, heaviest / max(setups.most_each, 1))
                    merit = liking * end.worth[task] - wasted / sampler.scale + max(0.0, sampler.snug - idle)
                    if merit > best:
                        winner, best, best_rise = tried, merit, rise
                        copy_row(station, trial, kept)
                    pool[slot], pool[tried] = pool[tried], task
                    tried += 1
                    continue
            if due:
                return -np.inf, mixed
            count -= 1
            pool[slot] = pool[count]
        if winner < 0:
            break

        task = pool[winner]
        count -= 1
        pool[winner] = pool[count]
        copy_row(station, kept, setups.copy[task])
        flip(sampler.rest, 0, task)
        worth, mixed, due = worth + end.worth[task], mixed + best_rise, max(0, due - 1)
        for dimension in range(sampler.dimensions):
            sampler.held[dimension] += limits.weights[task, dimension]
        for link in range(end.next_starts[task], end.next_starts[task + 1]):
            other = end.next_links[link]
            if has(sampler.rest, 0, other) and is_free(end, sampler.rest, 0, other):
                pool[count] = other
                count += 1
                due += end.latest[other] <= filled
    return worth, mixed


@inline
def _trace(
    limits: Limits,
    front: End,
    back: End,
    setups: Setups,
    station: Station,
    sampler: Sampler,
    states: States,
    last_level: int,
    stations: Ints,
    places: Ints,
) -> int:
    """Draw again each load that led to the best state."""
    state, peak = states.ranked[0], 0
    for level in range(last_level, -1, -1):
        side, number, parent = sampler.sides[level], states.station_of[level], states.parent[state]
        end = front if side == FRONT else back
        states.filled[side] -= 1
        sampler.stream[0] = sampler.seeds[state]
        free = _list_free(limits, end, sampler, states, parent)
        _, mixed = _draw(
            limits, end, setups, station, sampler, states, parent, free, number, states.filled[side]
        )
        peak = max(peak, mixed if setups.free == MIXED else 0)
        for copy in range(setups.copies):
            for place in range(station.size[copy]):
                places[copy, station.lists[copy, place]] = place
            for model in range(station.load.shape[1] if setups.free == EACH else 0):
                peak = max(peak, station.load[copy, model])
        for task in range(len(stations)):
            if stations[task] < 0 and has(states.left, parent, task):
                stations[task] = number
        state = parent
    return peak
