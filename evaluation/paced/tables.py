"""A paced instance as arrays."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.errors import InputError
from evaluation.paced.day import DayTables
from evaluation.paced.floor.fields import SidedStation
from evaluation.precedence import predecessors_of
from evaluation.records import index_names, look_up

if TYPE_CHECKING:
    from evaluation.paced.instance import Balance, PacedInstance


class PacedTables:
    """The arrays that scoring reads. A table the instance omits is None, and a limit it omits is infinite."""

    def __init__(self, instance: "PacedInstance") -> None:
        self.instance = instance
        self.model_names = [model.name for model in instance.models]
        self.station_names = instance.station_names
        self.task_names = [task.name for task in instance.tasks]
        self.model_index = index_names(self.model_names, "models")
        self.task_index = index_names(self.task_names, "tasks")
        self.models = len(self.model_names)
        self.stations = len(self.station_names)
        self.tasks = len(self.task_names)
        self.per_model = instance.assignment == "per-model"
        self.balances = 0 if not self.tasks else self.models if self.per_model else 1
        self.is_open = instance.is_open
        self.cyclic = instance.cyclic

        self.demand: Ints = np.array([model.demand for model in instance.models])
        self.units = int(self.demand.sum())
        self.day = DayTables(instance, self.model_index)
        self.launch_interval = float(instance.launch_interval or instance.takt or 0)
        self.model_cycle: Floats = np.array(
            [model.cycle_time or self.launch_interval for model in instance.models]
        )

        length = instance.station_length or self.launch_interval * instance.speed
        self.window = self._by_station("length", length) / instance.speed
        self.stoppage_cost = self._by_station("stoppage_cost", 1.0)
        self.available_time = self._by_station("available_time", np.inf)

        self.times: Floats = (
            np.array([task.times for task in instance.tasks], float).reshape(-1, self.models).T
        )
        """`(models, tasks)`"""
        self.has_deviations = any(task.deviations is not None for task in instance.tasks)
        self.variances: Floats = np.zeros(self.times.shape)
        """`(models, tasks)`"""
        for position, task in enumerate(instance.tasks if self.has_deviations else ()):
            self.variances[:, position] = np.square(task.deviations or 0.0)
        self.safety = NormalDist().inv_cdf(instance.confidence or 0.5)
        """How many standard deviations a load must keep in hand."""
        sides = ("left", "right") if instance.layout == "two-sided" else ()
        self.task_sides: Ints = np.array(
            [sides.index(task.side) if task.side in sides else 2 for task in instance.tasks], int
        )
        """`(tasks,)`: 0 for left, 1 for right, and 2 for either or on a line without sides."""
        self.predecessors = predecessors_of(instance.tasks)
        self.station_times = _optional(instance.station_times if instance.has_times else [[]] * self.models)
        self.task_setup = _optional(instance.task_setup)
        self.return_setup = _optional(instance.return_setup)
        self.has_setups = self.task_setup is not None or self.return_setup is not None
        self.changeover = self._station_tables(instance.changeover)
        self.changeover_time = self._station_tables(instance.changeover_time)
        """`(stations, from, to)`, like `changeover`."""
        self.capacity = _optional(instance.capacity)

        takt = instance.takt or np.inf
        self.by_mix = by_mix = instance.takt_rule == "mixed" and instance.layout != "two-sided"
        """Whether the mixed load must fit the takt, and not each model's."""
        self.mixed_limit: float = takt if by_mix else np.inf
        self.load_limit: float = min(instance.max_load or np.inf, np.inf if by_mix else takt)
        self.allowed = self._allowed()
        """`(tasks, stations)`"""
        self.together = _pairs(pairwise(group) for group in self._groups("together"))
        self.apart = _pairs(combinations(group, 2) for group in self._groups("apart"))
        """`(pairs, 2)` of tasks, like `together`."""
        self.has_rules = bool(len(self.together) or len(self.apart) or not self.allowed.all())
        self.rule_violation = float(self.times.max(initial=0.0)) or 1.0
        """What one broken rule adds to the violation, which is otherwise in units of time."""
        self.current = self._current()
        """`(balances, tasks)`: today's station, or -1 where a move does not count."""

    def listings(self, balance: "Balance", place: str) -> list[list[list[int]]]:
        """A balance as task numbers, per balance and station. One listing may stand for every model."""
        if isinstance(balance, list):
            return [self._listing(balance, place)] * self.balances
        if not self.per_model:
            raise InputError("should be one list of stations, as the models share a balance", place)
        for name in balance:
            look_up(self.model_index, name, "model", place)
        if absent := [name for name in self.model_names if name not in balance]:
            raise InputError(f"has no balance for model {absent[0]!r}", place)
        return [self._listing(balance[name], f"{place}.{name}") for name in self.model_names]

    def _listing(self, stations: Sequence[list[str] | SidedStation], place: str) -> list[list[int]]:
        listing = []
        for station, names in enumerate(stations):
            at = f"{place}[{station}]"
            lists = names.lists(self.instance.layout, at) if isinstance(names, SidedStation) else [names]
            listing.append([look_up(self.task_index, name, "task", at) for each in lists for name in each])
        return listing

    def _by_station(self, field: str, default: float) -> Floats:
        listed = self.instance.stations[: self.stations]
        given = [getattr(station, field) for station in listed] or [None] * self.stations
        return np.array([default if value is None else value for value in given], float)

    def _station_tables(self, tables: Sequence[Any] | None) -> Floats | None:
        shape = (self.stations, self.models, self.models)
        return None if tables is None else np.broadcast_to(np.array(tables, float), shape)

    def _allowed(self) -> Flags:
        index = index_names(self.station_names, "stations")
        allowed = np.ones((self.tasks, self.stations), bool)
        for position, task in enumerate(self.instance.tasks):
            if task.stations:
                allowed[position] = False
            for field, value in (("stations", True), ("barred", False)):
                for name in getattr(task, field):
                    allowed[position, look_up(index, name, "station", f"tasks[{position}].{field}")] = value
        return allowed

    def _groups(self, field: str) -> list[list[int]]:
        groups = []
        for position, names in enumerate(getattr(self.instance, field)):
            place = f"{field}[{position}]"
            if len(names) < 2 or len(set(names)) < len(names):
                raise InputError("a group names two or more tasks, each once", place)
            groups.append([look_up(self.task_index, name, "task", place) for name in names])
        return groups

    def _current(self) -> Ints | None:
        plan = self.instance.current
        if plan is None:
            return None
        for position, name in enumerate(plan.sequence or ()):
            look_up(self.model_index, name, "model", f"current.sequence[{position}]")
        for position, name in enumerate(plan.orders or ()):
            look_up(self.day.order_index, name, "order", f"current.orders[{position}]")
        if not self.tasks:
            return None
        if plan.balance is None:
            raise InputError("is required", "current.balance")
        current = np.full((self.balances, self.tasks), -1)
        for balance, listing in enumerate(self.listings(plan.balance, "current.balance")):
            for station, tasks in enumerate(listing):
                for task in tasks:
                    if current[balance, task] >= 0:
                        raise InputError(f"task {self.task_names[task]} is listed twice", "current.balance")
                    current[balance, task] = station
        return np.where(self.times > 0, current, -1) if self.per_model else current


def _optional(table: Sequence[Any] | None) -> Floats | None:
    return None if table is None else np.array(table, float)


def _pairs(groups: Iterable[Iterable[tuple[int, int]]]) -> Ints:
    pairs = {(min(pair), max(pair)) for group in groups for pair in group}
    return np.array(sorted(pairs), np.int64).reshape(-1, 2)
