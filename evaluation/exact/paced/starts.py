"""A plain plan for CP-SAT to start from, so that it has one to show on a line it cannot prove."""

import numpy as np

from evaluation.arrays import Ints, excess
from evaluation.paced import PacedLine
from evaluation.paced.operation import PacedPlans
from evaluation.precedence import topological_order
from evaluation.sequences import even_sequence


def plain_plan(line: PacedLine) -> PacedPlans:
    """A batch of one. It ignores setups and rules, so it may be infeasible."""
    order = np.array(topological_order(line.predecessors), int)
    station = _first_fit(line, order) if line.is_open else _equal_shares(line, order)
    listed = order[station[order].argsort(kind="stable")]
    return PacedPlans(
        even_sequence(line.demand)[None],
        *(np.tile(each, (1, line.balances, 1)) for each in (listed, station)),
    )


def _first_fit(line: PacedLine, order: Ints) -> Ints:
    loads = np.zeros((line.stations, line.models))
    station = np.zeros(line.tasks, dtype=int)
    for task in order:
        earliest = station[line.predecessors[task]].max(initial=0)
        with_task = loads[earliest:] + line.times[:, task]
        past = excess(with_task, line.load_limit).any(axis=1)
        past |= excess(with_task @ line.demand / line.units, line.mixed_limit) > 0
        station[task] = earliest + past.argmin()
        loads[station[task]] += line.times[:, task]
    return station


def _equal_shares(line: PacedLine, order: Ints) -> Ints:
    work = (line.demand @ line.times)[order]
    middle = (work.cumsum() - work / 2) / (work.sum() or 1)
    return np.minimum(middle * line.stations, line.stations - 1).astype(int)[order.argsort()]
