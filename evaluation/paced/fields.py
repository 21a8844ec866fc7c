"""The fields of a paced instance, as JSON has them. `instance` checks them against each other."""

import re
from itertools import chain
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from evaluation import limits
from evaluation.errors import InputError
from evaluation.kinds import objectives_of
from evaluation.line import Instance
from evaluation.objectives import Depends
from evaluation.paced.clock_fields import SECONDS_IN_UNIT, Calendar, TimeUnit, When
from evaluation.paced.take_rates import OrderCount, TakeRates, draw_orders
from evaluation.paced.variant_tables import check_tables, has_own_times
from evaluation.records import Amount, Count, Flag, Name, Positive, PositiveCount, Record, parse

SIDES = {"straight": (), "u": ("entry", "exit"), "two-sided": ("left", "right")}
"""What each layout calls a station's two lists of tasks."""


class SidedStation(Record):
    """A station of a U-line, with `entry` and `exit`, or of a two-sided line, with `left` and `right`."""

    entry: list[Name] | None = None
    exit: list[Name] | None = None
    left: list[Name] | None = None
    right: list[Name] | None = None

    def lists(self, layout: str, place: str) -> list[list[str]]:
        """The two lists of a line of this layout. Refuses those of any other."""
        for other, sides in SIDES.items():
            if other != layout and any(getattr(self, side) is not None for side in sides):
                cause = f"has {' and '.join(sides)} tasks, but the line's layout is {layout}"
                raise InputError(f"{cause}; give --layout {other}", place)
        return [getattr(self, side) or [] for side in SIDES[layout]]


Table = list[list[Amount]]
Pair = Annotated[list[Name], Field(min_length=2, max_length=2)]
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
    limits: dict[Name, Amount] = Field(default_factory=dict)
    """By measure. Each replaces the measure's own limit here."""
    tools: list[Name] = Field(default_factory=list)
    """Those already installed."""
    buffer: Annotated[Count, Field(le=10_000)] = 0
    """Places between this station and the next. Only a simulation reads it, like `mtbf` and `mttr`."""
    mtbf: Positive | None = None
    mttr: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for given, other in (("mtbf", "mttr"), ("mttr", "mtbf")):
            if getattr(self, given) and not getattr(self, other):
                raise InputError(f"is required with {given}", other)
        return self


class Task(Record):
    """A piece of work: its time for each model, its predecessors, and where it may go."""

    name: Name
    times: list[Amount] = Field(default_factory=list)
    """Empty where there is one `time`. `PacedTables.times` has every model's, with `when` applied."""
    after: list[Name] = Field(default_factory=list)
    description: str = ""
    stations: list[Name] = Field(default_factory=list)
    barred: list[Name] = Field(default_factory=list)
    deviations: list[Amount] | None = None
    side: Literal["left", "right", "either"] = "either"
    time: Amount | None = None
    deviation: Amount | None = None
    """One for every model, in place of `deviations`."""
    when: Annotated[str, Field(strict=True, max_length=limits.MAX_CONDITION_LENGTH)] | None = None
    """A condition on what a model carries. Where it is false, the model skips the task."""
    needs: list[Name] = Field(default_factory=list)
    uses: dict[Name, Amount] = Field(default_factory=dict)
    tools: list[Name] = Field(default_factory=list)
    split: dict[Literal["value-added", "non-value-added", "walking"], Amount] = Field(default_factory=dict)
    """How its time divides, in proportion to these amounts. Only charts read it."""
    columns: dict[Name, str] = Field(default_factory=dict)
    """The user's own columns, by header. They travel with the task into the exports."""


class Worker(Record):
    """A person who may stand at one place. An entry of `times` that is None bars them from that task."""

    name: Name
    time_factor: Positive = 1
    skills: list[Name] = Field(default_factory=list)
    times: dict[Name, Amount | None] = Field(default_factory=dict)
    station: Name | None = None
    absent: Flag = False
    """Whether they are away, so that only today's plan and the start plans may name them."""


class Measure(Record):
    """Anything that adds up at a station. Per unit, each task counts by the share of units that need it."""

    name: Name
    limit: Amount | None = None
    per: Literal["station", "unit"] = "station"


class Tool(Record):
    """Equipment that a station has if one of its tasks needs it."""

    name: Name
    cost: Amount = 0
    available: Count | None = None


class SidedWorkers(Record):
    """Who stands on each side of a two-sided station."""

    left: Name | None = None
    right: Name | None = None


_Post = Annotated[
    Annotated[Name | None, Tag(" ")] | Annotated[SidedWorkers, Tag("  ")],
    Discriminator(lambda value: "  " if isinstance(value, dict | SidedWorkers) else " "),
]


class PacedPlan(Record):
    """A plan in JSON form. It has the parts that its line has."""

    sequence: list[Name] | None = None
    balance: Balance | None = None
    orders: list[Name] | None = None
    workers: list[_Post] | None = None


class SpacingRule(Record):
    """At most `most` of any `window` units in a row should carry `option`."""

    option: Name
    most: Count
    window: PositiveCount
    priority: Literal["high", "low"] = "high"


class Order(Record):
    """One unit to build. Of the positions, from 1, `due` is the last on time and `earliest` the first."""

    name: Name
    model: Name
    due: When | None = None
    earliest: When | None = None
    """Either may be a date or time. `DayTables` has them as positions."""
    columns: dict[Name, str] = Field(default_factory=dict)
    """The user's own columns, by header. They travel with the order into the exports."""


class Pins(Record):
    """What every plan keeps of the first start plan. Positions count from 1."""

    tasks: list[Name] = Field(default_factory=list)
    stations: list[Name] = Field(default_factory=list)
    positions: list[PositiveCount] = Field(default_factory=list)


class PacedFields(Instance):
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
    never_after: list[Pair] = Field(default_factory=list, max_length=limits.MAX_UNITS)
    """Colours, of which the second never directly follows the first."""
    previous: list[Name] = Field(default_factory=list, max_length=limits.MAX_UNITS)
    orders: list[Order] = Field(default_factory=list, max_length=limits.MAX_UNITS)
    reference: list[Name] = Field(default_factory=list, max_length=limits.MAX_UNITS)
    """Orders in the sequence that was planned before. The first `frozen` keep their positions."""
    frozen: Count = 0
    max_moved: Count | None = None
    start: list[PacedPlan] = Field(default_factory=list, max_length=limits.MAX_START_PLANS)
    """Plans that the search starts from. Unlike `current`, nothing is measured against them."""
    pinned: Pins = Field(default_factory=Pins)
    workers: list[Worker] = Field(default_factory=list, max_length=limits.MAX_WORKERS)
    measures: list[Measure] = Field(default_factory=list, max_length=limits.MAX_MEASURES)
    tools: list[Tool] = Field(default_factory=list, max_length=limits.MAX_TOOLS)
    time_unit: TimeUnit | None = None
    calendar: Calendar | None = None
    take_rates: TakeRates = Field(default_factory=list)
    """Without `orders`, a list is drawn up from them. They stay, to say that it is no real one."""
    order_count: OrderCount | None = None

    @model_validator(mode="before")
    @classmethod
    def _draw_orders(cls, data: Any) -> Any:
        if not (isinstance(data, dict) and data.get("take_rates")) or data.get("orders"):
            return data
        models = data.get("models")
        stand_ins = {"models": models or [{"name": "any", "demand": 1}], "take_rates": []}
        drawn = parse(PacedFields, data | stand_ins).to_json() | {"take_rates": data["take_rates"]}
        if not models and has_own_times(drawn):
            raise InputError("is required, as the times go by model", "models")
        check_tables(drawn)
        drawn["models"] *= bool(models)
        draw_orders(drawn)
        return drawn

    @property
    def seconds_per_unit(self) -> float | None:
        """In the unit of the line's times, if that is known. With a calendar it is the second by default."""
        return SECONDS_IN_UNIT[self.time_unit] if self.time_unit else 1.0 if self.calendar else None

    @property
    def shift_length(self) -> float | None:
        """The first shift's working time, without its breaks, in the unit of the line's times."""
        if not (self.calendar and self.calendar.shifts):
            return None
        return self.calendar.shifts[0].working_time.total_seconds() / (self.seconds_per_unit or 1)

    @property
    def has_times(self) -> bool:
        """Whether the line has work at stations. One that has none is sequenced by its rules alone."""
        return bool(self.tasks) or self.station_times is not None

    @property
    def is_day(self) -> bool:
        """Whether it has any of the data of a day of orders."""
        variants = any(model.options or model.colour for model in self.models)
        is_timed = self.calendar and self.calendar.start
        return bool(self.orders or self.spacing or self.previous or variants or is_timed)

    @property
    def features(self) -> list[str]:
        """What it has, or asks, of layouts, parallel operators and varying times, as a message names it."""
        used = {
            f"the {self.layout} layout": self.layout != "straight",
            "parallel operators": self.parallel,
            "a confidence": self.confidence is not None,
            "a number of operators": self.max_operators is not None,
            "the objective operators": "operators" in self.objectives,
            "the objective overrun_risk": "overrun_risk" in self.objectives,
        }
        return [name for name, is_used in used.items() if is_used]

    @property
    def has_floor(self) -> bool:
        """Whether it has any `features`."""
        return bool(self.features)

    @property
    def finds_takt(self) -> bool:
        """Whether the operators are given and the takt is not, so that each plan has its own."""
        return self.max_operators is not None and self.takt is None

    @property
    def is_sequenced(self) -> bool:
        """Whether a plan must give its launch order. With a layout, or no takt yet, only if that matters."""
        if (self.layout == "straight" and not self.finds_takt) or self.is_day or self.pinned.positions:
            return True
        known = objectives_of(self.kind)
        asked = [known.about(name).depends for name in self.objectives if not known.is_own(name)]
        limited = self.changeover_time is not None and any(each.available_time for each in self.stations)
        return limited or any(each != Depends.BALANCE for each in asked)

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
            for name in chain(
                *(task.stations + task.barred for task in self.tasks),
                (worker.station for worker in self.workers if worker.station),
            )
        )
        last = max((int(match[1]) for match in named if match), default=0)
        return [f"S{number + 1}" for number in range(min(last + len(self.tasks), limits.MAX_STATIONS))]

    def to_json(self) -> dict[str, Any]:
        data = super().to_json()
        for task in data.get("tasks", ()):
            task.setdefault("after", [])
        return data
