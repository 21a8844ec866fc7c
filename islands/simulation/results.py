"""The result of a simulation. Intervals are 95%, and counts are for one shift. See docs/simulation.md."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from islands.simulation.sample import Interval


@dataclass(frozen=True)
class StationResult:
    """`working`, `blocked`, `starved` and `down` are shares of the time, and add up to 1."""

    name: str
    working: float
    blocked: float
    starved: float
    down: float
    gain: float
    """By how many percent the rate rises if the station holds each unit 1% less long."""
    buffer: int
    failures: float
    line_stops: float
    stop_time: float
    utility_calls: float
    utility_work: float


@dataclass(frozen=True)
class Difference:
    """One plan's figure less another's."""

    value: float
    interval: Interval
    is_noise: bool
    """Whether the interval holds 0."""


@dataclass(frozen=True)
class PlanResult:
    """What one plan produces in the long run."""

    name: str
    launch_interval: float | None
    """None without a conveyor."""
    rate: float
    """Units for each unit of time."""
    rate_interval: Interval
    per_hour: float
    per_hour_interval: Interval
    per_shift: float
    per_shift_interval: Interval
    shifts: list[tuple[int, int]]
    """Each number of units, and how many simulated shifts made it. Empty if a shift is too long to count."""
    shift_range: tuple[int, int] | None
    """Nine shifts in ten lie within it."""
    target_chance: float | None
    target_chance_interval: Interval | None
    bottleneck: str
    bottleneck_by: Literal["rate", "utility_work", "load"]
    """The last two where no one station's gain raises the rate."""
    bottleneck_rivals: list[str]
    """Stations that the simulation cannot tell from it."""
    stations: list[StationResult]
    failures: float
    line_stops: float
    stop_time: float
    utility_calls: float
    utility_work: float
    utility_work_interval: Interval
    utility_work_per_pass: float
    overload: float | None
    """Under `utility` with fixed times: the utility work of a first pass, as the objective defines it."""
    rate_difference: Difference | None
    """From the base plan, like `utility_work_difference`."""
    utility_work_difference: Difference | None
    replications: int
    units: int
    """Measured, over all replications."""
    warm_up: int
    """Dropped, in each replication."""
    is_precise: bool
    """Whether the rate's interval came within the precision before the limit on units."""


@dataclass(frozen=True)
class BufferPoint:
    """The best way found to add so many places. `added` is by station: the places after it."""

    places: int
    added: list[int]
    rate: float
    rate_interval: Interval


@dataclass(frozen=True)
class BufferResult:
    """Every rate here comes from random numbers that the search did not see."""

    curve: list[BufferPoint]
    """From no further place to all of them."""
    even: BufferPoint
    """The same number of places, spread evenly."""
    over_none: Difference
    over_even: Difference
    tried: int

    @property
    def best(self) -> BufferPoint:
        return self.curve[-1]


@dataclass(frozen=True)
class Simulation:
    """The plans are in the order given."""

    line: str
    flow: str
    seed: int
    time_unit: str
    hour: float
    """In the line's unit of time."""
    shift_hours: float
    target: int | None
    base: str
    plans: list[PlanResult]
    buffers: BufferResult | None
    notes: list[str]
    """What was assumed, and what falls short."""

    @property
    def plan(self) -> PlanResult:
        """The first."""
        return self.plans[0]

    def to_json(self) -> dict[str, Any]:
        """As `mmal simulate --json` prints it: the first plan's fields also stand at the top."""
        return _plain(asdict(self.plan) | asdict(self))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value
