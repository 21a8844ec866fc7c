"""The two-sided instance and plan as they are written in JSON."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from evaluation import limits
from evaluation.errors import InputError
from evaluation.line import Instance
from evaluation.records import (
    Amount,
    Count,
    Name,
    Positive,
    PositiveCount,
    Record,
    check_limit,
    check_shape,
    index_names,
)
from evaluation.two_sided.objectives import OBJECTIVES

MAX_CUSTOMERS = 2_000
MAX_UNIT_STATIONS = 500_000


class Model(Record):
    """A product model."""

    name: Name


class Side(Record):
    """One operator's working times and waits, by model."""

    times: list[Amount]
    waits: list[Amount] | None = None


class Station(Record):
    """A mated station: two operators who face each other and move with the same unit."""

    name: Name
    length: Positive
    utility_cost: Amount = 1
    idle_cost: Amount = 1
    left: Side
    right: Side
    errors: list[Amount] | None = None
    defect_cost: list[Amount] | None = None


class Customer(Record):
    """An order: units by model, a due time, and a rank or the costs of missing that time."""

    name: Name
    demand: list[Count]
    rank: PositiveCount | None = None
    due: Amount
    earliness_cost: Amount | None = None
    tardiness_cost: Amount | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not any(self.demand):
            raise InputError("is zero for every model; leave out a customer who orders nothing", "demand")
        if self.rank is None and None in (self.earliness_cost, self.tardiness_cost):
            raise InputError("is required, unless both earliness_cost and tardiness_cost are given", "rank")
        return self

    @property
    def costs(self) -> tuple[float, float]:
        """Per unit of time early, and late."""
        rank = self.rank or 0
        return (
            10.0 * rank if self.earliness_cost is None else self.earliness_cost,
            2.0 ** (8 - rank) if self.tardiness_cost is None else self.tardiness_cost,
        )


class Weights(Record):
    """What each cost counts for in `weighted_cost`."""

    utility_cost: Amount
    idle_cost: Amount
    error_cost: Amount
    due_date_cost: Amount


class Unit(Record):
    """One launch: a model, for a customer."""

    model: Name
    customer: Name


class TwoSidedPlan(Record):
    """The units in launch order."""

    sequence: list[Unit]


class TwoSidedInstance(Instance):
    """A two-sided line as written in JSON; `docs/two-sided.md` describes each field."""

    kind: Literal["two-sided"] = "two-sided"
    launch_interval: Positive
    speed: Annotated[Positive, Field(ge=1 / limits.MAX_NUMBER)] = 1
    experience: Annotated[Amount, Field(le=1)] = 0
    completion: Literal["clock", "accumulated"] = "clock"
    models: list[Model] = Field(min_length=1, max_length=limits.MAX_MODELS)
    stations: list[Station] = Field(min_length=1, max_length=limits.MAX_STATIONS)
    customers: list[Customer] = Field(min_length=1, max_length=MAX_CUSTOMERS)
    weights: Weights | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for field in ("models", "stations", "customers"):
            index_names((each.name for each in getattr(self, field)), field)
        self._check_shapes()
        units = sum(sum(customer.demand) for customer in self.customers)
        check_limit(units, limits.MAX_TWO_SIDED_UNITS, "units of demand", "customers")
        check_limit(units * len(self.stations), MAX_UNIT_STATIONS, "units times stations", "stations")
        self.check_objectives(OBJECTIVES)
        if self.weights is None and "weighted_cost" in self.objectives:
            raise InputError("is required for the objective weighted_cost", "weights")
        return self

    def _check_shapes(self) -> None:
        models = (len(self.models), "model")
        for position, station in enumerate(self.stations):
            for name, side in (("left", station.left), ("right", station.right)):
                check_shape(side.times, f"stations[{position}].{name}.times", models)
                check_shape(side.waits, f"stations[{position}].{name}.waits", models)
            check_shape(station.errors, f"stations[{position}].errors", models)
            check_shape(station.defect_cost, f"stations[{position}].defect_cost", models)
        for position, customer in enumerate(self.customers):
            check_shape(customer.demand, f"customers[{position}].demand", models)
