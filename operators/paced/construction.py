"""Building balances station by station, for the fewest stations, the shortest cycle or the lowest peak."""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats, Ints
from evaluation.paced.line import PacedLine
from operators.paced.layout import Layout
from operators.paced.sizing import GOALS, Sizing, sizing_for
from operators.population import Genes, Population
from operators.space import Built

FIRST_NODES = 500_000
MOST_NODES = 24_000_000
"""One call's budget doubles from the first to the most, when packing is the whole problem."""
SHARED_NODES = 150_000
"""The mean budget of a call, when packing only helps."""
SETUP_QUANTILES = (0.1, 0.25, 0.5, 1.0)
"""Allowances for the setup before each task. The last is never exceeded, so it keeps to a takt."""


def construct(line: PacedLine, layout: Layout, front: Population, attempt: int, rng: Generator) -> Built:
    """Plans that aim to beat `front`, and the bound proven on the way. Effort is counted in nodes."""
    objectives = line.instance.objectives
    feasible = front[front.violation == 0]
    goals = [goal for goal in GOALS if goal in objectives]
    if (attempt == 0 or not len(feasible)) and (not goals or (line.is_open and "stations" not in goals)):
        goals.insert(0, "stations" if line.is_open else "cycle_time")
    genes, bound = [np.empty((0, layout.width), np.int16)], -np.inf
    if not line.tasks:
        return Built(genes[0], bound)

    for goal in goals:
        if line.has_setups:
            nodes = _occasional_nodes(attempt) // len(goals) // len(SETUP_QUANTILES)
            for quantile in SETUP_QUANTILES if nodes else ():
                genes.append(_build(layout, sizing_for(line, goal, quantile), feasible, nodes, rng).genes)
            continue
        sizing = sizing_for(line, goal)
        alone = objectives == [goal] and not sizing.restricted
        nodes = _occasional_nodes(attempt) // len(goals)
        if alone and not _limits_differ(line):
            nodes = min(FIRST_NODES << min(attempt, 30), MOST_NODES)
        if nodes:
            built = _build(layout, sizing, feasible, nodes, rng)
            genes.append(built.genes)
            bound = built.bound if alone else bound
    return Built(np.concatenate(genes), bound)


def _occasional_nodes(attempt: int) -> int:
    """Nodes are saved up for attempts 1, 2, 4, 8 and so on, as one wide search beats many narrow ones."""
    if attempt & (attempt - 1):
        return 0
    return min(SHARED_NODES * max(2, attempt // 2), MOST_NODES // 4)


def _limits_differ(line: PacedLine) -> bool:
    """Whether available times constrain a plan in ways that packing, with one capacity, cannot see."""
    available = line.available_time
    return bool(np.isfinite(available).any() and (line.changeover_time is not None or np.ptp(available) != 0))


def _build(layout: Layout, sizing: Sizing, feasible: Population, nodes: int, rng: Generator) -> Built:
    """At most one plan: the known plan that is best for the goal, packed better."""
    line = layout.line
    stations, rival = _choose_rival(layout, sizing.goal, feasible, rng)
    known = layout.split(rival)
    is_packing = len(rival) and not line.has_setups and not sizing.restricted
    questions = sizing.questions(stations)
    starts: list[Ints | None] = [None] * len(questions)
    for number, part in enumerate(sizing.parts if is_packing else ()):
        start = starts[number] = np.empty(len(part.tasks.sizes), np.int64)
        start[part.item] = known.station[0, part.balances]
    values = [
        each.bound if start is None else each.value(start)
        for each, start in zip(questions, starts, strict=True)
    ]

    # The worst part decides the value, so no other needs to end below it.
    station = np.empty((line.balances, line.tasks), np.int64)
    bound = reached = max(question.bound for question in questions)
    improved, floor = False, nodes // (4 * len(questions))
    for number in np.argsort(values)[::-1]:
        part, question = sizing.parts[number], questions[number]
        share = nodes if len(questions) == 1 else max(nodes // 2, floor)
        answer = question.answer(starts[number], reached, share, rng)
        bound, nodes = max(bound, answer.bound), nodes - answer.nodes
        if answer.stations is None:
            return Built(rival[:0], bound * sizing.unit)
        improved |= answer.stations is not starts[number]
        reached = max(reached, question.value(answer.stations))
        station[part.balances] = answer.stations[part.item]
    if not improved:
        return Built(rival[:0], bound * sizing.unit)
    within = 0.0 if line.task_setup is None else _short_setup_keys(line, line.task_setup, station)
    genes = layout.assign(station[None], known.sequence if len(rival) else None, within)
    return Built(genes, bound * sizing.unit)


def _choose_rival(layout: Layout, goal: str, feasible: Population, rng: Generator) -> tuple[int, Genes]:
    """How many stations to use, and the plan (or none) that is best for the goal on so many.

    On an open line, further stations shorten the cycle, so a trade-off takes the length of one of its plans.
    """
    line, objectives = layout.line, layout.line.instance.objectives
    stations = line.stations
    if not len(feasible) or goal not in objectives:
        return stations, feasible.genes[:0]
    if line.is_open and goal != "stations" and len(objectives) > 1:
        lengths = layout.split(feasible.genes).station.max(axis=(1, 2)) + 1
        stations = min(stations, int(rng.choice(lengths)) + int(rng.integers(2)))
        feasible = feasible[lengths <= stations]
    return stations, feasible.genes[[np.argmin(feasible.values[:, objectives.index(goal)])]]


def _short_setup_keys(line: PacedLine, setup: Floats, station: Ints) -> Floats:
    """Keys `(balances, tasks)` that follow each task with the free one of least setup at its station."""
    keys = np.zeros(station.shape)
    for balance, station_of in enumerate(station):
        for number in np.unique(station_of):
            waiting, last = set(np.flatnonzero(station_of == number).tolist()), None
            for position in range(len(waiting)):
                free = sorted(task for task in waiting if waiting.isdisjoint(line.predecessors[task]))
                task = free[0 if last is None else np.argmin(setup[last, free])]
                keys[balance, task] = position / line.tasks
                waiting.remove(task)
                last = task if not line.per_model or line.times[balance, task] > 0 else last
    return keys
