"""The objectives of a two-sided line. Each scores a whole batch, giving `(plans,)`.

Adding a function to `OBJECTIVES` is enough to make it searchable.
"""

from collections.abc import Callable

import numpy as np

from evaluation.arrays import Floats
from evaluation.two_sided.operation import Operation
from evaluation.two_sided.tables import COSTS


def utility_cost(run: Operation) -> Floats:
    return (run.unfinished.sum(axis=0).sum(axis=1) * run.line.utility_cost + run.start[-1]).sum(axis=1)


def idle_cost(run: Operation) -> Floats:
    return (run.idle.sum(axis=0).sum(axis=1) * run.line.idle_cost).sum(axis=1)


def error_cost(run: Operation) -> Floats:
    return np.full(run.count, run.line.error_cost)


def due_date_cost(run: Operation) -> Floats:
    late = run.completion - run.line.due
    return np.maximum(late * run.line.tardiness_cost, -late * run.line.earliness_cost).sum(axis=1)


def weighted_cost(run: Operation) -> Floats:
    return np.sum([run.line.weights[at] * OBJECTIVES[name](run) for at, name in enumerate(COSTS)], axis=0)


OBJECTIVES: dict[str, Callable[[Operation], Floats]] = {
    objective.__name__: objective
    for objective in (utility_cost, idle_cost, error_cost, due_date_cost, weighted_cost)
}
