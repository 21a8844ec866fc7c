"""Depth-first search over launch sequences, compiled. It can be left and taken up again at any node.

A branch launches one more unit of an item, which is a model that some customer has ordered.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.exact.pruning import covering
from evaluation.exact.two_sided.bounds import RemainingBounds
from evaluation.jit import inline, kernel


class Problem(NamedTuple):
    """The line as the kernel reads it. An item is one customer's order of one model."""

    unit_time: Floats
    """`(units, models, sides, stations)`"""
    window: Floats
    launch_interval: float
    utility_cost: Floats
    idle_cost: Floats
    accumulated: bool
    passage: float
    """The sum of all windows."""
    due: Floats
    earliness_cost: Floats
    tardiness_cost: Floats
    model: Ints
    customer: Ints
    """`(items,)`, like `model`."""
    utility_weight: Floats
    idle_weight: Floats
    due_weight: Floats
    """`(objectives,)`, like the other weights."""


class Tree(NamedTuple):
    """The path from the root, and every branch off it. The first axis is the number of units launched."""

    left: Ints
    """`(items,)`: units still to launch."""
    path: Ints
    mix: Ints
    start: Floats
    cost: Floats
    """`(units + 1, objectives)`: all but the due dates."""
    completion: Floats
    """`(units + 1, customers)`: from the units launched so far."""
    next_start: Floats
    next_cost: Floats
    next_completion: Floats
    """`(units, items, ...)`, like the two above: what the branch makes of them."""
    bound: Floats
    """`(units, items, objectives)`: no sequence down that branch costs less. Exact for the last unit."""
    open: Flags
    soonest: Floats
    latest: Floats
    waiting: Ints
    point: Floats
    """Scratch, like the three above."""


@kernel
def explore(
    problem: Problem,
    remaining: RemainingBounds,
    tree: Tree,
    depth: int,
    known: Floats,
    found: Ints,
    nodes: int,
) -> tuple[int, int]:
    """Go on from `depth`, whose branches are not yet made, until `found` is full or `nodes` are expanded.

    `known` holds the front's values and then a spare row for each row of `found`.
    Returns the depth to go on from, or -1 at the end, and how many sequences were found.
    """
    last, count, hint = len(tree.path) - 1, 0, 0
    first_spare = len(known) - len(found)
    for _ in range(nodes):
        if count == len(found):
            break
        _branch(problem, remaining, tree, depth)
        while True:
            item = _most_promising(tree, depth)
            if item < 0:
                depth -= 1
                if depth < 0:
                    return -1, count
                tree.left[tree.path[depth]] += 1
                continue
            tree.open[depth, item] = False
            for objective in range(len(tree.point)):
                tree.point[objective] = tree.bound[depth, item, objective]
            row = covering(known, first_spare + count, tree.point, hint)
            if row >= 0:
                hint = row
                continue
            tree.path[depth] = item
            if depth < last:
                break
            for objective in range(len(tree.point)):
                known[first_spare + count, objective] = tree.point[objective]
            for unit in range(last + 1):
                found[count, unit] = tree.path[unit]
            count += 1
        _descend(problem, remaining, tree, depth, item)
        depth += 1
    return depth, count


@inline
def _most_promising(tree: Tree, depth: int) -> int:
    best, least = -1, np.inf
    for item in range(len(tree.left)):
        if tree.open[depth, item]:
            total = 0.0
            for objective in range(len(tree.point)):
                total += tree.bound[depth, item, objective]
            if best < 0 or total < least:
                best, least = item, total
    return best


@inline
def _descend(problem: Problem, remaining: RemainingBounds, tree: Tree, depth: int, item: int) -> None:
    tree.left[item] -= 1
    tree.mix[depth + 1] = tree.mix[depth] + remaining.stride[problem.model[item]]
    for station in range(len(problem.window)):
        tree.start[depth + 1, station] = tree.next_start[depth, item, station]
    for objective in range(len(tree.point)):
        tree.cost[depth + 1, objective] = tree.next_cost[depth, item, objective]
    for customer in range(len(problem.due)):
        tree.completion[depth + 1, customer] = tree.completion[depth, customer]
    tree.completion[depth + 1, problem.customer[item]] = tree.next_completion[depth, item]


@inline
def _branch(problem: Problem, remaining: RemainingBounds, tree: Tree, depth: int) -> None:
    for item in range(len(tree.left)):
        tree.open[depth, item] = tree.left[item] > 0
        if tree.left[item] == 0:
            continue
        _launch(problem, tree, depth, item)
        mix = tree.mix[depth] + remaining.stride[problem.model[item]]
        due_cost = _least_due_cost(problem, remaining, tree, depth, item, mix)
        final = 0.0
        for station in range(len(problem.window)):
            final += tree.next_start[depth, item, station]
        for objective in range(len(tree.point)):
            is_last = depth == len(tree.path) - 1
            rest = final * problem.utility_weight[objective] if is_last else remaining.rest[mix, objective]
            tree.bound[depth, item, objective] = (
                tree.next_cost[depth, item, objective] + rest + problem.due_weight[objective] * due_cost
            )


@inline
def _launch(problem: Problem, tree: Tree, depth: int, item: int) -> None:
    model, interval = problem.model[item], problem.launch_interval
    utility = idle = span = 0.0
    for station in range(len(problem.window)):
        start, window, slower = tree.start[depth, station], problem.window[station], 0.0
        for side in range(2):
            time = problem.unit_time[depth, model, side, station]
            wait = max(0.0, interval - min(start + time, window))
            utility += problem.utility_cost[station] * max(0.0, start + time - window)
            idle += problem.idle_cost[station] * wait
            span += wait
            slower = max(slower, time)
        span += slower
        tree.next_start[depth, item, station] = max(0.0, min(start + slower, window) - interval)
    for objective in range(len(tree.point)):
        added = problem.utility_weight[objective] * utility + problem.idle_weight[objective] * idle
        tree.next_cost[depth, item, objective] = tree.cost[depth, objective] + added
    if problem.accumulated:
        tree.next_completion[depth, item] = tree.completion[depth, problem.customer[item]] + span
    else:
        tree.next_completion[depth, item] = depth * interval + problem.passage


@inline
def _least_due_cost(
    problem: Problem, remaining: RemainingBounds, tree: Tree, depth: int, item: int, mix: int
) -> float:
    """Each customer is charged for the completion time nearest its due date that it can still have."""
    for customer in range(len(problem.due)):
        so_far = tree.completion[depth, customer]
        if customer == problem.customer[item]:
            so_far = tree.next_completion[depth, item]
        tree.soonest[customer] = tree.latest[customer] = so_far
        tree.waiting[customer] = 0
    for other in range(len(tree.left)):
        customer, units = problem.customer[other], tree.left[other] - (other == item)
        tree.waiting[customer] += units
        tree.soonest[customer] += units * remaining.shortest[mix, problem.model[other]]
        tree.latest[customer] += units * remaining.longest[mix, problem.model[other]]
    total = 0.0
    for customer in range(len(problem.due)):
        soonest, latest = tree.soonest[customer], tree.latest[customer]
        if tree.waiting[customer] > 0 and not problem.accumulated:
            soonest = (depth + tree.waiting[customer]) * problem.launch_interval + problem.passage
            latest = (len(tree.path) - 1) * problem.launch_interval + problem.passage
        total += problem.tardiness_cost[customer] * max(0.0, soonest - problem.due[customer])
        total += problem.earliness_cost[customer] * max(0.0, problem.due[customer] - latest)
    return total
