"""The express instance and plan as they are written in JSON."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from evaluation import limits
from evaluation.errors import InputError
from evaluation.express.objectives import OBJECTIVES
from evaluation.line import Instance
from evaluation.precedence import predecessors_of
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
    index_names,
    look_up,
)

MAX_LINES = 8
MAX_TASKS = 2_000
MAX_MODES = 32
MAX_EQUIPMENT = 60
"""With the assistants, each type is a bit of one 64-bit word in the search."""
MAX_TIMES = 2_000_000
_SHORTEST = 1 / limits.MAX_NUMBER


def _invertible(time: float) -> float:
    if 0 < time < _SHORTEST:
        raise ValueError(f"should be 0, for a skipped task, or at least {_SHORTEST:g}")
    return time


Time = Annotated[Amount, AfterValidator(_invertible)]
Factor = Annotated[float, Field(strict=True, ge=0.001, le=1000, allow_inf_nan=False)]


class Model(Record):
    """A product model. Every line can build it."""

    name: Name


class ParallelLine(Record):
    """One of the lines. `share` weighs its cycle time in the objective."""

    name: Name
    share: Annotated[float, Field(strict=True, ge=0, le=1, allow_inf_nan=False)]
    stations: PositiveCount
    max_cycle_time: Positive | None = None


class Equipment(Record):
    """A kind of tool, of which `available` can be placed over all lines."""

    name: Name
    available: Count
    cost: list[Amount]


class Mode(Record):
    """One way to do a task: its `times` by line and model, and what it needs."""

    times: list[list[Time]]
    equipment: Name | None = None
    assistant: Flag = False


class Task(Record):
    """Work that each line does once, in one of its `modes`, at a time factor within `time_range`."""

    name: Name
    after: list[Name] = Field(default_factory=list)
    modes: list[Mode] = Field(min_length=1, max_length=MAX_MODES)
    time_range: list[Factor] = Field(default_factory=lambda: [1.0, 1.0])
    description: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.time_range) != 2 or self.time_range[0] > self.time_range[1]:
            raise InputError(f"should be [lowest, highest] factor, got {self.time_range!r:.60}", "time_range")
        return self


class Step(Record):
    """A task in a plan, with its mode (from 0) and time factor."""

    task: Name
    mode: Count = 0
    factor: Factor = 1


class ExpressPlan(Record):
    """For each line by name, each station's steps in working order."""

    lines: dict[str, list[list[Step]]]


class ExpressInstance(Instance):
    """Parallel lines as written in JSON; `docs/express.md` describes each field."""

    kind: Literal["express"] = "express"
    models: list[Model] = Field(min_length=1, max_length=limits.MAX_MODELS)
    lines: list[ParallelLine] = Field(min_length=1, max_length=MAX_LINES)
    learning_rate: Annotated[float, Field(strict=True, ge=0.1, le=1, allow_inf_nan=False)] = 1
    station_cost: Amount = 1
    assistant_cost: Amount = 0
    assistants: Count | None = None
    max_tasks_per_station: PositiveCount | None = None
    equipment: list[Equipment] = Field(default_factory=list, max_length=MAX_EQUIPMENT)
    tasks: list[Task] = Field(min_length=1, max_length=MAX_TASKS)
    task_setup: list[list[Amount]] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        index_names((model.name for model in self.models), "models")
        index_names((line.name for line in self.lines), "lines")
        modes = max(len(task.modes) for task in self.tasks)
        times = len(self.tasks) * modes * len(self.lines) * len(self.models)
        check_limit(times, MAX_TIMES, "times (tasks x most modes x lines x models)", "tasks")
        self._check_tables()
        self._check_stations()
        predecessors_of(self.tasks)
        self.check_objectives(OBJECTIVES)
        return self

    def _check_tables(self) -> None:
        lines, models = (len(self.lines), "line"), (len(self.models), "model")
        equipment = index_names((each.name for each in self.equipment), "equipment")
        for position, each in enumerate(self.equipment):
            check_shape(each.cost, f"equipment[{position}].cost", lines)
        for position, task in enumerate(self.tasks):
            for number, mode in enumerate(task.modes):
                place = f"tasks[{position}].modes[{number}]"
                check_shape(mode.times, f"{place}.times", lines, models)
                if mode.equipment is not None:
                    look_up(equipment, mode.equipment, "equipment", f"{place}.equipment")
        check_shape(self.task_setup, "task_setup", (len(self.tasks), "task"), (len(self.tasks), "task"))

    def _check_stations(self) -> None:
        tasks = len(self.tasks)
        for position, line in enumerate(self.lines):
            if line.stations > tasks:
                raise InputError(
                    f"no station may be empty, so {tasks} tasks fill at most {tasks}, not {line.stations:,}",
                    f"lines[{position}].stations",
                )
            if (most := self.max_tasks_per_station) and most * line.stations < tasks:
                raise InputError(
                    f"the {line.stations} stations of line {line.name} would hold only"
                    f" {most * line.stations} of the {tasks} tasks",
                    "max_tasks_per_station",
                )
