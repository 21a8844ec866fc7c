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
from evaluation.paced.terms.forms import Reads
from operators.paced.columns import CARRY, OVERLOAD, THRESHOLDS, Columns
from operators.paced.tuning import TUNING

_MOST_TASKS = 64
"""A cut is one word. With more tasks, cuts of different balances seldom contain one another anyway."""
_MOST_UNITS = 100
"""Every likely station is followed through the sequence."""


class _Stations(NamedTuple):
    """What could stand at one place in the line, in rising order of `after`."""

    before: Ints
    after: Ints
    """Places in the lists of cuts on either side."""
    load: Floats
    """`(models, stations)`"""
    amounts: Floats
    """`(columns, stations)`: of those that the loads and the tasks decide."""


def can_splice(columns: Columns) -> bool:
    """Whether one balance serves all models, and every objective on it is a sum over stations.

    A rule that is no such sum is left out of account, and scoring finds the splices that break it.
    """
    line, aimed = columns.line, columns.aimed[: columns.first.by_pair]
    plain = line.is_additive and not (line.has_setups or line.is_open or line.per_model or line.u_shaped)
    plain &= not columns.reads & (Reads.WORKERS | Reads.AMOUNTS)
    by_loads = [OVERLOAD, CARRY, *range(THRESHOLDS, columns.first.by_place)]
    known = aimed[by_loads].any() and not np.delete(aimed, [*by_loads, *columns.placing()]).any()
    small = 0 < line.tasks <= _MOST_TASKS and line.units <= _MOST_UNITS and line.stations > 2
    return bool(plain and known and small and line.changeover_time is None and not line.instance.ranked)


def splice(
    columns: Columns, kept: Ints, passed: Ints, sequences: Ints, prices: Floats, rng: Generator
) -> Ints:
    """`(plans, tasks)`: each task's station, for each of `sequences` under its row of `prices`.

    `kept` and `passed` are balances in the same form. Every cut of the first is used, and some of the second.
    """
    line = columns.line
    cuts = _cuts(line, kept, passed, rng)
    done = [_members(line, each) for each in cuts]
    work = [
        station_sums(line.times, each[:, None].view(np.uint8), 2)[:, :, 1].astype(np.float32) for each in done
    ]
    places = []
    for place in range(line.stations):
        after, before = np.nonzero(cuts[place] & ~cuts[place + 1][:, None] == 0)
        load = work[place + 1].take(after, 1) - work[place].take(before, 1)
        amounts = _amounts(columns, place, load, cuts[place + 1][after] ^ cuts[place][before])
        places.append(_Stations(before, after, load, amounts))
    prices = prices[:, : columns.first.by_line]
    places = _likeliest(line, places, cuts, (prices / prices.sum(axis=1, keepdims=True)).mean(axis=0))

    prices = prices.astype(np.float32)
    reach, costs = np.zeros((len(prices), 1), np.float32), []
    for place, stations in enumerate(places):
        cost = reach[:, stations.before] + _load_cost(stations.amounts, prices)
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
        drawn = [rng.permutation(near)[: TUNING.splice_cuts], rng.permutation(others)[: TUNING.splice_cuts]]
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
    for place, (before, after, load, amounts) in enumerate(places):
        late = (1 - TUNING.carried_share) * np.maximum(load - float(line.window[place]), 0)
        late += TUNING.carried_share * np.maximum(load - line.launch_interval, 0)
        costs.append(_load_cost(amounts, prices)[0] + prices[0, OVERLOAD] * _total(demand, late))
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
    count = min(len(every) - 1, TUNING.splice_stations * line.stations)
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


def _amounts(columns: Columns, place: int, load: Floats, tasks: Ints) -> Floats:
    """As `_Stations.amounts`, from `THRESHOLDS` on. `tasks` has a word for each station."""
    line = columns.line
    amounts = np.zeros((columns.first.by_line - THRESHOLDS, len(tasks)), np.float32)
    for column, (level, weight, of_mix) in columns.thresholds(line.stations).items():
        level, weight = level.astype(np.float32)[:, None], weight.astype(np.float32)
        if of_mix:
            mixed = _total(line.demand.astype(np.float32), load) / line.units
            amounts[column - THRESHOLDS] = weight[0] * np.maximum(mixed - level[0], 0)
        else:
            amounts[column - THRESHOLDS] = _total(weight, np.maximum(load - level, 0))
    own = _words(np.eye(line.tasks, dtype=bool))
    for column, table in columns.placing().items():
        for cost in np.unique(table[0, :, place][table[0, :, place] != 0]):
            amounts[column - THRESHOLDS] += cost * np.bitwise_count(
                tasks & own[table[0, :, place] == cost].sum()
            )
    for name, pairs, broken in (("together", line.together, 1), ("apart", line.apart, 2)):
        for pair in pairs:
            is_broken = np.bitwise_count(tasks & own[pair].sum()) == broken
            amounts[columns.names.index(name) - THRESHOLDS] += line.rule_violation * is_broken
    return amounts


def _load_cost(amounts: Floats, prices: Floats) -> Floats:
    """`(plans, stations)`"""
    return np.einsum("pc,cs->ps", prices[:, THRESHOLDS:], amounts)


def _flow_cost(line: PacedLine, place: int, load: Floats, sequences: Ints, prices: Floats) -> Floats:
    """`(plans, stations)`"""
    lag, overload = np.zeros((2, len(sequences), load.shape[1]), np.float32)
    drifts, room = load - line.launch_interval, float(line.window[place] - line.launch_interval)
    for models in sequences.T if prices[:, OVERLOAD].any() else ():
        lag += drifts[models]
        overload += lag
        np.minimum(lag, room, out=lag)
        overload -= lag
        np.maximum(lag, 0, out=lag)
    return prices[:, [OVERLOAD]] * overload + prices[:, [CARRY]] * lag
