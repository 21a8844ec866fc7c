"""The operators' movement through long sequences, where numpy would spend its time going from unit to unit.

It does the sums of `Operation` in the same order, so the results are the same to the last bit.
"""

from evaluation.arrays import Floats, Ints
from evaluation.jit import kernel


@kernel
def add_overload(sequences: Ints, drifts: Floats, furthest: Floats, start: Floats, overload: Floats) -> None:
    """Move `start` `(plans, stations)` through `sequences`, and add the unfinished work to `overload`.

    `drifts` `(models, plans, stations)` are loads less the launch interval, and `furthest` windows less it.
    """
    for plan in range(len(sequences)):
        lag, unfinished = start[plan], overload[plan]
        for model in sequences[plan]:
            own = drifts[model, plan]
            for station in range(len(furthest)):
                drift = own[station] + lag[station]
                reached = min(drift, furthest[station])
                unfinished[station] += drift - reached
                lag[station] = max(reached, 0.0)
