"""The operators' movement through long sequences, where numpy would spend its time going from unit to unit.

It does the sums of `Operation` in the same order, so the results are the same to the last bit.
"""

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import kernel


@kernel
def ride(
    sequences: Ints,
    previous: int,
    drifts: Floats,
    furthest: Floats,
    crews: Ints,
    two_sided: bool,
    overload: Floats,
    idle: Floats,
    carry: Floats,
) -> None:
    """Fill the last three, `(plans, places)` each. The first `previous` units of `sequences` do not count.

    `drifts` `(models, plans, places)` are loads less the interval, and `furthest` windows less it.
    """
    places = furthest.shape[1]
    stands, shared = np.zeros((places, crews.max() if places else 0)), np.zeros(places, np.int64)
    for plan in range(len(sequences)):
        lag, unfinished, waited, room, count = carry[plan], overload[plan], idle[plan], furthest[plan], 0
        for place in range(places):
            shared[count] = place
            count += crews[plan, place] > 1
        for position, model in enumerate(sequences[plan]):
            own = drifts[model, plan]
            for place in range(places if position == previous else 0):
                unfinished[place] = waited[place] = 0.0
            for place in range(places):
                drift = own[place] + lag[place]
                reached = min(drift, room[place])
                unfinished[place] += drift - reached
                waited[place] -= min(reached, 0.0)
                lag[place] = max(reached, 0.0)
            for left in range(0, places if two_sided else 0, 2):
                lag[left] = lag[left + 1] = max(lag[left], lag[left + 1])
            for place in shared[:count]:
                stands[place, position % crews[plan, place]] = lag[place]
                lag[place] = stands[place, (position + 1) % crews[plan, place]]
        for place in shared[:count]:
            lag[place] = 0.0
            for turn in range(crews[plan, place]):
                lag[place] += stands[place, turn]
                stands[place, turn] = 0.0
