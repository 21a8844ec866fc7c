"""Random ways of searching. No one way suits every graph, and a restart in a new way is cheap."""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from operators.packing.beam import NARROWER, Style
from operators.packing.bounds import Limits
from operators.packing.tasks import BACK, FRONT, Tasks

ENDS = (FRONT, BACK, NARROWER, NARROWER, NARROWER)
LOADS = (8, 20, 50)
HORIZONS = (1.0, 1.0, 0.5)
FOR_LARGE = (0.0, 0.01, 0.04, 0.15)
FOR_URGENT = (0.0, 0.01, 0.05, 0.2)
FOR_FEW = (0.0, 0.0, 0.005, 0.02)
NOISE = (0.0003, 0.003, 0.02)


def draw_style(tasks: Tasks, limits: Limits, from_front: bool, rng: Generator) -> tuple[Floats, Style]:
    """Each task's worth `(ends, tasks)`, and a style.

    Worth is the share of a station that the task fills, so the best states have idled least. Small bonuses
    favour placing large and urgent tasks early, and saving the small ones to fill gaps later.
    """

    def pick(options: tuple[float, ...]) -> float:
        return options[rng.integers(len(options))]

    dimensions = tasks.sizes.shape[1]
    shares = tasks.sizes / limits.capacity[:dimensions]
    pressure = (shares.sum(axis=0) / max(shares.sum(axis=0).max(), 1e-300)) ** 4
    size = shares @ pressure / max(pressure.sum(), 1.0)
    urgency = tasks.work[::-1, :, 0] / max(tasks.work[:, :, 0].max(), 1)
    if tasks.u_shaped:
        urgency, from_front = np.tile(urgency.max(axis=0), (2, 1)), True
    bonus = pick(FOR_LARGE) * size + pick(FOR_URGENT) * urgency + pick(NOISE) * rng.random(len(size))
    if not tasks.allowed.all():
        bonus += pick((0.05, 0.3, 2.0)) * (1 - limits.latest / limits.stations)
    style = Style(
        ends=FRONT if from_front else int(pick(ENDS)),
        loads=int(pick(LOADS)),
        strain=pick((0.0, 0.5, 0.5)),
        horizon=pick(HORIZONS),
    )
    return size * (1 + bonus) - pick(FOR_FEW), style
