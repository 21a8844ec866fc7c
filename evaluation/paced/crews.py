"""How many operators a station has, and the shortest takt that a number of operators can keep."""

import numpy as np

from evaluation.arrays import TINY, TOLERANCE, Floats


def crews_for(longest: Floats, takt: Floats | float) -> Floats:
    """The operators of stations whose longest tasks take `longest`."""
    return np.maximum(np.ceil(longest / (takt * (1 + TOLERANCE))), 1.0)


def shortest_takts(need: Floats, longest: Floats, staffed: Floats, operators: float) -> Floats:
    """`(plans,)`: the least takt that every station keeps, with no more than `operators` in all.

    The arguments are `(plans, stations)`; `need` is the time that a station's operators must cover together.
    A longer takt may cost a station an operator, so the takt is raised until nothing forces it further.
    """
    takt = np.maximum(need.sum(axis=1) / np.maximum(operators, staffed.sum(axis=1)), TINY)
    while True:
        crew = crews_for(longest, takt[:, None])
        one_fewer = np.where(crew > 1, longest / np.maximum(crew - 1, 1), np.inf).min(axis=1)
        too_many = ((crew * staffed).sum(axis=1) > operators) & np.isfinite(one_fewer)
        raised = np.maximum((need / crew).max(axis=1), np.where(too_many, one_fewer, takt))
        if (raised <= takt).all():
            return takt
        takt = np.maximum(takt, raised)
