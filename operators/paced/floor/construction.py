"""Building balances: by the packing search where a line comes down to packing, and otherwise by sampling."""

from functools import cached_property
from itertools import cycle

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.paced.floor.crews import crews_for, deciding_times
from evaluation.paced.floor.line import FloorLine
from evaluation.paced.floor.plans import legs_for
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.rules import bundles_of
from evaluation.precedence import ancestors_of, topological_order
from operators.orders import successors_of
from operators.paced.construction import FIRST_NODES, LONGER_LINES, MOST_NODES, occasional_nodes
from operators.paced.floor import bounds
from operators.paced.floor.beam import Graph, search
from operators.paced.floor.genes import FloorGenes
from operators.paced.floor.tables import Caps, caps_for, floor_for
from operators.paced.sizing import sizing_for
from operators.packing.questions import Question
from operators.population import Genes, Population
from operators.space import Built

COUNTS = ("stations", "operators")
LOADS = ("takt", "cycle_time", "peak_load")
_AIMS = 8
"""How many loads one call tries."""
_GROWTH = 2
"""Each failure multiplies the next search's nodes by this."""
_SAMPLING = 3
"""A node of the packing search takes about as long as this many of sampling."""


class Builder:
    """Effort is counted in nodes, so a seed gives the same plans on any machine."""

    def __init__(self, line: FloorLine, genes: FloorGenes) -> None:
        self._line, self._genes = line, genes
        self._objectives = line.instance.objectives
        self._operators = line.instance.max_operators or 10**6
        self._free = bool(line.allowed.all())
        """Whether any task may take any station, so that an empty station is never needed."""
        self._packed = bounds.packed_line(line)

    def bound(self, goal: str) -> float:
        """No feasible plan scores less on one of `COUNTS` or `LOADS`."""
        quick = (
            self._fewest[goal] if goal in COUNTS else bounds.least_load(self._line, goal, self._line.stations)
        )
        if (packing := self._packing(goal, self._line.stations)) is None:
            return float(quick)
        question, unit, offset = packing
        return float(max(quick, question.bound * unit + offset))

    def construct(self, front: Population, attempt: int, rng: Generator) -> Built:
        """Plans that aim to beat `front`, and the bound proven on the way."""
        line, objectives = self._line, self._objectives
        known = front.genes[(front.violation == 0) & (attempt > 0)]
        alone = set(objectives) <= set(COUNTS) or (len(objectives) == 1 and objectives[0] in LOADS)
        nodes = min(FIRST_NODES << min(attempt, 30), MOST_NODES) if alone else occasional_nodes(attempt)
        if not nodes:
            return Built(known[:0], -np.inf)
        counts = [goal for goal in COUNTS if goal in objectives]
        loads = [goal for goal in LOADS if goal in objectives]
        built = []
        if counts or (line.instance.takt and not len(known)):
            built.append(self._count_down(counts or ["operators"], known, nodes, rng))
            known = np.concatenate([known, built[0].genes])
        if loads or not (alone or (len(known) and not line.is_open)):
            goals = loads or [
                "takt" if line.instance.confidence or line.instance.finds_takt else "cycle_time"
            ]
            aims = [(goal, length) for goal in goals for length in self._lengths(known, attempt, rng)]
            built += [self._lighten(*aim, known, nodes // len(aims), rng) for aim in aims]
        bound = built[-1].bound if alone and len(objectives) == 1 else -np.inf
        return Built(np.concatenate([known[:0], *(each.genes for each in built)]), bound)

    def _lengths(self, known: Genes, attempt: int, rng: Generator) -> list[int]:
        """The numbers of stations on which to even out loads. Local search seldom makes a line longer."""
        line = self._line
        if not line.is_open or not len(known) or len(self._objectives) == 1:
            return [line.stations]
        lengths = self._values("stations", known).astype(int)
        low, high = lengths.min(), lengths.max()
        wanted = [rng.integers(low, high + 1), high + 1] if attempt else range(low, low + LONGER_LINES + 1)
        return [min(int(length), line.stations) for length in wanted] + [
            line.stations
        ] * line.instance.finds_takt

    def _count_down(self, goals: list[str], known: Genes, nodes: int, rng: Generator) -> Built:
        """Plans with fewer stations or fewer operators than any that is `known`."""
        line = self._line
        if self._packing(goals[-1], line.stations):
            return self._pack(goals[-1], line.stations, known, nodes, rng)
        found, caps, nodes = known[:0], caps_for(line), nodes * _SAMPLING
        effort, aims = nodes // 20, self._aims(goals, known)
        turns = cycle(rng.permutation(6).tolist())
        while nodes > 0 and aims:
            stations, operators = aims[next(turns) % len(aims)]
            plan, spent = self._sample(caps, stations, operators, min(effort, nodes), rng)
            nodes -= spent
            if len(plan):
                found = np.concatenate([found, plan])
                aims = self._aims(goals, np.concatenate([known, found]))
            else:
                effort *= _GROWTH
        return Built(found, -np.inf)

    def _aims(self, goals: list[str], known: Genes) -> list[tuple[int, int]]:
        """Limits on the stations and the operators within which any plan would be a gain."""
        most = self._line.stations
        if not len(known):
            return [(most, self._operators)]
        stations, operators = (self._values(goal, known).astype(int) for goal in COUNTS)
        aims = [(stations.min() - 1, self._operators)] if "stations" in goals else []
        if "operators" in goals:
            aims.append((most, operators.min() - 1))
        if len(goals) == 2:
            aims.append((stations.min(), operators[stations == stations.min()].min() - 1))
        least = self._fewest
        return [(int(a), int(b)) for a, b in aims if a >= least["stations"] and b >= least["operators"]]

    def _lighten(self, goal: str, stations: int, known: Genes, nodes: int, rng: Generator) -> Built:
        """A plan on at most this many stations whose `goal` is less than in any that is `known`."""
        if len(known):
            known = known[self._values("stations", known) <= stations]
        if self._packing(goal, stations):
            return self._pack(goal, stations, known, nodes, rng)
        low, found = bounds.least_load(self._line, goal, stations), known[:0]
        best, margin = self._values(goal, known).min() if len(known) else np.inf, 0.1
        for _ in range(_AIMS):
            if best <= low * (1 + 1e-6) or not low:
                break
            aim = (
                low * (1 + margin)
                if np.isinf(best)
                else best - (best - low) * max(rng.random() ** 2 / 2, 0.01)
            )
            caps = caps_for(self._line, goal, aim)
            plan, _ = self._sample(caps, stations, self._operators, nodes * _SAMPLING // _AIMS, rng)
            if len(plan) and (value := self._values(goal, plan)[0]) < best:
                found, best = plan, value
            elif np.isinf(best):
                margin *= 3
            else:
                low = (low + aim) / 2
        return Built(found, -np.inf)

    def _sample(
        self, caps: Caps, stations: int, operators: int, nodes: int, rng: Generator
    ) -> tuple[Genes, int]:
        """A feasible plan, or none, and the nodes spent."""
        line = self._line
        backwards = int(rng.integers(len(self._graphs)))
        balance, spent = search(self._graphs[backwards], caps, stations, operators, nodes, rng)
        if balance is None:
            return np.empty((0, self._genes.width), np.int16), spent
        station, side, turn = balance
        if backwards:
            station = station.max() - station
        turn = np.where(backwards or self._genes.u_shaped & (side == 1), line.tasks - 1 - turn, turn)
        plan = self._genes.assign(None, turn[None] / line.tasks, station[None], side[None])
        return plan[line.score(self._genes.split(plan), [])[1] == 0], spent

    def _packing(self, goal: str, stations: int) -> tuple[Question, float, float] | None:
        """The question whose value, times a unit and plus an offset, is the goal's; if packing can tell."""
        line, instance = self._line, self._line.instance
        counts_people = goal == "operators" or instance.max_operators is not None
        if (
            self._packed is None
            or (counts_people and not self._free)
            or (instance.parallel and goal in LOADS)
        ):
            return None
        spare = (
            float((crews_for(deciding_times(line), instance.takt or np.inf) - 1).sum()) * instance.parallel
        )
        asked = {"operators": "stations", "takt": "cycle_time" if line.by_mix else "peak_load"}.get(
            goal, goal
        )
        sizing = sizing_for(self._packed, asked)
        (question,) = sizing.questions(max(1, min(stations, self._operators - int(spare))))
        return question, sizing.unit, spare * (goal == "operators")

    def _pack(self, goal: str, stations: int, known: Genes, nodes: int, rng: Generator) -> Built:
        line, packing = self._line, self._packing(goal, stations)
        assert packing and self._packed
        question, unit, offset = packing
        to_beat = round((self._values(goal, known).min() - offset) / unit) if len(known) else None
        answer = question.answer(to_beat, question.bound, nodes, rng)
        if answer.packing is None:
            return Built(known[:0], answer.bound * unit + offset)
        station = answer.packing.stations[np.unique(bundles_of(self._packed), return_inverse=True)[1]]
        side = legs_for(line, station)
        return Built(
            self._genes.assign(None, np.zeros((1, line.tasks)), station[None], side[None]),
            answer.bound * unit + offset,
        )

    def _values(self, goal: str, genes: Genes) -> Floats:
        run = self._line.operate(self._genes.split(genes))
        if goal == "takt":
            return (run.need / run.crew).max(axis=1)
        return OBJECTIVES[goal](run)

    @cached_property
    def _fewest(self) -> dict[str, int]:
        return dict(zip(COUNTS, bounds.fewest(self._line), strict=True))

    @cached_property
    def _graphs(self) -> list[Graph]:
        """The line from its start; and from its end, where that is as good and tells something new."""
        both = self._free and not self._genes.u_shaped
        return [_graph_for(self._line, backwards) for backwards in (False, True)[: 1 + both]]


def _graph_for(line: FloorLine, backwards: bool) -> Graph:
    floor, earlier = floor_for(line, backwards), line.predecessors
    mixed, ancestors, order = floor.times @ floor.shares, ancestors_of(earlier), topological_order(earlier)
    last = line.stations - 1 - line.allowed[:, ::-1].argmax(axis=1)
    chain, deadline = np.array([mixed, mixed]), np.array([last, last])
    for end, links, tasks in ((0, successors_of(earlier), order[::-1]), (1, earlier, order)):
        for task in tasks:
            chain[end, task] += chain[end, links[task]].max(initial=0.0)
            deadline[end, task] = deadline[end, links[task]].min(initial=last[task])
    following = mixed + np.array([mixed @ ancestors, ancestors @ mixed])
    ends = slice(None, None, -1 if backwards else 1)
    return Graph(floor, following[ends].ravel(), chain[ends].ravel(), deadline[ends].ravel())
