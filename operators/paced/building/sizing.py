"""A paced line as packing problems: whole-number sizes, a dimension per limit, bundled tasks merged."""

from math import gcd
from typing import NamedTuple

import numpy as np

from evaluation.arrays import TOLERANCE, Flags, Ints
from evaluation.jit import argument
from evaluation.paced.contradictions import bundles_of
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import Operation
from operators.paced.building.grid import grid_for, whole_numbers
from operators.paced.tuning import TUNING
from operators.packing.questions import FewestStations, LeastCapacity, Question
from operators.packing.setups import EACH, MIXED, NEITHER, UNLIMITED, Setups
from operators.packing.tasks import Tasks, prepare

MAX_JOINT_TASKS = 1_500
MAX_TASK_PAIRS = 30_000_000
"""Past these, per-model balances are packed as one shared balance."""


class Part(NamedTuple):
    """Balances that have to be packed together."""

    balances: Ints
    models: Ints
    item: Ints
    """`(copies, tasks)`: the packed task that stands for each. There is one copy, or one per balance."""
    tasks: Tasks
    capacity: Ints
    free: int
    setups: Setups | None


class Sizing:
    """The packing problems for `stations`, `cycle_time` or `peak_load`.

    The goal's value is `unit` times the largest of the parts' values.
    Each task is lengthened by the least setup that can lead into it. So, unless `restricted`, every feasible
    plan is a packing, and bounds on packings hold for plans.
    """

    def __init__(self, line: PacedLine, goal: str) -> None:
        self.goal = goal
        self._grid = grid = grid_for(line)
        times, self._scale = grid.least_times, grid.scale
        self._mixed_limit = min(line.mixed_limit, line.available_time.max() / line.units)
        joined = goal == "cycle_time" or np.isfinite(self._mixed_limit)
        entries = line.balances * line.tasks
        too_large = entries > MAX_JOINT_TASKS if joined else entries * line.tasks > MAX_TASK_PAIRS
        self.restricted = line.balances > 1 and too_large

        shares = times * line.demand[:, None]
        measured = times if goal == "peak_load" else shares if line.per_model else shares.sum(axis=0)
        tables = (grid.times, *grid.setups) if grid.setups else (measured,)
        self._step = gcd(*(int(np.gcd.reduce(table, axis=None)) for table in tables)) or 1
        per_time = self._scale * (line.units if goal == "cycle_time" else 1)
        self.unit = 1.0 if goal == "stations" else self._step / per_time

        bundle = np.unique(bundles_of(line), return_inverse=True)[1]
        models = np.arange(line.models)
        groups: list[tuple[Ints, Ints, Ints]]
        if not line.per_model or self.restricted:
            groups = [(np.arange(line.balances), models, np.zeros(line.models, int))]
        elif joined:
            groups = [(models, models, models)]
        else:
            groups = [(model, model, np.zeros(1, int)) for model in models[:, None]]
        self.parts = [self._part(line, times, bundle, *group) for group in groups]
        if line.has_setups:
            self.parts = self._with_setups(line)
        self._questions: dict[int, list[Question]] = {}

    def questions(self, stations: int) -> list[Question]:
        """One per part, on a line of at most this many stations."""
        if stations not in self._questions:
            self._questions[stations] = [
                FewestStations(part.tasks, part.capacity, stations, part.setups)
                if self.goal == "stations"
                else LeastCapacity(part.tasks, part.capacity, part.free, stations, part.setups)
                for part in self.parts
            ]
        return self._questions[stations]

    def values(self, run: Operation) -> list[int]:
        """Each part's value in the first plan."""
        if self.goal == "stations":
            return [int(run.plans.station[0, part.balances].max()) + 1 for part in self.parts]
        if self.goal == "cycle_time":
            return [round(run.mixed_load[0].max() / self.unit)]
        return [round(run.load[part.models, 0].max() / self.unit) for part in self.parts]

    def _part(
        self, line: PacedLine, times: Ints, bundle: Ints, balances: Ints, models: Ints, copy: Ints
    ) -> Part:
        """`copy` says, for each of `models`, which copy of the precedence graph holds its tasks."""
        bundles, copies = bundle.max() + 1, copy.max() + 1
        item = bundle + bundles * np.arange(copies)[:, None]
        loads = np.zeros((len(models), copies * bundles), np.int64)
        np.add.at(loads, (np.arange(len(models))[:, None], item[copy]), times[models])
        mixed = (line.demand[models] @ loads)[None]

        free, limited = loads[:0], []
        if self.goal == "cycle_time":
            free = mixed // self._step
        else:
            limited += _limited(mixed, self._mixed_limit, self._scale * line.units)
        if self.goal == "peak_load":
            free = _undominated(loads) // self._step
        elif np.isfinite(line.load_limit):
            limited += _limited(_undominated(loads), line.load_limit, self._scale)
        limited += _measured(line, item[0], bundles)
        limited.sort(key=lambda dimension: -dimension[0].sum() / dimension[1])
        if not len(free) and not limited:
            limited = [(np.zeros(copies * bundles, np.int64), 1)]
        for names in line.instance.apart:
            group = item[:, [line.task_index[name] for name in names]]
            limited += [(np.bincount(members, minlength=copies * bundles), 1) for members in group]

        sizes = np.array([*free, *(sizes for sizes, _ in limited)]).T
        capacity = np.array([1] * len(free) + [most for _, most in limited])
        tasks = prepare(sizes, predecessors_of_items(line, item), _allowed(line, item), line.u_shaped)
        return Part(balances, models, item, tasks, capacity, len(free), None)

    def _with_setups(self, line: PacedLine) -> list[Part]:
        grid, (onward, back) = self._grid, self._grid.setups
        ancestors, order = line.ancestors, np.array(line.task_order)
        usual, most_times = np.quantile(onward, TUNING.usual_setup, axis=0), grid.most_times
        parts = []
        for part in self.parts:
            copies, count = len(part.item), len(part.tasks.given)
            times, demand = grid.times[part.models], line.demand[part.models]
            owner = np.argsort(part.tasks.given)[part.item[:, order]].ravel()
            entries = np.argsort(owner, kind="stable")
            starts = np.searchsorted(owner[entries], np.arange(count + 1))
            performing = ((times > 0) * demand[:, None]).reshape(copies, -1, line.tasks).sum(axis=1)
            most = most_times[part.models].sum(axis=1)
            setups = Setups(
                *(argument(times.T, np.int64), argument(demand, np.int64), onward, back, ancestors),
                copies=copies,
                copy=entries[starts[:-1]] // line.tasks,
                starts=starts,
                steps=order[entries % line.tasks],
                usual=np.bincount(owner, (performing * usual)[:, order].ravel()).astype(float),
                most_mixed=_whole_limit(self._mixed_limit, self._scale * line.units),
                most_each=_whole_limit(line.load_limit, self._scale),
                free={"cycle_time": MIXED, "peak_load": EACH}.get(self.goal, NEITHER),
                grain=self._step,
                ample=int(demand @ most if self.goal == "cycle_time" else most.max()) // self._step,
            )
            parts.append(part._replace(setups=setups))
        return parts


def _undominated(loads: Ints) -> Ints:
    """The rows that no other row matches or passes on every task, heaviest first."""
    kept: list[int] = []
    for row in np.argsort(-loads.sum(axis=1), kind="stable"):
        if not (loads[kept] >= loads[row]).all(axis=1).any():
            kept.append(row)
    return loads[kept]


def _whole_limit(limit: float, scale: float) -> int:
    """The most whole units of time that scoring takes to be within the limit."""
    return int(min(limit * (1 + TOLERANCE) * scale, UNLIMITED))


def _limited(loads: Ints, limit: float, scale: float) -> list[tuple[Ints, int]]:
    """Sizes and capacity for each row that could pass the limit. A task too large for it gets a station."""
    most = _whole_limit(limit, scale)
    dimensions = []
    for sizes in loads[loads.sum(axis=1) > most]:
        step = int(np.gcd.reduce(sizes))
        capacity = max(1, most // step)
        dimensions.append((np.minimum(sizes // step, capacity), capacity))
    return dimensions


def _measured(line: PacedLine, item: Ints, items: int) -> list[tuple[Ints, int]]:
    """The same for the measures. Each is held to the highest limit that a station has."""
    dimensions = []
    for uses, limit in zip(line.resources.uses, line.resources.limits.max(axis=1), strict=True):
        if np.isfinite(limit):
            scale, sizes, *_ = whole_numbers([uses], uses.sum())
            dimensions += _limited(np.bincount(item, sizes, items).astype(np.int64)[None], limit, scale)
    return dimensions


def predecessors_of_items(line: PacedLine, item: Ints) -> list[list[int]]:
    """`item` is as in `Part`."""
    earlier: list[set[int]] = [set() for _ in range(item.max() + 1)]
    for own in item.tolist():
        for task, others in enumerate(line.predecessors):
            earlier[own[task]].update(own[other] for other in others)
    return [sorted(others - {task}) for task, others in enumerate(earlier)]


def _allowed(line: PacedLine, item: Ints) -> Flags:
    """`(packed tasks, stations)`, without the repeats of the last column."""
    changes = np.flatnonzero((line.allowed[:, 1:] != line.allowed[:, :-1]).any(axis=0))
    columns = line.allowed[:, : changes.max(initial=-1) + 2]
    allowed = np.ones((item.max() + 1, columns.shape[1]), dtype=bool)
    for own in item:
        np.logical_and.at(allowed, own, columns)
    return allowed
