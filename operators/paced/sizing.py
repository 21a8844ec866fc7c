"""A paced line as packing problems: whole-number sizes, a dimension per limit, bundled tasks merged."""

from math import ceil, log2
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from evaluation.arrays import TOLERANCE, Flags, Floats, Ints
from evaluation.paced.line import PacedLine
from evaluation.paced.rules import bundles_of
from operators.packing.questions import FewestStations, LeastCapacity, Question
from operators.packing.tasks import MAX_TOTAL, Tasks, prepare

GOALS = ("stations", "cycle_time", "peak_load")
"""The objectives that packing serves."""

SCALES = (1, 10, 60, 100, 600, 1000, 3600, 6000, 10**4, 10**5, 10**6)
"""Times are whole after one of these if they are decimals, or were converted between units of time."""
MAX_JOINT_TASKS = 1_500
MAX_TASK_PAIRS = 30_000_000
"""Past these, per-model balances are packed as one shared balance."""


class Part(NamedTuple):
    """Balances that have to be packed together."""

    balances: Ints
    item: Ints
    """`(balances, tasks)`: the packed task that stands for each."""
    tasks: Tasks
    capacity: Ints
    free: int


class Sizing:
    """The packing problems for one goal. The goal's value is `unit` times the largest of the parts' values.

    Each task is lengthened by the `setups` quantile of the setups that can lead into it. With the least,
    and unless `restricted`, every feasible plan is a packing, so bounds on packings hold for plans.
    """

    def __init__(self, line: PacedLine, goal: str, setups: float) -> None:
        self.goal = goal
        times, self._scale = _whole_times(times_with_setups(line, setups), line.demand)
        self._mixed_limit = min(line.mixed_limit, line.available_time.max() / line.units)
        joined = goal == "cycle_time" or np.isfinite(self._mixed_limit)
        entries = line.balances * line.tasks
        too_large = entries > MAX_JOINT_TASKS if joined else entries * line.tasks > MAX_TASK_PAIRS
        self.restricted = line.balances > 1 and too_large

        shares = times * line.demand[:, None]
        measured = times if goal == "peak_load" else shares if line.per_model else shares.sum(axis=0)
        self._step = int(np.gcd.reduce(measured, axis=None)) or 1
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
        self._questions: dict[int, list[Question]] = {}

    def questions(self, stations: int) -> list[Question]:
        """One per part, on a line of at most this many stations."""
        if stations not in self._questions:
            self._questions[stations] = [
                FewestStations(part.tasks, part.capacity, stations)
                if self.goal == "stations"
                else LeastCapacity(part.tasks, part.capacity, part.free, stations)
                for part in self.parts
            ]
        return self._questions[stations]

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
        limited.sort(key=lambda dimension: -dimension[0].sum() / dimension[1])
        if not len(free) and not limited:
            limited = [(np.zeros(copies * bundles, np.int64), 1)]
        for names in line.instance.apart:
            group = item[:, [line.task_index[name] for name in names]]
            limited += [(np.bincount(members, minlength=copies * bundles), 1) for members in group]

        sizes = np.array([*free, *(sizes for sizes, _ in limited)]).T
        capacity = np.array([1] * len(free) + [most for _, most in limited])
        tasks = prepare(sizes, _predecessors(line, item), _allowed(line, item))
        return Part(balances, np.broadcast_to(item, (len(balances), line.tasks)), tasks, capacity, len(free))


_SIZINGS: WeakKeyDictionary[PacedLine, dict[tuple[str, float], Sizing]] = WeakKeyDictionary()


def sizing_for(line: PacedLine, goal: str, setups: float = 0.0) -> Sizing:
    known = _SIZINGS.setdefault(line, {})
    if (goal, setups) not in known:
        known[goal, setups] = Sizing(line, goal, setups)
    return known[goal, setups]


def times_with_setups(line: PacedLine, quantile: float = 0.0) -> Floats:
    """`(models, tasks)`. One setup leads into each performed task: from another task, or round the cycle."""
    if not line.has_setups:
        return line.times
    none = np.zeros((1, line.tasks))
    tables = [none if table is None else table for table in (line.task_setup, line.return_setup)]
    if line.task_setup is not None:
        tables[0] = line.task_setup.T[~np.eye(line.tasks, dtype=bool)].reshape(line.tasks, line.tasks - 1).T
    setup = np.quantile(np.concatenate(tables), quantile, axis=0, method="lower")
    return np.where(line.times > 0, line.times + setup, 0.0)


def _whole_times(times: Floats, demand: Ints) -> tuple[Ints, float]:
    """Times as whole numbers, and the factor. Times on no grid are rounded down, on a very fine one."""
    total = float(demand @ times.sum(axis=1))
    for scale in SCALES:
        whole = np.rint(times * scale)
        if total * scale <= MAX_TOTAL and np.allclose(whole, times * scale, rtol=1e-13, atol=0):
            return whole.astype(np.int64), scale
    fine = 2.0 ** min(200, -ceil(log2(total) - log2(MAX_TOTAL)))
    return np.floor(times * fine).astype(np.int64), fine


def _undominated(loads: Ints) -> Ints:
    """The rows that no other row matches or passes on every task, heaviest first."""
    kept: list[int] = []
    for row in np.argsort(-loads.sum(axis=1), kind="stable"):
        if not (loads[kept] >= loads[row]).all(axis=1).any():
            kept.append(row)
    return loads[kept]


def _limited(loads: Ints, limit: float, scale: float) -> list[tuple[Ints, int]]:
    """Sizes and capacity for each row that could pass the limit. A task too large for it gets a station."""
    most = (limit + TOLERANCE * max(1.0, limit)) * scale
    dimensions = []
    for sizes in loads[loads.sum(axis=1) > most]:
        step = int(np.gcd.reduce(sizes))
        capacity = max(1, int(most) // step)
        dimensions.append((np.minimum(sizes // step, capacity), capacity))
    return dimensions


def _predecessors(line: PacedLine, item: Ints) -> list[list[int]]:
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
