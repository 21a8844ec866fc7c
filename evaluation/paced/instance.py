"""The paced instance with its fields checked against each other."""

from typing import Self

from pydantic import model_validator

from evaluation import limits
from evaluation.errors import InputError, contradiction
from evaluation.paced.combinations import check_combinations
from evaluation.paced.contradictions import check_rules
from evaluation.paced.day_fields import check_day
from evaluation.paced.fields import PacedFields
from evaluation.paced.launch_rules import check_launches
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.tables import PacedTables
from evaluation.records import check_limit, check_shape

_FEWER_UNITS = "--demand-step rounds demands up to a step, and so to a shorter cycle"
_NEED_TIMES = (
    *("task_setup", "return_setup", "changeover", "changeover_time"),
    *("capacity", "max_load", "together", "apart"),
)


class PacedInstance(PacedFields):
    """A paced line with its data and objectives. docs/models.md defines the fields."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_combinations(self)
        self._check_parts()
        self._check_sizes()
        check_day(self)
        self._check_shapes()
        self.check_objectives(OBJECTIVES)
        tables = PacedTables(self)
        for position, name in enumerate(self.objectives):
            if missing := OBJECTIVES.missing(name, tables):
                raise InputError(f"{name} needs {missing}", f"objectives[{position}]")
        with contradiction():
            check_rules(tables)
        with contradiction():
            check_launches(tables)
        return self

    def _check_parts(self) -> None:
        if not self.has_times and (self.is_day or not self.stations):
            for field in _NEED_TIMES:
                if getattr(self, field):
                    raise InputError("needs tasks or station_times", field)
            return
        if bool(self.tasks) == (self.station_times is not None):
            raise InputError("give either tasks, or station_times for a line that is only sequenced", "tasks")
        if (
            self.launch_interval is None
            and self.takt is None
            and self.layout == "straight"
            and not self.finds_takt
        ):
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
        check_limit(
            len(self.workers) * len(self.tasks), limits.MAX_WORKER_TASKS, "workers times tasks", "workers"
        )
        check_limit(models * len(self.tasks), limits.MAX_TABLE_CELLS, "models times tasks", "tasks")
        if not (self.is_day or any(task.when for task in self.tasks)):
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
            if task.time is None and not task.times:
                raise InputError("is required, unless the task has one time", f"tasks[{position}].times")
            for one, each in (("time", "times"), ("deviation", "deviations")):
                if getattr(task, one) is not None and getattr(task, each):
                    raise InputError(f"give either {one} or {each}", f"tasks[{position}].{one}")
            check_shape(task.times or None, f"tasks[{position}].times", models)
            check_shape(task.deviations, f"tasks[{position}].deviations", models)
        check_shape(self.station_times, "station_times", models, stations)
        check_shape(self.task_setup, "task_setup", tasks, tasks)
        check_shape(self.return_setup, "return_setup", tasks, tasks)
        check_shape(self.changeover, "changeover", stations, models, models)
        check_shape(self.changeover_time, "changeover_time", stations, models, models)
        check_shape(self.capacity, "capacity", models, stations)
