"""The best balance that can be put together from the cuts of many others.

A balance's *cut* after a station is the set of tasks done by then. Any cut, and a cut one station later that
contains it, make a station: the tasks between them. What a station costs does not depend on the others, so
the best balance through the cuts that walks have passed is a shortest path. It often beats all of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Floats, Ints
from evaluation.paced.line import PacedLine
from evaluation.paced.sums import station_sums
from operators.paced.walk import terms

_MOST_TASKS = 64
"""A cut is one word. With more tasks, cuts of different balances seldom contain one another anyway."""
_MOST_UNITS = 100
"""Every likely station is followed through the sequence."""
_CUTS, _NEAR_CUTS = 400, 400
_STATIONS_KEPT = 1000
"""At each place in the line: the cuts taken, and the likeliest stations, which are then scored in full."""
_CARRIED_SHARE = 0.3
_KNOWN_TERMS = [terms.DEVIATION, terms.IMBALANCE, terms.LOAD_EXCESS, terms.FLOOR, terms.OVERLOAD, terms.CARRY]
_SEQUENCE_TERMS = [terms.CHANGEOVER, terms.RATE]


class _Stations(NamedTuple):
    """What could stand at one place in the line, in rising order of `after`."""

    before: Ints
    after: Ints
    """Places in the lists of cuts on either side."""
    load: Floats
    """`(models, stations)`"""


def can_splice(line: PacedLine, needs: Flags) -> bool:
    """Whether one balance serves all models, and everything that `needs` lists is a sum over stations."""
    plain = not (line.has_setups or line.is_open or line.per_model or line.changeover_time is not None)
    known = not np.delete(needs, _KNOWN_TERMS + _SEQUENCE_TERMS).any() and needs[_KNOWN_TERMS].any()
    small = 0 < line.tasks <= _MOST_TASKS and line.units <= _MOST_UNITS and line.stations > 2
    return bool(plain and known and small and not line.instance.ranked)


def splice(
    line: PacedLine, kept: Ints, passed: Ints, sequences: Ints, prices: Floats, rng: Generator
) -> Ints:
    """`(plans, tasks)`: each task's station, for each of `sequences` under its row of `prices`.

    `kept` and `passed` are balances in the same form. Every cut of the first is used, and some of the second.
    """
    cuts = _cuts(line, kept, passed, rng)
    done = [_members(line, each) for each in cuts]
    work = [
        station_sums(line.times, each[:, None].view(np.uint8), 2)[:, :, 1].astype(np.float32) for each in done
    ]
    places = []
    for place in range(line.stations):
        after, before = np.nonzero(cuts[place] & ~cuts[place + 1][:, None] == 0)
        places.append(_Stations(before, after, work[place + 1].take(after, 1) - work[place].take(before, 1)))
    places = _likeliest(line, places, cuts, (prices / prices.sum(axis=1, keepdims=True)).mean(axis=0))

    prices = prices.astype(np.float32)
    reach, costs = np.zeros((len(prices), 1), np.float32), []
    for place, stations in enumerate(places):
        cost = reach[:, stations.before] + _load_cost(line, stations.load, prices)
        costs.append(cost + _flow_cost(line, place, stations.load, sequences, prices))
        reach = _least_by(stations.after, costs[-1], len(cuts[place + 1]))
    station, cut = np.zeros((len(prices), line.tasks), np.int16), np.zeros(len(prices), int)
    for place in range(line.stations - 1, 0, -1):
        cut = places[place].before[
            np.where(places[place].after == cut[:, None], costs[place], np.inf).argmin(1)
        ]
        station += ~done[place][cut]
    return station


def _cuts(line: PacedLine, kept: Ints, passed: Ints, rng: Generator) -> list[Ints]:
    """Before each station, and after the last."""
    cuts = []
    for place in range(line.stations + 1):
        sure, others = (np.unique(_words(balances < place)) for balances in (kept, passed))
        near = _neighbours(line, sure) if 0 < place < line.stations else sure
        drawn = [rng.permutation(near)[:_NEAR_CUTS], rng.permutation(others)[:_CUTS]]
        cuts.append(np.unique(np.concatenate([sure, *drawn])))
    return cuts


def _neighbours(line: PacedLine, cuts: Ints) -> Ints:
    """The cuts with one task more or less."""
    follows = np.zeros((line.tasks, line.tasks), bool)
    for task, earlier in enumerate(line.predecessors):
        follows[task, list(earlier)] = True
    own, cuts = _words(np.eye(line.tasks, dtype=bool)), cuts[:, None]
    blockers = np.where(cuts & own, cuts & _words(follows.T), ~cuts & _words(follows))
    return np.unique((cuts ^ own)[blockers == 0])


def _words(members: Flags) -> Ints:
    padded = np.zeros((len(members), _MOST_TASKS), bool)
    padded[:, : members.shape[1]] = members
    return np.packbits(padded, axis=1).view(np.uint64)[:, 0]


def _members(line: PacedLine, words: Ints) -> Flags:
    return np.unpackbits(words[:, None].view(np.uint8), axis=1, count=line.tasks).view(bool)


def _likeliest(line: PacedLine, places: list[_Stations], cuts: list[Ints], prices: Floats) -> list[_Stations]:
    """At each place, the stations on the cheapest balances, by a guess that knows no sequence."""
    prices, demand = prices.astype(np.float32)[None], line.demand.astype(np.float32)
    costs, reach = [], [np.zeros(1, np.float32)]
    for place, (before, after, load) in enumerate(places):
        late = (1 - _CARRIED_SHARE) * np.maximum(load - float(line.window[place]), 0)
        late += _CARRIED_SHARE * np.maximum(load - line.launch_interval, 0)
        costs.append(_load_cost(line, load, prices)[0] + prices[0, terms.OVERLOAD] * _total(demand, late))
        reach.append(_least_by(after, reach[-1][before] + costs[-1], len(cuts[place + 1])))
    through: list[Floats] = []
    rest = np.zeros(1, np.float32)
    for place in reversed(range(line.stations)):
        onward = costs[place] + rest[places[place].after]
        through.insert(0, reach[place][places[place].before] + onward)
        rest = np.full(len(cuts[place]), np.inf, np.float32)
        np.minimum.at(rest, places[place].before, onward)
    # One limit for all places, so that a station is kept with the rest of its balance.
    every = np.concatenate(through)
    count = min(len(every) - 1, _STATIONS_KEPT * line.stations)
    limit = np.partition(every, count)[count] * (1 + 1e-5)
    chosen = [np.flatnonzero(each <= limit) for each in through]
    return [
        _Stations._make(part[..., rows] for part in place) for place, rows in zip(places, chosen, strict=True)
    ]


def _least_by(groups: Ints, values: Floats, count: int) -> Floats:
    """Along the last axis, the least value of each of `count` groups. `groups` ascends."""
    first = np.flatnonzero(np.diff(groups, prepend=-1))
    least = np.full((*values.shape[:-1], count), np.inf, np.float32)
    least[..., groups[first]] = np.minimum.reduceat(values, first, axis=-1)
    return least


def _total(demand: Floats, amounts: Floats) -> Floats:
    return (demand[:, None] * amounts).sum(axis=0)


def _load_cost(line: PacedLine, load: Floats, prices: Floats) -> Floats:
    """`(plans, stations)`"""
    demand = line.demand.astype(np.float32)
    mean = float(line.demand @ line.times.sum(axis=1)) / line.units / line.stations
    cost = prices[:, [terms.DEVIATION]] * _total(demand, np.abs(load - mean))
    if prices[:, terms.IMBALANCE].any():
        cost += prices[:, [terms.IMBALANCE]] * np.maximum(load - line.model_cycle[:, None], 0).sum(axis=0)
    if np.isfinite(min(line.load_limit, line.mixed_limit)):
        excess = np.maximum(load - line.load_limit, 0).sum(axis=0)
        excess += np.maximum(_total(demand, load) / line.units - line.mixed_limit, 0)
        cost += prices[:, [terms.LOAD_EXCESS]] * excess
    return cost


def _flow_cost(line: PacedLine, place: int, load: Floats, sequences: Ints, prices: Floats) -> Floats:
    """`(plans, stations)`"""
    lag, overload = np.zeros((2, len(sequences), load.shape[1]), np.float32)
    drifts, room = load - line.launch_interval, float(line.window[place] - line.launch_interval)
    for models in sequences.T if prices[:, terms.OVERLOAD].any() else ():
        lag += drifts[models]
        overload += lag
        np.minimum(lag, room, out=lag)
        overload -= lag
        np.maximum(lag, 0, out=lag)
    return prices[:, [terms.OVERLOAD]] * overload + prices[:, [terms.CARRY]] * lag
