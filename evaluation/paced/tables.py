"""A paced instance as arrays."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations, pairwise
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.errors import InputError
from evaluation.paced.conditions import meets_conditions
from evaluation.paced.crews import crews_for
from evaluation.paced.day import DayTables
from evaluation.paced.fields import SIDES, Balance, PacedFields, PacedPlan, SidedStation
from evaluation.paced.resources import ResourceTables
from evaluation.paced.setups import with_setups
from evaluation.paced.workers import NOBODY, WorkerTables
from evaluation.precedence import ancestors_of, predecessors_of, topological_order
from evaluation.records import index_names, look_up

EITHER = 2
"""The side of a task that may be on both, or whose line has none."""


class Placement(NamedTuple):
    """A balance as a plan lists it, which may be incomplete. Each is `(balances, tasks)`."""

    station: Ints
    """-1 for a task that is not listed."""
    side: Ints
    """As `PacedPlans.side`, or `EITHER` where neither the plan nor the task says."""
    turn: Ints
    """Its place in its station's list."""


class PacedTables:
    """The arrays that scoring reads. A table the instance omits is None, and a limit it omits is infinite.

    So is a limit that no plan can reach. A *place* has a load of its own: a station, or one of its two sides.
    """

    def __init__(self, instance: PacedFields) -> None:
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
        self.u_shaped, self.two_sided = instance.layout == "u", instance.layout == "two-sided"
        self.sides = 1 + self.two_sided
        """Places to a station."""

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

        self.has_deviations = any(task.deviations or task.deviation is not None for task in instance.tasks)
        self.times, self.variances = _times(instance, self.has_deviations)
        """`(models, tasks)` each: the standard times, 0 where a model skips the task; and their variances."""
        self.workers = WorkerTables(instance, self.task_index, self.station_names)
        self.least_times = self.workers.extreme_times(self.times, most=False)
        """Like `times`, at the pace of the quickest who can do each task. Bounds go by these."""
        self.resources = ResourceTables(instance, self.demand @ (self.times > 0) / self.units, self.stations)
        self.safety = NormalDist().inv_cdf(instance.confidence or 0.5)
        """How many standard deviations a load must keep in hand."""
        sides = SIDES["two-sided"] * self.two_sided
        self.task_sides: Ints = np.array(
            [sides.index(task.side) if task.side in sides else EITHER for task in instance.tasks], int
        )
        """`(tasks,)`: 0 for left, 1 for right, or `EITHER`."""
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
        setups = with_setups(self.times, self.setup_tables, most=True) - self.times
        work = (self.workers.extreme_times(self.times, most=True) + setups).sum(axis=1)
        most = work if self.station_times is None else self.station_times.max(axis=1, initial=0.0)
        self.mixed_limit = _reachable(takt if by_mix else np.inf, self.demand @ most / self.units)
        self.load_limit = _reachable(min(instance.max_load or np.inf, np.inf if by_mix else takt), most.max())
        surest = (work + self.safety * np.sqrt(self.variances.sum(axis=1))).max()
        self.sure_limit = _reachable(takt if instance.confidence else np.inf, surest)
        """For each model's load with its margin of safety."""
        if self.changeover_time is None:
            self.available_time[self.available_time >= self.demand @ most] = np.inf

        self.deciding_times: Floats = (
            self.demand @ self.times / self.units if by_mix else self.times.max(axis=0)
        )
        """`(tasks,)`: the time by which each task is held against the takt."""
        self.task_crews: Floats = crews_for(self.deciding_times, takt if instance.parallel else np.inf)
        """`(tasks,)`: the operators that each needs at the instance's takt."""
        self.crews_follow_plan = instance.parallel and instance.finds_takt
        """Whether a station's operators depend on the plan's own takt, and so on all its stations."""
        self.has_crews = self.crews_follow_plan or bool((self.task_crews > 1).any())
        staff = np.sort(self.task_crews)[::-1][: self.stations * self.sides].sum()
        self.operator_limit = _reachable(
            instance.max_operators or np.inf, np.inf if self.crews_follow_plan else staff
        )

        self.permitted = self._permitted()
        """`(tasks, stations)`, by the fixed and barred stations."""
        self.allowed = self.permitted.copy()
        """The same, less what the pins rule out in every balance."""
        self.pinned_at: Ints = np.full((self.balances, self.tasks), -1)
        self.pinned_stations: Flags = np.zeros(self.stations, bool)
        self.held: Ints = np.append(self.day.frozen, np.full(self.units - len(self.day.frozen), -1))
        """`(units,)`: the model that a frozen or pinned position must have, and otherwise -1."""
        self._read_pins()
        self.together = _pairs(pairwise(group) for group in self._groups("together"))
        self.apart = _pairs(combinations(group, 2) for group in self._groups("apart"))
        """`(pairs, 2)` of tasks, like `together`."""
        self.has_rules = bool(len(self.together) or len(self.apart) or not self.allowed.all())
        self.rule_violation = float(self.times.max(initial=0.0)) or 1.0
        """What one broken rule adds to the violation, which is otherwise in units of time."""
        self.current = self._current()
        """`(balances, tasks)`: today's station, or -1 where a move does not count."""
        self.current_posts = self._current_posts()
        """`(workers + 1,)`: today's station, or -1."""

    @cached_property
    def task_order(self) -> list[int]:
        """Every task, after its predecessors."""
        return topological_order(self.predecessors)

    @cached_property
    def ancestors(self) -> Flags:
        """`(tasks, tasks)`: entry [a, b] says that b comes before a, directly or not."""
        return ancestors_of(self.predecessors)

    @cached_property
    def mixed_by_worker(self) -> Floats:
        """`(workers + 1, tasks)`: each task's mixed time in each worker's hands."""
        mixed, share = (self.demand @ table / self.units for table in (self.times, self.times > 0))
        return self.workers.factor * mixed + self.workers.own * share

    @property
    def setup_tables(self) -> list[Floats]:
        """The task setups and the return setups; none when the line has neither."""
        tables = (self.task_setup, self.return_setup) if self.has_setups else ()
        return [np.zeros((self.tasks, self.tasks)) if table is None else table for table in tables]

    @property
    def is_additive(self) -> bool:
        """Whether each station has one operator at standard pace, so that no balance changes their sum."""
        return not (self.has_crews or self.two_sided or self.workers.differ)

    @property
    def usual_stations(self) -> float:
        """About how many a plan has."""
        if not self.is_open:
            return self.stations
        pace, most = min(self.mixed_limit, self.load_limit, self.sure_limit), self.instance.max_operators
        operators = most if most and not self.instance.takt else self.deciding_times.sum() / pace
        return float(np.clip(operators / self.sides, 1, self.stations))

    @property
    def place_names(self) -> list[str]:
        """The names along the last axis of loads."""
        sides = [f" {side}" for side in SIDES["two-sided"]] if self.two_sided else [""]
        return [station + side for station in self.station_names for side in sides]

    def placement(self, balance: Balance, place: str) -> Placement:
        """A station given as one list gets its legs worked out on a U, and otherwise its tasks' sides."""
        station, side, turn = np.zeros((3, self.balances, self.tasks), np.int64)
        station -= 1
        for row, listing in enumerate(self.listings(balance, place)):
            for number, tasks in enumerate(listing):
                station[row, tasks], turn[row, tasks] = number, np.arange(len(tasks))
        if self.u_shaped or self.two_sided:
            side[0] = self.legs_for(station[0]) if self.u_shaped else self.task_sides
            for entry, tasks in zip(balance, listing, strict=True):
                if isinstance(entry, SidedStation):
                    side[0, tasks] = turn[0, tasks] >= len(entry.lists(self.instance.layout, place)[0])
        return Placement(station, side, turn)

    def legs_for(self, station: Ints) -> Ints:
        """`(tasks,)`: 1 for the tasks that precedence puts on the exit leg, given their stations on a U."""
        leg = np.zeros(self.tasks, np.int64)
        for task in self.task_order:
            leg[task] = any(leg[other] or station[other] > station[task] for other in self.predecessors[task])
        return leg

    def listings(self, balance: Balance, place: str) -> list[list[list[int]]]:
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

    def _permitted(self) -> Flags:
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

    def _given(self, plan: PacedPlan, place: str) -> Placement | None:
        """Check a plan that the instance holds. It may lack tasks, or be of another day."""
        for position, name in enumerate(plan.sequence or ()):
            look_up(self.model_index, name, "model", f"{place}.sequence[{position}]")
        for position, name in enumerate(plan.orders or ()):
            look_up(self.day.order_index, name, "order", f"{place}.orders[{position}]")
        worker = self.workers.read(plan.workers, f"{place}.workers")
        for twice in (
            np.flatnonzero(np.bincount(worker[worker != NOBODY]) > 1)[:1] if place == "current" else ()
        ):
            raise InputError(f"worker {self.workers.names[twice]} is listed twice", f"{place}.workers")
        if not self.tasks:
            return None
        if plan.balance is None:
            raise InputError("is required", f"{place}.balance")
        for listing in self.listings(plan.balance, f"{place}.balance"):
            counts = np.bincount(np.array([task for tasks in listing for task in tasks], int), minlength=1)
            if counts.max() > 1:
                raise InputError(
                    f"task {self.task_names[counts.argmax()]} is listed twice", f"{place}.balance"
                )
        return self.placement(plan.balance, f"{place}.balance")

    def _current(self) -> Ints | None:
        today = self.instance.current and self._given(self.instance.current, "current")
        if not today:
            return None
        return np.where(self.times > 0, today.station, -1) if self.per_model else today.station

    def _current_posts(self) -> Ints | None:
        if not (self.workers.count and self.instance.current and self.instance.current.workers):
            return None
        worker = self.workers.read(self.instance.current.workers, "current.workers")
        posts = np.full(self.workers.count + 1, -1)
        posts[worker[worker != NOBODY]] = np.flatnonzero(worker != NOBODY) // self.sides
        return posts

    def launches_of(self, plan: PacedPlan) -> Ints:
        """The models that a plan of the instance launches, by its orders or else its sequence."""
        if plan.orders is not None:
            return self.day.order_model[[self.day.order_index[name] for name in plan.orders]]
        return np.array([self.model_index[name] for name in plan.sequence or ()], np.int64)

    def _read_pins(self) -> None:
        pins, starts = self.instance.pinned, self.instance.start
        placements = [self._given(plan, f"start[{at}]") for at, plan in enumerate(starts)]
        if not (pins.tasks or pins.stations or pins.positions):
            return
        if not starts:
            raise InputError("needs a start plan, which says where the pinned things are", "pinned")
        self._pin_positions(self.launches_of(starts[0]))
        stations = index_names(self.station_names, "stations")
        tasks = [look_up(self.task_index, name, "task", "pinned.tasks") for name in pins.tasks]
        self.pinned_stations[
            [look_up(stations, name, "station", "pinned.stations") for name in pins.stations]
        ] = True
        if (given := placements[0]) is None:
            return
        self.workers.pin(self.workers.read(starts[0].workers, "start[0].workers"), self.pinned_stations)
        pinned = np.isin(given.station, np.flatnonzero(self.pinned_stations))
        pinned[:, tasks] = True
        for task in np.nonzero(pinned & ((given.station < 0) | (given.station >= self.stations)))[1][:1]:
            cause = f"task {self.task_names[task]} is at none of the line's stations in the start plan"
            raise InputError(cause, "pinned.tasks")
        self.pinned_at[pinned] = given.station[pinned]
        at = self.pinned_at[..., None]
        self.allowed &= np.where(at < 0, ~self.pinned_stations, at == np.arange(self.stations)).any(axis=0)
        for task in np.flatnonzero(pinned[0] * self.two_sided):
            if self.task_sides[task] == 1 - given.side[0, task]:
                cause = f"task {self.task_names[task]} is pinned to the side on which it cannot be done"
                raise InputError(cause, "pinned")
            self.task_sides[task] = given.side[0, task]

    def _pin_positions(self, launched: Ints) -> None:
        for position in self.instance.pinned.positions:
            if position > min(self.units, len(launched)):
                raise InputError(f"the start plan has no position {position}", "pinned.positions")
            if self.held[position - 1] not in (-1, launched[position - 1]):
                raise InputError(f"position {position} is frozen for another model", "pinned.positions")
            self.held[position - 1] = launched[position - 1]
        for model in np.flatnonzero(np.bincount(self.held + 1, minlength=self.models + 1)[1:] > self.demand):
            cause = f"they hold more units of model {self.model_names[model]} than its demand"
            raise InputError(cause, "pinned.positions")


def _times(instance: PacedFields, vary: bool) -> tuple[Floats, Floats]:
    times, variances = (np.zeros((len(instance.tasks), len(instance.models))) for _ in range(2))
    meets = meets_conditions(instance).T
    for position, task in enumerate(instance.tasks):
        times[position] = meets[position] * np.asarray(task.times or task.time)
        if vary:
            deviations = task.deviations or (task.deviation or 0.0) * (times[position] > 0)
            variances[position] = meets[position] * np.square(deviations)
    return times.T, variances.T


def _reachable(limit: float, most: float) -> float:
    return float(limit) if most > limit else np.inf


def _optional(table: Sequence[Any] | None) -> Floats | None:
    return None if table is None else np.array(table, float)


def _pairs(groups: Iterable[Iterable[tuple[int, int]]]) -> Ints:
    pairs = {(min(pair), max(pair)) for group in groups for pair in group}
    return np.array(sorted(pairs), np.int64).reshape(-1, 2)
