"""The objectives of parallel lines. Each scores a whole batch, giving `(plans,)`.

Adding a function to `OBJECTIVES` is enough to make it searchable.
"""

from collections.abc import Callable

import numpy as np

from evaluation.arrays import Floats
from evaluation.express.operation import Operation


def cycle_time(run: Operation) -> Floats:
    return (run.cycle_time * run.line.share).sum(axis=1)


def operating_cost(run: Operation) -> Floats:
    return (run.station_cost * run.haste).sum(axis=(1, 2))


def resource_cost(run: Operation) -> Floats:
    return run.station_cost.sum(axis=(1, 2))


def smoothness(run: Operation) -> Floats:
    slack = (run.cycle_time[..., None] - run.station_time) * run.line.exists
    return np.sqrt((slack**2).sum(axis=0).sum(axis=(1, 2)))


OBJECTIVES: dict[str, Callable[[Operation], Floats]] = {
    objective.__name__: objective for objective in (cycle_time, operating_cost, resource_cost, smoothness)
}
