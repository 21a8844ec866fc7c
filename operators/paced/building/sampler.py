"""Balances from the sampling beam, for lines that do not come down to packing. It proves nothing."""

from functools import cached_property
from itertools import cycle
from typing import Any

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.jit import argument
from evaluation.objectives import Depends
from evaluation.paced.line import PacedLine
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.setups import with_setups
from evaluation.paced.terms.term import Rule
from operators.orders import successors_of
from operators.paced.building import bounds
from operators.paced.building.beam import Graph, search
from operators.paced.building.tables import Caps, caps_for, tables_for
from operators.paced.layout import Layout
from operators.paced.lengths import closed_up
from operators.paced.tuning import TUNING
from operators.population import Genes

_GROWTH = 2
"""Each failure multiplies the next search's nodes by this."""
_SAMPLING = 3
"""A node of the packing search takes about as long as this many of sampling."""


def goal_values(layout: Layout, goal: str, genes: Genes) -> Floats:
    """`(plans,)`. The goal `takt` also evens out loads on a line that has a takt."""
    if not len(genes):
        return np.empty(0)
    run = layout.line.operate(layout.split(genes))
    return (run.need / run.crew).max(axis=1) if goal == "takt" else OBJECTIVES[goal](run)


def breaks_rules(layout: Layout, genes: Genes, rules: list[Rule] | None = None) -> bool:
    """Whether any of the plans breaks one of these rules; by default, of those on the balance."""
    if not len(genes):
        return False
    if rules is None:
        rules = [rule for rule in layout.line.rules if Depends.BALANCE in rule.depends]
    run = layout.line.operate(layout.split(genes))
    return any(rule.amount(run).any() for rule in rules)


class Sampler:
    """Its effort is counted in nodes of the packing search."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._line = layout, layout.line
        self._operators = layout.line.instance.max_operators or 10**6

    @cached_property
    def fewest(self) -> tuple[int, int]:
        """Lower bounds on the stations and on the operators."""
        return bounds.fewest(self._line)

    def count_down(self, goals: list[str], known: Genes, nodes: int, rng: Generator) -> Genes:
        """Plans with fewer stations or fewer operators than any that is `known`."""
        found, caps, nodes = known[:0], caps_for(self._line), nodes * _SAMPLING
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
        return found

    def _aims(self, goals: list[str], known: Genes) -> list[tuple[int, int]]:
        """Limits on the stations and the operators within which any plan would be a gain."""
        most = self._line.stations
        if not len(known):
            return [(most, self._operators)]
        run = self._line.operate(self._layout.split(known))
        stations, operators = run.station_count, run.operators
        aims = [(stations.min() - 1, self._operators)] if "stations" in goals else []
        if "operators" in goals:
            aims.append((most, operators.min() - 1))
        if len(goals) == 2:
            aims.append((stations.min(), operators[stations == stations.min()].min() - 1))
        return [(int(a), int(b)) for a, b in aims if a >= self.fewest[0] and b >= self.fewest[1]]

    def lighten(self, goal: str, stations: int, rival: Genes, nodes: int, rng: Generator) -> Genes:
        """At most one plan, on at most this many stations, whose `goal` is less than its rival's."""
        low, found, nodes = bounds.least_load(self._line, goal, stations), rival[:0], nodes * _SAMPLING
        best, margin = goal_values(self._layout, goal, rival).min(initial=np.inf), 0.1
        effort = nodes // TUNING.sampled_aims
        for _ in range(TUNING.sampled_aims):
            if best <= low * (1 + 1e-6) or not low or nodes < -effort:
                break
            if np.isinf(best):
                aim = low * (1 + margin)
            else:
                aim = best - (best - low) * max(rng.random() ** 2 / 2, 0.01)
            plan, spent = self._sample(
                caps_for(self._line, goal, aim), stations, self._operators, effort, rng
            )
            nodes -= spent
            if len(plan) and (value := goal_values(self._layout, goal, plan)[0]) < best:
                found, best = plan, value
            elif np.isinf(best):
                margin *= 3
            else:
                low = (low + aim) / 2
        return found

    def _sample(
        self, caps: Caps, stations: int, operators: int, nodes: int, rng: Generator
    ) -> tuple[Genes, int]:
        """A feasible plan, or none, and the nodes spent."""
        line, layout = self._line, self._layout
        backwards = int(rng.integers(len(self._graphs)))
        graph = self._graphs[backwards]
        graph = graph._replace(tables=graph.tables._replace(**self._times(caps, rng)))
        balance, spent = search(graph, caps, stations, operators, nodes, rng)
        spent += line.models * line.tasks
        if balance is None:
            return np.empty((0, layout.width), np.int16), spent
        station, side, turn = (part[None, None] for part in balance)
        if backwards:
            station = station.max() - station
        turn = np.where(backwards or line.u_shaped & (side == 1), line.tasks - 1 - turn, turn)
        plan = closed_up(layout, layout.assign(station, None, turn / line.tasks, side))
        return plan[: not breaks_rules(layout, plan)], spent + 10 * line.tasks

    def _times(self, caps: Caps, rng: Generator) -> dict[str, Any]:
        """The times for one search: with a guess at setups, and only the mix unless a cap needs more."""
        line, times = self._line, self._line.times
        if line.has_setups:
            least, most = self._with_setups
            times = least + rng.random() * (most - least)
            times = np.maximum(np.minimum(times, line.task_crews * min(caps[1:])), least)
        if np.isfinite(min(caps.each, caps.sure)) or line.two_sided:
            return {"times": argument(times.T, float)}
        mixed = argument((line.demand @ times / line.units)[:, None], float)
        return {"times": mixed, "variances": 0 * mixed, "shares": np.ones(1)}

    @cached_property
    def _with_setups(self) -> list[Floats]:
        return [with_setups(self._line.times, self._line.setup_tables, most) for most in (False, True)]

    @cached_property
    def _graphs(self) -> list[Graph]:
        """The line from its start; and from its end, where that is as good and tells something new."""
        line, outlook = self._line, _outlook(self._line)
        graphs = [Graph(tables_for(line), *(each.ravel() for each in outlook))]
        if line.allowed.all() and not line.u_shaped:
            graphs.append(Graph(tables_for(line, backwards=True), *(each[::-1].ravel() for each in outlook)))
        return graphs


def _outlook(line: PacedLine) -> list[Any]:
    """As the tables of `Graph`, each `(2, tasks)`: looking ahead, and looking back."""
    mixed, earlier, order = line.demand @ line.times / line.units, line.predecessors, line.task_order
    last = line.stations - 1 - line.allowed[:, ::-1].argmax(axis=1)
    chains, deadlines = [mixed.tolist(), mixed.tolist()], [last.tolist(), last.tolist()]
    ends = (successors_of(earlier), order[::-1]), (earlier, order)
    for chain, deadline, (links, tasks) in zip(chains, deadlines, ends, strict=True):
        for task in tasks:
            chain[task] += max(map(chain.__getitem__, links[task]), default=0.0)
            deadline[task] = min([deadline[task], *map(deadline.__getitem__, links[task])])
    following = [np.einsum(sums, line.ancestors, mixed) for sums in ("ab,a->b", "ab,b->a")]
    return [mixed + np.array(following), np.array(chains), np.array(deadlines)]
