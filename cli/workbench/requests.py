"""What the page may send. Stations, sides, models and positions count from 0, and nothing names a path."""

from typing import Annotated, Literal

from pydantic import Field

from evaluation.limits import MAX_STATIONS
from evaluation.records import Amount, Count, Flag, Name, Positive, PositiveCount, Record

Stations = Annotated[PositiveCount, Field(le=MAX_STATIONS)]
Title = Annotated[str, Field(strict=True, min_length=1, max_length=80)]


class MoveTask(Record):
    """Without `side` or `index`, precedence decides. Without `model`, it moves in every model's balance."""

    do: Literal["move task"]
    task: Name
    station: Count
    side: Literal[0, 1] | None = None
    index: Count | None = None
    """Among the other tasks of that station or side."""
    model: Count | None = None


class MoveWorker(Record):
    """Whoever stands at `place` takes the post that this worker leaves. None is no post."""

    do: Literal["move worker"]
    worker: Name
    place: Count | None


class MoveOrder(Record):
    """Take a unit out of the sequence, and put it back at `to`."""

    do: Literal["move order"]
    position: Count
    to: Count


class Pin(Record):
    """Hold these still in searches, or let them go."""

    do: Literal["pin", "unpin"]
    tasks: list[Name] = Field(default_factory=list)
    stations: list[Name] = Field(default_factory=list)
    positions: list[Count] = Field(default_factory=list)


class ChangeLine(Record):
    """A field that is left out stays. Null takes the takt away, or leaves the stations to the plan."""

    do: Literal["change line"]
    takt: Positive | None = None
    launch_interval: Positive | None = None
    stations: Stations | None = None
    operators: Stations | None = None
    demand: dict[Name, PositiveCount] | None = None
    absent: list[Name] | None = None
    objectives: Annotated[list[Name], Field(min_length=1)] | None = None


class Plain(Record):
    """An edit that needs no more than its name."""

    do: Literal["undo", "redo", "make today", "back to today", "take result"]


class TakePlan(Record):
    """A plan of the search's front, by its values, since rows shift while the front grows."""

    do: Literal["take plan"]
    values: list[float]


class TakeChange(Record):
    """A change that the last explanation offers."""

    do: Literal["take change"]
    answer: Count
    change: Count


class OpenScenario(Record):
    """Put a scenario's line and plan in place of the draft."""

    do: Literal["open scenario"]
    name: Title


class Sight(Record):
    """What a tab shows: a model or the mix, and the key of the line that it has already."""

    model: int | None = Field(None, ge=0)
    line: str | None = None


class Edit(Record):
    """Refused unless `revision` is the latest, so that no tab overwrites what it has not seen."""

    revision: str
    edit: Annotated[
        MoveTask | MoveWorker | MoveOrder | Pin | ChangeLine | Plain | TakePlan | TakeChange | OpenScenario,
        Field(discriminator="do"),
    ]
    sight: Sight = Field(default_factory=Sight)


class Targets(Record):
    """Where may this task go? The answer's entries before number `first` are known already."""

    first: int = Field(0, ge=0)
    task: Name
    model: int | None = Field(None, ge=0)


class Stretch(Record):
    """Units from `first` up to `end`, and which page of the operators."""

    first: int = Field(ge=0)
    end: int = Field(ge=1)
    page: int = Field(0, ge=0)


class Simulating(Record):
    """Keywords of `islands.simulate`."""

    flow: Literal["utility", "stop", "unpaced"] | None = None
    cv: Amount | None = None
    mtbf: Positive | None = None
    mttr: Positive | None = None
    buffer: Count | None = None
    buffers: PositiveCount | None = None
    shift: Positive | None = None
    target: Positive | None = None


class Ask(Record):
    """Begin work on the draft in the background."""

    revision: str
    job: Literal["optimise", "repair", "explain", "simulate"]
    seconds: Annotated[Positive, Field(le=3600)] = 10
    simulating: Simulating = Field(default_factory=Simulating)


class SaveScenario(Record):
    """Keep the draft under a name."""

    revision: str
    name: Title
    replace: Flag = False


class Named(Record):
    """An example, an earlier draft or a scenario, from a list that the server gave."""

    name: Name


class Answer(Record):
    """To a question about a file: the number of a choice, the line's size or pace, or columns' roles."""

    choice: Count | None = None
    stations: Stations | None = None
    takt: Positive | None = None
    roles: dict[
        Annotated[str, Field(pattern="^[A-Z]{1,3}$")],
        Literal["id", "description", "times", "predecessors", "successors", "current", "ignore"],
    ] = Field(default_factory=dict)
