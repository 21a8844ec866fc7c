"""Every plan of a very small line with a layout, parallel operators or varying times."""

from typing import Any

import numpy as np

from evaluation.arrays import Ints, excess
from evaluation.exact.budget import check_size, too_large
from evaluation.exact.front import Front
from evaluation.exact.layouts import MAX_LAYOUTS, MAX_TASKS, all_layouts, arrangements, sequences_at
from evaluation.exact.paced.enumeration import MAX_PLANS, PacedEnumeration
from evaluation.objectives import Depends
from evaluation.paced.crews import crews_for, deciding_times
from evaluation.paced.floor.line import FloorLine
from evaluation.paced.floor.operation import FloorPlans
from evaluation.precedence import topological_order
from evaluation.sequences import even_sequence


class FloorEnumeration(PacedEnumeration):
    """Refuses on creation when there are too many plans."""

    def __init__(self, line: FloorLine, front: Front) -> None:
        self._line, self._front = line, front
        sequenced = line.instance.is_sequenced and line.depends != Depends.BALANCE
        self._sequences = arrangements(line.demand.tolist()) if sequenced else 1
        check_size(self._sequences, MAX_PLANS, "sequences to enumerate")
        check_size(line.tasks, MAX_TASKS, "tasks to enumerate")
        self._order = np.array([topological_order(line.predecessors)])
        if line.instance.layout == "two-sided":
            self._order = all_layouts(line.predecessors, 1, ordered=True, allow_empty=True).order
        self._station, self._side = _placings(line)
        self.count = self._sequences * len(self._station) * len(self._order)
        check_size(self.count, MAX_PLANS, "plans to enumerate")

    def _batch(self, numbers: Ints) -> FloorPlans:
        line = self._line
        rest, sequence = np.divmod(numbers, self._sequences)
        placing, order = np.divmod(rest, len(self._order))
        station, side, order = self._station[placing], self._side[placing], self._order[order]
        stop = (
            np.where(side, 2 * line.stations - station, station) if line.instance.layout == "u" else station
        )
        order = np.take_along_axis(
            order, np.take_along_axis(stop, order, 1).argsort(axis=1, kind="stable"), 1
        )
        sequences = np.tile(even_sequence(line.demand), (len(numbers), 1))
        if self._sequences > 1:
            distinct, place = np.unique(sequence, return_inverse=True)
            sequences = sequences_at(line.demand.tolist(), distinct)[place]
        return FloorPlans(sequences, order[:, None], station[:, None], side[:, None])


def needs_no_gaps(line: FloorLine) -> bool:
    """Whether an empty station before the last can never make a plan better."""
    instance = line.instance
    gap_may_help = instance.own_objectives or {"workload_deviation", "moved_tasks"} & {*instance.objectives}
    return bool(line.is_open and line.allowed.all() and not gap_may_help)


def _placings(line: FloorLine) -> tuple[Ints, Ints]:
    """Each task's station and side, `(placings, tasks)`, in every way that precedence and sums allow."""
    instance, gapless = line.instance, needs_no_gaps(line)
    u_shaped, two_sided = instance.layout == "u", instance.layout == "two-sided"
    stations = min(line.stations, instance.max_operators or line.stations) if gapless else line.stations
    crew = (
        crews_for(deciding_times(line), instance.takt or np.inf) if instance.parallel else np.ones(line.tasks)
    )
    order = topological_order(line.predecessors)
    station, side = np.full((1, line.tasks), -1, np.int16), np.zeros((1, line.tasks), np.int16)
    for depth, task in enumerate(order):
        before, grown = line.predecessors[task], []
        for target in np.flatnonzero(line.allowed[task, :stations]).tolist():
            # On a U the entry leg serves whenever it can, so each placing comes up once.
            returns: Any = (side[:, before] * u_shaped | (station[:, before] > target)).any(axis=1)
            too_late = ((side[:, before] == 1) & (station[:, before] < target)).any(axis=1)
            may = ~returns | u_shaped & ~too_late
            for own in [each for each in (0, 1) if line.task_sides[task] != 1 - each] if two_sided else [0]:
                new_station, new_side = station[may], side[may]
                new_station[:, task], new_side[:, task] = target, returns[may] if u_shaped else own
                here = (new_station == target) & ((new_side == own) | (not two_sided))
                load = here @ line.times.T / ((here | (new_station < 0)) * crew).max(axis=1, keepdims=True)
                fits = ~excess(load, line.load_limit).any(axis=1)
                fits &= excess(load @ line.demand / line.units, line.mixed_limit) == 0
                if gapless:
                    used = (np.diff(np.sort(new_station), prepend=-1) > 0).sum(axis=1)
                    fits &= new_station.max(axis=1, initial=0) + 1 - used < line.tasks - depth
                grown.append((new_station[fits], new_side[fits]))
                if sum(len(each) for each, _ in grown) > MAX_LAYOUTS:
                    raise too_large(f"over {MAX_LAYOUTS:,}", MAX_LAYOUTS, "ways to place the tasks")
        station, side = (np.concatenate(parts) for parts in zip(*grown, strict=True))
    return station, side
