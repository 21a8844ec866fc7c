"""The quantities a walk keeps up to date. Every compiled objective is a weighted sum of them.

Those that are part of the walk lie in three groups of lanes, so that a group can be saved or priced in one
operation. After them come the line's `sequence_terms`, as many as it has.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_

import numpy as np

from evaluation.arrays import Flags, Floats
from evaluation.objectives import Depends
from evaluation.paced.line import PacedLine
from evaluation.arrays import LANES, padded

STATION_TERMS = 0
"""Sums over stations of something that depends on that station's loads alone."""
DEVIATION, IMBALANCE, CAPACITY, LOAD_EXCESS, FLOOR, ENTRY_LAG = range(STATION_TERMS, STATION_TERMS + 6)

BALANCE_TERMS = LANES
"""What depends on the balance as a whole. Setups make the mean load, and so all deviation, move."""
CYCLE, CYCLE_GUIDE, PEAK, PEAK_GUIDE, SMOOTHNESS, MOVING_DEVIATION, MOVED, BROKEN = range(LANES, 2 * LANES)

FLOW_TERMS = 2 * LANES
"""What depends on the sequence. The first five are sums over stations."""
OVERLOAD, CARRY, BUSY, RISK, LATE, CHANGEOVER, RATE, STATIONS = range(2 * LANES, 3 * LANES)

TERMS = 3 * LANES

VIOLATIONS = (LOAD_EXCESS, LATE, BROKEN)
"""The terms that a feasible plan has none of. A walk may run them up for a while, at a price."""

_GUIDE = 0.5
"""A maximum is flat under most moves, so walks also feel how far the other stations stick out."""


def depends(line: PacedLine, needs: Flags) -> Depends:
    """The parts of a plan that can change the walk's own terms, of which `needs` `(TERMS,)` are kept."""
    both, timed = Depends.BALANCE | Depends.SEQUENCE, line.changeover_time is not None
    parts = dict.fromkeys(range(FLOW_TERMS), Depends.BALANCE) | {
        **dict.fromkeys((OVERLOAD, CARRY, RISK), both),
        **dict.fromkeys((BUSY, LATE), both if timed else Depends.BALANCE),
        **dict.fromkeys((CHANGEOVER, RATE), Depends.SEQUENCE),
        STATIONS: Depends(0),
    }
    return reduce(or_, (parts[term] for term in np.flatnonzero(needs).tolist()), Depends(0))


def objective_terms(line: PacedLine, linked: Sequence[str] = ()) -> Floats | None:
    """`(objectives, terms)`, or None if some objective has no kernel. `linked` names the sequence terms."""
    cost = line.instance.utility_cost
    sums: dict[str, dict[int, float]] = {
        "overload": {OVERLOAD: 1},
        "utility_work": {OVERLOAD: 1, CARRY: 1},
        # An operator's time is either work done or idle, and the cycle ends late by the carry.
        "idle_time": {OVERLOAD: 1, CARRY: 1, BUSY: -1, STATIONS: line.units * line.launch_interval}
        | {ENTRY_LAG: -1 if len(line.day.previous) else 0},
        "changeover": {CHANGEOVER: 1},
        "stoppage_risk": {RISK: 1},
        "rate_variation": {RATE: 1},
        "cycle_time": {CYCLE: 1},
        "peak_load": {PEAK: 1},
        "smoothness": {SMOOTHNESS: 1},
        "workload_deviation": {MOVING_DEVIATION if line.has_setups else DEVIATION: 1},
        "capacity_variation": {CAPACITY: 1},
        "sequence_cost": {OVERLOAD: cost, CARRY: cost, CHANGEOVER: 1},
        "imbalance_cost": {IMBALANCE: line.instance.imbalance_rate},
        "stations": {STATIONS: 1},
        "moved_tasks": {MOVED: 1},
    }
    sums |= {name: {TERMS + link: 1} for link, name in enumerate(linked)}
    table = np.zeros((len(line.instance.objectives), TERMS + padded(len(linked))))
    for row, name in enumerate(line.instance.objectives):
        if name not in sums:
            return None
        table[row, list(sums[name])] = list(sums[name].values())
    return table


def term_prices(weights: Floats, objectives: Floats) -> Floats:
    """`(walks, terms)`: what a unit of each term costs a walk, violation aside."""
    prices = (weights[:, :, None] * objectives).sum(axis=1)
    prices[:, FLOOR] = prices[:, OVERLOAD]
    prices[:, [CYCLE_GUIDE, PEAK_GUIDE]] = _GUIDE * prices[:, [CYCLE, PEAK]]
    return prices
