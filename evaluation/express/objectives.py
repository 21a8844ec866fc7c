"""The objectives of parallel lines. Each scores a whole batch, giving `(plans,)`.

Declaring a function here, or putting it into `OBJECTIVES`, is enough to make it searchable.
"""

import numpy as np

from evaluation.arrays import Floats, without_noise
from evaluation.express.operation import Operation
from evaluation.objectives import Depends, Objectives

OBJECTIVES = Objectives()


@OBJECTIVES.declare(
    "the lines' longest station times, weighted by their shares", unit="time", depends=Depends.BALANCE
)
def cycle_time(run: Operation) -> Floats:
    """Each line's cycle time, times its share."""
    return (run.cycle_time * run.line.share).sum(axis=1)


@OBJECTIVES.declare("station costs, weighted by the pace of work", unit="cost", depends=Depends.BALANCE)
def operating_cost(run: Operation) -> Floats:
    """Each station's cost, times the sum of 1 / time over the tasks done there."""
    return (run.station_cost * run.haste).sum(axis=(1, 2))


@OBJECTIVES.declare("cost of stations, equipment and assistants", unit="cost", depends=Depends.BALANCE)
def resource_cost(run: Operation) -> Floats:
    """Every station's cost, with its equipment and assistant."""
    return run.station_cost.sum(axis=(1, 2))


@OBJECTIVES.declare(
    "how far the stations' loads fall short of the busiest", unit="time", depends=Depends.BALANCE
)
def smoothness(run: Operation) -> Floats:
    """The root of the summed squares of each model's slack at each station."""
    slack = (run.cycle_time[..., None] - run.station_time) * run.line.exists
    return without_noise(np.sqrt((slack**2).sum(axis=0).sum(axis=(1, 2))), run.cycle_time.max(axis=1))
