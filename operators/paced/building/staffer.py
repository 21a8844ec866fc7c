"""Balances with their workers, from the worker beam; and the bounds that differences between workers give."""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from evaluation.arrays import TOLERANCE, Flags, Floats, with_margin
from evaluation.jit import argument
from evaluation.paced.contradictions import bundles_of
from evaluation.paced.line import PacedLine
from evaluation.paced.workers import NOBODY
from evaluation.precedence import ancestors_of
from operators.orders import Lists, decode_orders, make_lists, successors_of
from operators.paced.building.grid import whole_numbers
from operators.paced.building.sampler import breaks_rules, goal_values
from operators.paced.building.sizing import predecessors_of_items
from operators.paced.building.worker_beam import NEVER, Problem, search
from operators.paced.layout import Layout
from operators.paced.lengths import closed_up
from operators.paced.tuning import TUNING
from operators.population import Genes
from operators.space import Built

_TICKS_PER_NODE = 75
_MOST_STATES = 1_000_000
"""Over all levels of one beam."""
_PRICING_CELLS = 20_000_000
"""The work that finding the workers' worth may take."""


def can_staff(line: PacedLine) -> bool:
    """A U is built as a straight line, which cannot always keep its tasks together."""
    return not (line.workers.are_alike or line.two_sided or (line.u_shaped and len(line.together)))


class _End(NamedTuple):
    """The items as seen from one end of the line."""

    before: Lists
    after: Lists
    tail: Floats
    """`(items,)`: the share of the work that must follow each."""


class _Outcome(NamedTuple):
    plan: Genes
    is_impossible: bool
    nodes: int


class Staffer:
    """An *item* is a task, or tasks that must share a station. Effort is counted as `Packer` counts it.

    It sees paces, skills, posts, the rules on tasks and the measures. Scoring finds what else a plan breaks.
    A call then ends, since a tighter plan would break that too.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout, self._line = layout, layout.line
        self._item = np.unique(bundles_of(layout.line), return_inverse=True)[1]
        self._people = np.flatnonzero(layout.line.workers.present)
        self._times: dict[bool, tuple[Floats, float]] = {}
        self.least_load = cache(self._least_load)

    def is_exact(self, goal: str) -> bool:
        """Whether every feasible plan is one that the beam can reach, or is no better than one."""
        line = self._line
        is_one_time = self._by_mix(goal) or line.models == 1
        return is_one_time and not line.u_shaped and (goal != "operators" or self._has_like_stations)

    def _least_load(self, goal: str) -> float:
        """No plan has less: the work, shared out in fractions, does not fit the workers in less time."""
        times, grain = self._times_for(goal if self.is_exact(goal) else "cycle_time")
        low = max(times.min(axis=0).max(), _worth(times, self._line.stations)[1])
        high = 2 * low
        for _ in range(5 if np.isfinite(low) and times.size * 1000 < _PRICING_CELLS else 0):
            # In a shorter cycle than this, nobody does a task that takes them as long.
            middle = (low + high) / 2
            shared = _worth(np.where(times < middle, times, np.inf), self._line.stations)[1]
            low, high = max(low, min(middle, shared)), middle if shared < middle else high
        grain *= self.is_exact(goal)
        low *= 1 - TOLERANCE
        return float(np.ceil(low / grain) * grain if grain else low) if np.isfinite(low) else 0.0

    def lighten(self, goal: str, stations: int, rival: Genes, nodes: int, rng: Generator) -> Built:
        """At most one plan, on at most this many stations, whose `goal` is less than its rival's."""
        (times, grain), found = self._times_for(goal), rival[:0]
        best = goal_values(self._layout, goal, rival).min(initial=np.inf)
        low = self.least_load(goal)
        if not low:
            return Built(found, -np.inf)
        widths, stride, ample = _Widths(nodes, times.size * stations), 0.1, _ample(times)
        while best > low * (1 + TOLERANCE) and (width := widths.next()):
            aim = min(low * (1 + 3 * stride), ample) if np.isinf(best) else best - stride * (best - low)
            is_last = aim == ample
            aim = min(aim, best * (1 - TOLERANCE / 2))
            aim = max(np.floor(aim / grain * (1 + TOLERANCE / 10)) * grain, low) if grain else aim
            is_last |= aim + grain >= best * (1 - TOLERANCE)
            plan, is_impossible, spent = self._search(times, aim, stations, width, rng)
            value = goal_values(self._layout, goal, plan).min(initial=np.inf)
            widths.spend(spent, widen=is_last and value >= best)
            if is_impossible and self.is_exact(goal):
                low = max(low, aim + grain)
            if value < best:
                found, best, stride = plan, value, stride if np.isfinite(best) else 0.1
            else:
                stride = 3 * stride if np.isinf(best) else stride / 3 * (stride > 0.002)
            if (is_impossible and is_last) or breaks_rules(self._layout, plan):
                break
        return Built(found, low if stations == self._line.stations else -np.inf)

    def count_down(self, goal: str, stations: int, rival: Genes, nodes: int, rng: Generator) -> Built:
        """At most one plan, with fewer stations or operators than its rival."""
        line, times, found = self._line, self._times_for(goal)[0], rival[:0]
        best = int(goal_values(self._layout, goal, rival).min(initial=stations + 1))
        widths = _Widths(nodes, times.size * int(line.usual_stations))
        limit = min(line.mixed_limit if self._by_mix(goal) else line.load_limit, line.sure_limit)
        limit = with_margin(limit) if np.isfinite(limit) else _ample(times)
        while best > 1 and (width := widths.next()):
            plan, is_impossible, spent = self._search(times, limit, best - 1, width, rng)
            widths.spend(spent, widen=not len(plan))
            if is_impossible:
                return Built(found, best if self.is_exact(goal) and np.isinf(line.sure_limit) else -np.inf)
            if len(plan):
                found, best = plan, int(self._layout.counts(plan)[0])
            if breaks_rules(self._layout, plan):
                break
        return Built(found, -np.inf)

    def _search(self, times: Floats, cycle: float, stations: int, width: int, rng: Generator) -> _Outcome:
        line, layout, items = self._line, self._layout, times.shape[1]
        if self._has_like_stations:
            stations = int(min(stations, len(times), items, line.operator_limit))
        times = times / (cycle * (1 + 1e-12))
        times[times > 1] = np.inf
        # With spare workers the choice among them needs their true worth. Without, even prices do better.
        worth = _worth(times, stations, 30)[0] ** (1.0 if len(times) > stations else rng.uniform(0, 0.5))
        rank = np.argsort(-worth, kind="stable")
        people, worth = np.append(self._people[rank], NOBODY), np.append(worth[rank] / worth.mean(), 0.0)
        times = np.pad(np.minimum(times[rank], NEVER), [(0, 1), (0, 0)], constant_values=NEVER)
        costs = np.where(times < NEVER, worth[:, None] * times ** rng.uniform(*TUNING.worker_powers), NEVER)

        backwards = self._is_narrower_at_the_end == (rng.random() < TUNING.narrow_end_share)
        end, turn = self._ends[backwards], np.arange(stations)[:: -1 if backwards else 1]
        may_stand = line.workers.may_stand[people][:, turn].T
        may_stand[:, NOBODY] = not self._has_like_stations
        uses, limits = self._measures
        problem = Problem(
            argument(times, float),
            argument(costs.T, float),
            end.tail * max(0.0, rng.uniform(*TUNING.worker_urgencies)) * stations / items,
            worth,
            rng.uniform(*TUNING.worker_doubts),
            rng.uniform(*TUNING.worker_crowdings),
            end.before,
            decode_orders(times / (costs.min(axis=0) + TOLERANCE), end.after),
            argument(self._allowed[turn], bool),
            argument(may_stand, bool),
            uses,
            argument(limits[turn], float),
            np.append(rng.integers(2**63, size=items + len(times) - 1), 0),
        )
        level, posts = np.empty(items, np.int64), np.full(stations, NOBODY)
        is_found, is_complete, ticks = search(problem, min(width, _MOST_STATES // stations), level, posts)
        nodes = (ticks + 200 * times.size) // _TICKS_PER_NODE + 4000
        if not is_found:
            return _Outcome(np.empty((0, layout.width), np.int16), is_complete, nodes)
        if self._has_like_stations and backwards:
            turn -= turn[level.max()]
        worker, station = np.full((1, line.workers.places), NOBODY), turn[level[self._item]][None, None]
        worker[0, turn[: level.max() + 1]] = people[posts[: level.max() + 1]]
        plan = layout.assign(station, side=0 * station, worker=worker)
        return _Outcome(closed_up(layout, plan), False, nodes)

    def _by_mix(self, goal: str) -> bool:
        return goal == "cycle_time" or (goal != "peak_load" and self._line.by_mix)

    def _times_for(self, goal: str) -> tuple[Floats, float]:
        """`(workers, items)`, infinite where they cannot; and what all are multiples of, or 0."""
        line, workers, by_mix = self._line, self._line.workers, self._by_mix(goal)
        if by_mix not in self._times:
            longest = workers.factor * line.times.max(axis=0) + workers.own * line.times.any(axis=0)
            times = (line.mixed_by_worker if by_mix else longest)[self._people]
            grid = whole_numbers([times * line.units], times.sum() * line.units)
            grain = np.gcd.reduce(grid.times, axis=None) / grid.scale / line.units
            grain *= grid.is_exact and not line.has_setups
            times = np.where(workers.able[self._people], times, np.inf)
            self._times[by_mix] = self._summed(times), float(grain * (by_mix or line.models == 1))
        return self._times[by_mix]

    def _summed(self, by_task: Floats) -> Floats:
        """`(rows, items)`"""
        order = self._item.argsort(kind="stable")
        return np.add.reduceat(by_task[:, order], np.unique(self._item[order], return_index=True)[1], axis=1)

    @cached_property
    def _allowed(self) -> Flags:
        """`(stations, items)`"""
        return self._summed(1.0 * ~self._line.allowed.T) == 0

    @cached_property
    def _measures(self) -> tuple[Floats, Floats]:
        """As `Problem.uses` and `limits`. Tasks that are kept apart each use 1 of a limit of 1."""
        line, resources = self._line, self._line.resources
        limited = np.isfinite(resources.limits).any(axis=1)
        groups = [np.isin(line.task_names, names) for names in line.instance.apart]
        uses = self._summed(np.vstack([resources.uses[limited], *groups]))
        limits = np.vstack([resources.limits[limited], np.ones((len(groups), line.stations))])
        return argument(uses.T, float), with_margin(limits.T)

    @cached_property
    def _has_like_stations(self) -> bool:
        tables = (self._allowed, self._measures[1], self._line.workers.may_stand.T)
        return all((table == table[0]).all() for table in tables)

    @cached_property
    def _ends(self) -> list[_End]:
        """From the line's start, and from its end."""
        before = predecessors_of_items(self._line, self._item[None])
        after, ancestors = successors_of(before), ancestors_of(before)
        work = np.sort(self._times_for("cycle_time")[0], axis=0)[:3]
        work = np.where(np.isfinite(work), work, 0.0).sum(axis=0)
        work /= work.sum() or 1.0
        tails = [(table * work).sum(axis=1) for table in (ancestors.T, ancestors)]
        return [
            _End(make_lists(before), make_lists(after), tails[0]),
            _End(make_lists(after), make_lists(before), tails[1]),
        ]

    @cached_property
    def _is_narrower_at_the_end(self) -> bool:
        """Whether fewer items can be at the last station than at the first. A beam errs least on few."""
        share = 1 / min(len(self._people), self._line.usual_stations)
        at_last, at_first = ((end.tail < share).sum() for end in self._ends)
        return bool(at_last < at_first)


class _Widths:
    """The widths of one call's beams. They double after a failure, as far as the nodes allow."""

    def __init__(self, nodes: int, cells: int) -> None:
        self._nodes, self._share = nodes, nodes / TUNING.worker_runs
        self._width, self._per_width = 8, cells / _TICKS_PER_NODE
        self._last = 0

    def next(self) -> int:
        """0 once the nodes are spent."""
        affordable = min(self._share, 1.2 * self._nodes) / self._per_width
        if self._last and (self._nodes <= 0 or affordable < self._last / 2):
            return 0
        self._last = int(max(1, min(self._width, affordable)))
        return self._last

    def spend(self, nodes: int, widen: bool) -> None:
        self._nodes, self._per_width = self._nodes - nodes, nodes / self._last
        self._width = self._last * (3 if widen else 1)


def _ample(times: Floats) -> float:
    """A cycle that limits nobody."""
    return 2 * float(np.where(np.isfinite(times), times, 0.0).max(axis=0).sum()) or 1.0


def _worth(times: Floats, stations: int, rounds: int = 200) -> tuple[Floats, float]:
    """`(workers,)`: prices of their time under which all are about as busy; and a bound on the cycle.

    If each task goes to whoever is cheapest, the work costs no more than in any plan. That plan pays for one
    cycle of each of its workers at most. This holds for any prices, so they are only sought roughly.
    """
    worth, tasks = np.ones(len(times)), np.arange(times.shape[1])
    best = worth, 0.0
    for turn in range(int(np.clip(_PRICING_CELLS // times.size, 1, rounds))):
        cheapest = (worth[:, None] * times).argmin(axis=0)
        load = np.bincount(cheapest, times[cheapest, tasks], len(times))
        cycle = float((load * worth).sum() / np.sort(worth)[-stations:].sum())
        if cycle > best[1]:
            best = worth, cycle
        if not 0 < cycle < np.inf:
            break
        worth = worth * np.exp(np.clip(load / load.mean() - 1, -1, 1) * 0.5 / (1 + turn / 4))
    return best
