"""The paced instance as it is written in JSON."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from evaluation import limits
from evaluation.errors import InputError
from evaluation.line import Instance
from evaluation.paced.colours import check_batch_limit
from evaluation.paced.day_fields import Order, SpacingRule, check_day
from evaluation.paced.floor.fields import SidedStation, check_fields, features
from evaluation.paced.floor.rules import check_floor
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.rules import check_rules
from evaluation.paced.tables import PacedTables
from evaluation.records import (
    Amount,
    Count,
    Flag,
    Name,
    Positive,
    PositiveCount,
    Record,
    check_limit,
    check_shape,
)

_FEWER_UNITS = "--demand-step rounds demands up to a step, and so to a shorter cycle"
_NEED_TIMES = (
    *("task_setup", "return_setup", "changeover", "changeover_time"),
    *("capacity", "max_load", "together", "apart"),
)

Table = list[list[Amount]]
_Station = Annotated[
    Annotated[list[Name], Tag(" ")] | Annotated[SidedStation, Tag("  ")],
    Discriminator(lambda value: "  " if isinstance(value, dict | SidedStation) else " "),
]
Balance = Annotated[
    Annotated[list[_Station], Tag(" ")] | Annotated[dict[str, list[list[Name]]], Tag("  ")],
    Discriminator(lambda value: "  " if isinstance(value, dict) else " "),
]
"""Shared, or per model. The tags are blank so that they stay out of error messages."""


class Model(Record):
    """A product variant, and how many units of it one sequence launches."""

    name: Name
    demand: Count
    cycle_time: Positive | None = None
    options: list[Name] = Field(default_factory=list)
    colour: Name | None = None
    family: Name | None = None
    """The product that this is a variant of, as a launch list names it."""


class Station(Record):
    """A place on the line, with its length and limits."""

    name: Name
    length: Positive | None = None
    stoppage_cost: Amount = 1
    available_time: Amount | None = None


class Task(Record):
    """A piece of work: its time for each model, its predecessors, and where it may go."""

    name: Name
    times: list[Amount]
    after: list[Name] = Field(default_factory=list)
    description: str = ""
    stations: list[Name] = Field(default_factory=list)
    barred: list[Name] = Field(default_factory=list)
    deviations: list[Amount] | None = None
    side: Literal["left", "right", "either"] = "either"


class PacedPlan(Record):
    """A plan in JSON form. It has the parts that its line has."""

    sequence: list[Name] | None = None
    balance: Balance | None = None
    orders: list[Name] | None = None


class PacedInstance(Instance):
    """A paced line with its data and objectives. docs/models.md defines the fields."""

    kind: Literal["paced"] = "paced"
    launch_interval: Positive | None = None
    speed: Positive = 1
    cyclic: Flag = True
    assignment: Literal["shared", "per-model"] = "shared"
    takt: Positive | None = None
    takt_rule: Literal["mixed", "every-model"] = "mixed"
    station_length: Positive | None = None
    models: list[Model] = Field(min_length=1, max_length=limits.MAX_VARIANTS)
    stations: list[Station] = Field(default_factory=list, max_length=limits.MAX_STATIONS)
    tasks: list[Task] = Field(default_factory=list, max_length=limits.MAX_TASKS)
    station_times: Table | None = None
    task_setup: Table | None = None
    return_setup: Table | None = None
    changeover: list[Table] | None = None
    changeover_time: list[Table] | None = None
    capacity: Table | None = None
    required_rate: Amount | None = None
    utility_cost: Amount = 1
    imbalance_rate: Amount = 1
    max_load: Positive | None = None
    together: list[list[Name]] = Field(default_factory=list)
    apart: list[list[Name]] = Field(default_factory=list)
    current: PacedPlan | None = None
    layout: Literal["straight", "u", "two-sided"] = "straight"
    parallel: Flag = False
    confidence: Annotated[Amount, Field(ge=0.5, lt=1)] | None = None
    max_operators: Annotated[PositiveCount, Field(le=limits.MAX_STATIONS)] | None = None
    spacing: list[SpacingRule] = Field(default_factory=list, max_length=limits.MAX_RULES)
    batch_limit: PositiveCount | None = None
    previous: list[Name] = Field(default_factory=list, max_length=limits.MAX_UNITS)
    orders: list[Order] = Field(default_factory=list, max_length=limits.MAX_UNITS)
    reference: list[Name] = Field(default_factory=list, max_length=limits.MAX_UNITS)
    """Orders in the sequence that was planned before. The first `frozen` keep their positions."""
    frozen: Count = 0
    max_moved: Count | None = None

    @property
    def has_times(self) -> bool:
        """Whether the line has work at stations. One that has none is sequenced by its rules alone."""
        return bool(self.tasks) or self.station_times is not None

    @property
    def is_day(self) -> bool:
        """Whether it has any of the data of a day of orders."""
        variants = any(model.options or model.colour for model in self.models)
        return bool(self.orders or self.spacing or self.previous or variants)

    @property
    def has_floor(self) -> bool:
        """Whether it has a layout or parallel operators, or asks about operators or varying times."""
        return bool(features(self))

    @property
    def finds_takt(self) -> bool:
        """Whether the operators are given and the takt is not, so that each plan has its own."""
        return self.max_operators is not None and self.takt is None

    @property
    def is_sequenced(self) -> bool:
        """Whether the launch order can matter."""
        return self.layout == "straight" and not self.finds_takt

    @property
    def is_open(self) -> bool:
        """Whether a plan chooses how many stations to use."""
        return self.has_times and not self.stations

    @property
    def station_names(self) -> list[str]:
        """An open line has room for a station per task, after the last one that a rule names."""
        if not self.has_times:
            return []
        if self.stations:
            return [station.name for station in self.stations]
        named = (
            re.fullmatch(r"S([0-9]{1,4})", name)
            for task in self.tasks
            for name in task.stations + task.barred
        )
        last = max((int(match[1]) for match in named if match), default=0)
        return [f"S{number + 1}" for number in range(min(last + len(self.tasks), limits.MAX_STATIONS))]

    def to_json(self) -> dict[str, Any]:
        data = super().to_json()
        for task in data.get("tasks", ()):
            task.setdefault("after", [])
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_fields(self)
        self._check_parts()
        self._check_sizes()
        check_day(self)
        self._check_shapes()
        self.check_objectives(OBJECTIVES)
        tables = PacedTables(self)
        for position, name in enumerate(self.objectives):
            if missing := OBJECTIVES.missing(name, tables):
                raise InputError(f"{name} needs {missing}", f"objectives[{position}]")
        (check_floor if self.has_floor else check_rules)(tables)
        check_batch_limit(tables)
        return self

    def _check_parts(self) -> None:
        if not self.has_times and (self.is_day or not self.stations):
            for field in _NEED_TIMES:
                if getattr(self, field):
                    raise InputError("needs tasks or station_times", field)
            return
        if bool(self.tasks) == (self.station_times is not None):
            raise InputError("give either tasks, or station_times for a line that is only sequenced", "tasks")
        if self.launch_interval is None and self.takt is None and self.is_sequenced:
            raise InputError("is required, unless there is a takt", "launch_interval")
        if self.is_open and (not (self.takt or self.finds_takt) or not self.tasks):
            raise InputError("give the stations, or tasks and a takt to find the fewest", "stations")
        if self.is_open and self.capacity is not None:
            raise InputError("needs a list of stations", "capacity")
        if (self.capacity is None) != (self.required_rate is None):
            absent = "capacity" if self.capacity is None else "required_rate"
            raise InputError("capacity and required_rate go together", absent)
        if not self.tasks:
            for field in ("task_setup", "return_setup", "capacity", "together", "apart"):
                if getattr(self, field):
                    raise InputError("needs tasks, but this line has station_times", field)

    def _check_sizes(self) -> None:
        units = sum(model.demand for model in self.models)
        models, stations = len(self.models), len(self.station_names)
        balances = models if self.assignment == "per-model" else 1
        if not self.is_day:
            check_limit(models, limits.MAX_MODELS, "models", "models")
        check_limit(units, limits.MAX_UNITS, f"units of demand ({_FEWER_UNITS})", "models")
        check_limit(balances * len(self.tasks), limits.MAX_PLAN_ENTRIES, "tasks over all balances", "tasks")
        check_limit(
            units * stations, limits.MAX_UNIT_STATIONS, f"units times stations ({_FEWER_UNITS})", "stations"
        )
        check_limit(
            len(self.previous) * stations, limits.MAX_UNIT_STATIONS, "units times stations", "previous"
        )
        if self.changeover_time is not None:
            check_limit(stations * models**2, limits.MAX_TABLE_CELLS, "changeover times", "changeover_time")

    def _check_shapes(self) -> None:
        models, tasks = (len(self.models), "model"), (len(self.tasks), "task")
        stations = (1, "line when it is open") if self.is_open else (len(self.stations), "station")
        for position, task in enumerate(self.tasks):
            check_shape(task.times, f"tasks[{position}].times", models)
        check_shape(self.station_times, "station_times", models, stations)
        check_shape(self.task_setup, "task_setup", tasks, tasks)
        check_shape(self.return_setup, "return_setup", tasks, tasks)
        check_shape(self.changeover, "changeover", stations, models, models)
        check_shape(self.changeover_time, "changeover_time", stations, models, models)
        check_shape(self.capacity, "capacity", models, stations)
