"""What a simulation is asked for."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from evaluation.errors import InputError
from evaluation.records import Amount, Count, Name, Positive, PositiveCount, Record
from evaluation.simulation.line import MAX_HELD

MAX_PLACES = 1_000
MAX_PLANS = 2_000


class SimulationSettings(Record):
    """The keywords of `simulate` that decide its result. docs/simulation.md explains them."""

    flow: Literal["utility", "stop", "unpaced"] | None = None
    seed: Annotated[int, Field(strict=True, ge=0)] = 0
    precision: Annotated[Positive, Field(ge=1e-5, le=0.1)] = 0.005
    max_units: Annotated[Count, Field(ge=10_000)] | None = None
    time_unit: Name | None = None
    shift_hours: Annotated[Positive, Field(le=24 * 366)] | None = None
    target: PositiveCount | None = None
    buffer: Annotated[Count, Field(le=MAX_HELD)] | None = None
    mtbf: Positive | None = None
    mttr: Positive | None = None
    cv: Annotated[Amount, Field(le=10)] | None = None
    buffers: Annotated[PositiveCount, Field(le=MAX_PLACES)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.mtbf is None) != (self.mttr is None):
            given, absent = ("mtbf", "mttr") if self.mttr is None else ("mttr", "mtbf")
            raise InputError(f"is required with {given}", absent)
        if self.buffers and self.flow not in (None, "unpaced"):
            raise InputError(f"needs the unpaced flow; on a conveyor ({self.flow}) no unit waits", "buffers")
        return self
