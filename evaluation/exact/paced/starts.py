"""Plans for CP-SAT to start from, so that it has one to show on a line it cannot prove."""

from contextlib import suppress

import numpy as np

from evaluation.arrays import Ints, excess
from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.operation import PacedPlans
from evaluation.paced.setups import with_setups
from evaluation.paced.workers import NOBODY
from evaluation.precedence import topological_order
from evaluation.sequences import even_sequence


def start_plans(line: PacedLine) -> list[Plan]:
    """A plain plan, and those of the instance's `start` that are feasible as they stand."""
    plans = line.write_plans(_plain_plan(line))
    for given in line.instance.start:
        with suppress(InputError):
            if line.assess(plan := given.model_dump(exclude_none=True)).feasible:
                plans += line.write_plans(line.read_plans([plan]))
    return plans


def _plain_plan(line: PacedLine) -> PacedPlans:
    """A batch of one. It ignores the rules on tasks and units, so it may be infeasible."""
    order = np.array(topological_order(line.predecessors), int)
    station = _first_fit(line, order) if line.is_open else _equal_shares(line, order)
    listed = order[station[order].argsort(kind="stable")]
    side = (line.task_sides == 1) * 1
    order, station, side = (np.tile(each, (1, line.balances, 1)) for each in (listed, station, side))
    worker = _roster(line, line.sides * station.ravel() + side.ravel())
    return PacedPlans(even_sequence(line.demand)[None], order, station, side, worker[None])


def _roster(line: PacedLine, place: Ints) -> Ints:
    """`(places,)`: workers who between them can do as many of the tasks as possible."""
    workers, roster = line.workers, np.full(line.workers.places, NOBODY)
    if workers.count:
        from scipy.optimize import linear_sum_assignment

        staffed = np.unique(place)
        unable = 1.0 * ~workers.able[:-1] @ (place[:, None] == staffed)
        who, where = linear_sum_assignment(unable + line.tasks * ~workers.may_stand[:-1, staffed])
        roster[staffed[where]] = who
    return roster


def _first_fit(line: PacedLine, order: Ints) -> Ints:
    """Each task counts with its longest setup and its own margin of safety, over its own operators."""
    times = with_setups(line.times, line.setup_tables, most=True) + line.safety * np.sqrt(line.variances)
    loads, station = np.zeros((line.stations, line.models)), np.zeros(line.tasks, dtype=int)
    for task in order:
        earliest, time = (
            station[line.predecessors[task]].max(initial=0),
            times[:, task] / line.task_crews[task],
        )
        with_task = loads[earliest:] + time
        past = excess(with_task, min(line.load_limit, line.sure_limit)).any(axis=1)
        past |= excess(with_task @ line.demand / line.units, line.mixed_limit) > 0
        station[task] = earliest + (past & loads[earliest:].any(axis=1)).argmin()
        loads[station[task]] += time
    return station


def _equal_shares(line: PacedLine, order: Ints) -> Ints:
    work = (line.demand @ line.times)[order]
    middle = (work.cumsum() - work / 2) / (work.sum() or 1)
    return np.minimum(middle * line.stations, line.stations - 1).astype(int)[order.argsort()]
