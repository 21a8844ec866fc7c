"""Beam search over partial lines whose stations are sampled, for limits that no list of loads can cover.

A level holds the partial lines with one number of operators, so that a mated or doubled station
competes fairly with two single ones. The search proves nothing.
"""

from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, helper, inline, kernel
from evaluation.paced.crews import crews_for
from operators.paced.building.filling import (
    BOTH_SIDES,
    CREW,
    SPENT,
    Bench,
    bench_for,
    fill,
    release,
    splits_a_group,
    survey,
)
from operators.paced.building.tables import Caps, Tables
from operators.packing.bits import ZERO, Sets, copy_set, flip, has, is_empty
from operators.packing.states import States, is_known, rank_level, states_for, store, width_within
from operators.randomness import Stream, below, stream_from
from operators.references import reference

_SLACK = 1e-7
_LEAST_NODES = 1_500_000
"""A level stops sampling once it has spent its part of these and four times its share."""


class Graph(NamedTuple):
    """A line seen from one end. The tables have the two rows per task of `Tables`."""

    tables: Tables
    following: Floats
    """The mixed time of the task and of all that wait for it."""
    chain: Floats
    """The mixed time of the longest chain that it starts."""
    deadline: Ints
    """The last station that the rules leave it, or any task that waits for it."""


class Balance(NamedTuple):
    """`(tasks,)` each."""

    station: Ints
    side: Ints
    turn: Ints
    """Rises with the order in which a station's tasks were taken."""


class _Quest(NamedTuple):
    stations: int
    operators: int
    crews: Ints
    """The numbers of operators that a station can have, falling."""
    sizes: Floats
    """`(tasks, 3)`: the share of an operator that each takes; then that if it is bound left, or right."""
    worth: Floats
    samples: int
    per_station: float
    """What a further station takes off a state's score."""
    strain: float
    """The same for each station that the work left for one side would fill."""
    levels: float
    """How many the search is expected to take."""
    nodes: int


class _Trail(NamedTuple):
    """What it takes to fill a state's last station again, and the levels."""

    seed: Stream
    crew: Ints
    stations: Ints
    ranked: Ints
    """The states, each level best first."""
    first: Ints
    """Per level: where it starts."""
    child: Sets
    rest: Floats


def search(
    graph: Graph, caps: Caps, stations: int, operators: int, nodes: int, rng: Generator
) -> tuple[Balance | None, int]:
    """One pass in a random style, for a balance within both counts. Also returns the nodes spent."""
    tables = graph.tables
    tasks = len(tables.times)
    bench = bench_for(tables, stream_from(rng))
    quest = _draw_quest(graph, caps, bench, stations, operators, nodes, rng)
    states = states_for(tasks, quest.operators, nodes // int(quest.levels * quest.samples * 30))
    room = len(states.score)
    trail = _Trail(
        np.zeros(room, np.uint64),
        **{name: np.zeros(room, np.int64) for name in ("crew", "stations", "ranked")},
        first=np.zeros(quest.operators + 2, np.int64),
        child=states.left[:1].copy(),
        rest=np.zeros(3),
    )
    balance = Balance(*np.zeros((3, tasks), np.int64))
    found = _search(tables, caps, bench, quest, states, trail, balance)
    return balance if found else None, int(bench.tally[SPENT]) + 30_000 + 20 * tasks


def _draw_quest(
    graph: Graph, caps: Caps, bench: Bench, stations: int, operators: int, nodes: int, rng: Generator
) -> _Quest:
    """Also gives `bench` its likings. No one style suits every graph."""

    def pick(*options: float) -> float:
        return options[rng.integers(len(options))]

    tables, tasks = graph.tables, len(bench.left)
    each = min(caps.each, caps.sure)
    mixed = tables.times @ tables.shares
    measures = np.vstack([mixed / min(caps.mixed, each), tables.times.T / each])
    size = measures[measures.sum(axis=1).argmax()]
    pressure = (measures.sum(axis=1) / max(size.sum(), 1e-300)) ** 8
    share = pressure @ measures / max(pressure.sum(), 1.0)
    if np.isfinite(caps.sure):
        variance = tables.variances @ tables.shares
        share = share + tables.safety * variance / np.sqrt(variance.sum() / (1 + size.sum()) + 1e-300) / (
            2 * caps.sure
        )
    pace = max(min(caps.mixed, each, mixed.sum()), 1e-300)

    ahead = graph.chain if pick(0, 1) else graph.following
    urgency = ahead / max(ahead.max(), 1e-300)
    pressing = 1 - np.minimum(graph.deadline + 1, stations) / stations
    large = np.tile(share / max(share.max(), 1e-300), 2)
    bench.liking[:] = pick(0, 0.5, 1) * large + pick(0, 1, 3) * urgency + pick(1, 5) * pressing
    bench.manner[:] = pick(0.5, 1), pick(5, 20, 100) / pace, pick(0, 0.5, 3) / pace
    bench.latest[:] = np.minimum(np.maximum(*graph.deadline.reshape(2, tasks)), stations - 1)
    if not tables.u_shaped:
        bench.latest[:] = np.minimum(bench.latest, graph.deadline[:tasks])
    if tables.two_sided and np.isfinite(each):
        onward = np.ceil(graph.chain[:tasks] / each).astype(np.int64)
        bench.latest[:] = np.minimum(bench.latest, stations - onward)

    legs = slice(None) if tables.u_shaped else slice(1)
    urgency, pressing = (each.reshape(2, tasks)[legs].max(axis=0) for each in (urgency, pressing))
    bonus = pick(0, 0.02, 0.1) * large[:tasks] + pick(0, 0.05, 0.2, 0.5) * urgency
    crews = np.array([1, 2]) if tables.two_sided else np.unique(crews_for(tables.deciding, caps.takt))
    operators = min(operators, int(crews.max()) * min(stations, tasks))
    return _Quest(
        stations=stations,
        operators=operators,
        crews=argument(crews[::-1], np.int64),
        sizes=argument(np.column_stack([size, size * (tables.side == 0), size * (tables.side == 1)]), float),
        worth=share * (1 + bonus) + pick(0.05, 0.5) * pressing,
        samples=int(pick(6, 20, 60)),
        per_station=pick(0.02, 0.1, 0.5),
        strain=pick(0, 0.1, 0.3) * tables.two_sided,
        levels=float(min(operators, 1.2 * share.sum() + 2)),
        nodes=nodes,
    )


@kernel
def _search(
    tables: Tables, caps: Caps, bench: Bench, quest: _Quest, states: States, trail: _Trail, balance: Balance
) -> bool:
    shared = reference(tables), caps, reference(bench), reference(quest), reference(states), reference(trail)
    trail.first[1] = 1
    for level in range(1, quest.operators + 1):
        base, size = trail.first[level], ZERO
        width = width_within(states, float(len(states.heap)), base, quest.operators - level)
        share = (quest.nodes - bench.tally[SPENT]) / max(1.5, quest.levels - level + 1) / len(quest.crews)
        for crew in quest.crews:
            first = trail.first[max(level - crew, 0)]
            parents = trail.first[level - crew + 1] - first if crew <= level else 0
            began = bench.tally[SPENT]
            until = began + int(_LEAST_NODES / quest.levels + 4 * max(share, 0.0))
            # With nodes to spare, the parents get further turns.
            for visit in range(parents * max(2, min(200, 4 * width // max(parents, 1)))):
                if (visit >= 2 and bench.tally[SPENT] - began > share) or (
                    visit > 0 and bench.tally[SPENT] > until
                ):
                    break
                size = _expand(
                    *shared, trail.ranked[first + visit % parents], level, crew, size, width, until
                )
        rank_level(states, size)
        for rank in range(size):
            trail.ranked[base + rank] = states.ranked[rank]
        trail.first[level + 1] = base + size
        if size and is_empty(states.left, states.ranked[0]):
            _trace(*shared, states.ranked[0], balance)
            return True
    return False


@helper
def _expand(
    tables: Tables,
    caps: Caps,
    bench: Bench,
    quest: _Quest,
    states: States,
    trail: _Trail,
    parent: int,
    level: int,
    crew: int,
    size: int,
    width: int,
    until: int,
) -> int:
    """Offer the level children of `parent` whose station has `crew` operators. Returns the level's size."""
    _stand_at(tables, bench, states, parent)
    station, base, rest, due = trail.stations[parent], trail.first[level], trail.rest, quest.stations
    rest[0] = rest[1] = rest[2] = 0.0
    for task in range(len(bench.left)):
        if bench.left[task]:
            due = min(due, bench.latest[task])
            for measure in range(3):
                rest[measure] += quest.sizes[task, measure]
    for sample in range(quest.samples):
        if station > due or (sample > (0 if size else 2) and bench.tally[SPENT] > until):
            break
        seed = bench.stream[0]
        count = _sample(tables, caps, bench, station, crew)
        copy_set(states.left, parent, trail.child, 0)
        worth, work, left, right, sides = states.worth[parent], rest[0], rest[1], rest[2], 0
        for entry in range(count):
            task = bench.picked[entry]
            flip(trail.child, 0, task)
            worth += quest.worth[task]
            work, left, right = (
                work - quest.sizes[task, 0],
                left - quest.sizes[task, 1],
                right - quest.sizes[task, 2],
            )
            sides |= 1 << bench.side[task]
        further = quest.stations - 1 - station
        sound = count > 0 and crew == (1 + (sides == 3) if tables.two_sided else bench.tally[CREW])
        sound = (
            sound
            and max(work - _SLACK, ceil(left - _SLACK) + ceil(right - _SLACK)) <= quest.operators - level
        )
        sound = sound and max(work / quest.crews[0], left, right) - _SLACK <= further
        for task in range(len(bench.left) if sound and due == station else 0):
            sound = sound and not (bench.left[task] and bench.latest[task] <= station)
        sound = sound and not splits_a_group(tables, bench, count)
        release(tables, bench, count)
        if count == 0 and station < tables.allowed.shape[1] - 1 and below(bench.stream, 2):
            station += 1  # The rules may keep every free task from this station.
        if not sound:
            continue
        score = worth - quest.per_station * station - quest.strain * max(left, right)
        score += 1e9 * is_empty(trail.child, 0)
        if (size < width or score > states.score[states.heap[0]]) and not is_known(
            states, base, size, trail.child, 0
        ):
            state = store(states, base, size, width, trail.child, 0, score)
            states.parent[state], states.worth[state] = parent, worth
            trail.seed[state], trail.crew[state], trail.stations[state] = seed, crew, station + 1
            size = min(size + 1, width)
    return size


@inline
def _sample(tables: Tables, caps: Caps, bench: Bench, station: int, crew: int) -> int:
    only = below(bench.stream, 2) if tables.two_sided and crew == 1 else BOTH_SIDES
    return fill(tables, caps, bench, station, crew, only, 0)


@inline
def _stand_at(tables: Tables, bench: Bench, states: States, state: int) -> None:
    for task in range(len(bench.left)):
        bench.left[task] = has(states.left, state, task)
    survey(tables, bench)


@helper
def _trace(
    tables: Tables,
    caps: Caps,
    bench: Bench,
    _: _Quest,
    states: States,
    trail: _Trail,
    state: int,
    balance: Balance,
) -> None:
    """Fill each station again, from the random numbers that filled it first."""
    while state:
        _stand_at(tables, bench, states, states.parent[state])
        bench.stream[0], station = trail.seed[state], trail.stations[state] - 1
        for turn in range(_sample(tables, caps, bench, station, trail.crew[state])):
            task = bench.picked[turn]
            balance.station[task], balance.side[task], balance.turn[task] = station, bench.side[task], turn
        state = states.parent[state]
