"""The objectives of a two-sided line. Each scores a whole batch, giving `(plans,)`.

Declaring a function here, or putting it into `OBJECTIVES`, is enough to make it searchable.
"""

import numpy as np

from evaluation.arrays import Floats, without_noise
from evaluation.objectives import Depends, Need, Objectives
from evaluation.two_sided.operation import Operation
from evaluation.two_sided.tables import COSTS

OBJECTIVES = Objectives()


@OBJECTIVES.declare(
    "cost of work that operators cannot finish", unit="cost", depends=Depends.SEQUENCE | Depends.POSITIONS
)
def utility_cost(run: Operation) -> Floats:
    """Unfinished work at each station's cost, plus where each pair is left after the last unit."""
    times = (run.unfinished.sum(axis=0).sum(axis=1), run.start[-1])
    unfinished, left = (without_noise(each, run.line.launch_interval) for each in times)
    return (unfinished * run.line.utility_cost + left).sum(axis=1)


@OBJECTIVES.declare("cost of operators' waiting", unit="cost", depends=Depends.SEQUENCE | Depends.POSITIONS)
def idle_cost(run: Operation) -> Floats:
    """Both sides' waits, at each station's cost."""
    idle = without_noise(run.idle.sum(axis=0).sum(axis=1), run.line.launch_interval)
    return (idle * run.line.idle_cost).sum(axis=1)


@OBJECTIVES.declare("cost of defects, the same for every sequence", unit="cost", depends=Depends(0))
def error_cost(run: Operation) -> Floats:
    """The line's expected cost of defects, which no sequence changes."""
    return np.full(run.count, run.line.error_cost)


@OBJECTIVES.declare(
    "cost of early and late orders", unit="cost", depends=Depends.SEQUENCE | Depends.POSITIONS
)
def due_date_cost(run: Operation) -> Floats:
    """Each order's time early or late, at its customer's cost for that."""
    late = without_noise(run.completion - run.line.due, run.completion)
    return np.maximum(late * run.line.tardiness_cost, -late * run.line.earliness_cost).sum(axis=1)


@OBJECTIVES.declare(
    "the four costs, weighted",
    unit="cost",
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    needs=Need("weights", lambda line: bool(line.instance.weights)),
)
def weighted_cost(run: Operation) -> Floats:
    """The other four, by the instance's `weights`."""
    return np.sum([run.line.weights[at] * OBJECTIVES[name](run) for at, name in enumerate(COSTS)], axis=0)
