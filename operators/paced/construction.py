"""Building balances station by station, for the fewest stations, the shortest cycle or the lowest peak."""

from functools import lru_cache

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Ints
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import Operation
from operators.paced.keys import Keys
from operators.paced.layout import Layout
from operators.paced.sizing import GOALS, Sizing, sizing_for
from operators.population import Genes, Population
from operators.space import Built

FIRST_NODES = 500_000
MOST_NODES = 16_000_000
"""One call's budget doubles from the first to the most, when packing is the whole problem."""
SHARED_NODES = 200_000
"""The mean budget of a call, when packing only helps."""
LONGER_LINES = 3
"""How many station counts above the fewest get a first plan, where stations are traded for something."""


def construct(line: PacedLine, layout: Layout, front: Population, attempt: int, rng: Generator) -> Built:
    """Plans that aim to beat `front`, and the bound proven on the way. Effort is counted in nodes.

    Attempt 0 ignores `front`, so it runs every kernel that any later attempt can.
    """
    objectives = line.instance.objectives
    feasible = front[(front.violation == 0) & (attempt > 0)]
    goals = [goal for goal in GOALS if goal in objectives or (goal == "stations" and line.is_open)]
    nothing = Built(front.genes[:0], -np.inf)
    if not line.tasks or (not goals and len(feasible)):
        return nothing
    if not goals:
        if len(even := _even_plan(layout)):
            return Built(even.copy(), -np.inf)
        goals = ["cycle_time"]
    if len(objectives) == 1 and objectives[0] in GOALS:
        return _pack_alone(layout, feasible, attempt, rng)

    nodes = occasional_nodes(attempt)
    if not nodes:
        return nothing
    if line.is_open:
        return Built(_pack_lengths(layout, feasible, nodes, rng), -np.inf)
    built = [
        _build(layout, sizing_for(line, goal), line.stations, feasible, nodes // len(goals), rng)
        for goal in goals
    ]
    return Built(np.concatenate([each.genes for each in built]), -np.inf)


def _pack_alone(layout: Layout, feasible: Population, attempt: int, rng: Generator) -> Built:
    line = layout.line
    sizing = sizing_for(line, line.instance.objectives[0])
    nodes = min(FIRST_NODES << min(attempt, 30), MOST_NODES)
    if sizing.goal != "stations" and (sizing.restricted or _limits_differ(line)):
        nodes = occasional_nodes(attempt)
    if not nodes:
        return Built(feasible.genes[:0], -np.inf)
    built = _build(layout, sizing, line.stations, feasible, nodes, rng)
    return built._replace(bound=-np.inf) if sizing.restricted else built


def _pack_lengths(layout: Layout, feasible: Population, nodes: int, rng: Generator) -> Genes:
    """On an open line: the fewest stations, then even loads on as many or more.

    Local search keeps a plan's length, so this is where new lengths come from.
    """
    line, objectives = layout.line, layout.line.instance.objectives
    fewest = _build(layout, sizing_for(line, "stations"), line.stations, feasible, 2 * nodes // 3, rng).genes
    lengths = _lengths(layout, np.concatenate([fewest, feasible.genes]))
    if not len(lengths):
        return fewest
    if len(feasible):
        counts = [int(rng.integers(lengths.min(), lengths.max() + 1)), int(lengths.max()) + 1]
    else:
        counts = list(range(lengths.min(), lengths.min() + LONGER_LINES + 1))
    goals = [goal for goal in GOALS[1:] if goal in objectives] or ["cycle_time"]
    aims = [(goal, count) for goal in goals for count in counts if count <= line.stations]
    built = [
        _build(layout, sizing_for(line, goal), count, feasible, nodes // (3 * len(aims)), rng).genes
        for goal, count in aims
    ]
    return np.concatenate([fewest, *built])


@lru_cache(maxsize=4)
def _even_plan(layout: Layout) -> Genes:
    """The plan that cuts the work evenly, if it is feasible: that saves compiling the beam search."""
    keys = Keys(layout)
    genes = keys.decode(np.full((1, len(keys.levels)), 0.5))
    return genes[layout.line.score(layout.split(genes), [])[1] == 0]


def occasional_nodes(attempt: int) -> int:
    """Nodes are saved up for attempts 1, 2, 4, 8 and so on, as one wide search beats many narrow ones."""
    if attempt & (attempt - 1):
        return 0
    return min(SHARED_NODES * max(2, attempt // 2), MOST_NODES)


def _limits_differ(line: PacedLine) -> bool:
    """Whether available times constrain a plan in ways that packing, with one capacity, cannot see."""
    available = line.available_time
    return bool(np.isfinite(available).any() and (line.changeover_time is not None or np.ptp(available) != 0))


def _lengths(layout: Layout, genes: Genes) -> Ints:
    return layout.split(genes).station.max(axis=(1, 2)) + 1


def _build(
    layout: Layout, sizing: Sizing, stations: int, feasible: Population, nodes: int, rng: Generator
) -> Built:
    """At most one plan, on at most `stations` stations: the one that is best for the goal, packed better."""
    line = layout.line
    rival = _best_for(layout, sizing.goal, stations, feasible)
    known = layout.split(rival)
    questions = sizing.questions(stations)
    to_beat: list[int | None] = [None] * len(questions)
    station, within = np.zeros((line.balances, line.tasks), np.int64), np.zeros((line.balances, line.tasks))
    if len(rival):
        to_beat = [*sizing.values(Operation(line, known))]
        station[:], within[:] = known.station[0], layout.order_keys(known.order)[0]
    values = [each.bound if value is None else value for each, value in zip(questions, to_beat, strict=True)]

    # The worst part decides the value, so no other needs to end below it.
    bound = reached = max(question.bound for question in questions)
    improved, floor = False, nodes // (4 * len(questions))
    for number in np.argsort(values, kind="stable")[::-1]:
        part, question = sizing.parts[number], questions[number]
        share = nodes if len(questions) == 1 else max(nodes // 2, floor)
        answer = question.answer(to_beat[number], reached, share, rng)
        bound, nodes = max(bound, answer.bound), nodes - answer.nodes
        if answer.value is None:
            return Built(rival[:0], bound * sizing.unit)
        reached = max(reached, answer.value)
        if (packing := answer.packing) is not None:
            improved = True
            station[part.balances] = packing.stations[part.item]
            if packing.places is not None:
                within[part.balances] = packing.places / line.tasks
    if not improved:
        return Built(rival[:0], bound * sizing.unit)
    genes = layout.assign(station[None], known.sequence if len(rival) else None, within)
    return Built(genes, bound * sizing.unit)


def _best_for(layout: Layout, goal: str, stations: int, feasible: Population) -> Genes:
    """The plan to beat. There is none when a goal that is no objective only serves to even out loads."""
    objectives = layout.line.instance.objectives
    lengths = _lengths(layout, feasible.genes)
    if goal != "stations" and goal not in objectives:
        return feasible.genes[:0]
    values = lengths if goal == "stations" else feasible.values[:, objectives.index(goal)]
    rows = np.flatnonzero(lengths <= stations)
    return feasible.genes[rows[np.argsort(values[rows], kind="stable")[:1]]]
