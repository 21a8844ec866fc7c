"""A plan from station sheets and a launch order, or from a table of tasks and stations."""

from collections.abc import Sequence
from typing import Any

from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.precedence import predecessors_of
from evaluation.readers.cells import Cell, Table
from evaluation.readers.demand import model_names
from evaluation.readers.listings import with_moved
from evaluation.readers.names import Names, loose, station_names
from evaluation.readers.numbers import read_numbers
from evaluation.readers.sheets.links import task_names
from evaluation.readers.sheets.plan_rows import Placed, assignments, launches, station_sheet
from evaluation.readers.sheets.stations import station_of, stations_named


class PlanTables:
    def __init__(self, tables: list[Table], notes: list[str]) -> None:
        self._notes = notes
        self._sheets: dict[tuple[str, ...], Cell] = {}
        self._placed: list[Placed] = []
        self._units: list[dict[str, Cell]] = []
        rest = []
        for table in tables:
            if sheet := station_sheet(table):
                labels, placed = sheet
                label = labels["station"]
                key = tuple(each.text for each in labels.values())
                if self._sheets.setdefault(key, label) is not label:
                    raise label.error(f"station {label.text} is also in {self._sheets[key].place}")
                self._placed += placed
            elif not table.source.hidden and table.source.sheet != "Summary":
                rest.append(table)
        for table in rest:
            placed = [] if self._sheets else assignments(table)
            units = [] if placed else launches(table)
            if (placed and self._placed) or (units and self._units):
                raise table.error("is a second table of the plan; keep one")
            self._placed += placed
            self._units += units
        if not self._placed and not self._units:
            raise InputError(
                "holds no plan; expected an export, the columns Task and Station, or a Model column"
            )

    def is_per_model(self) -> bool:
        return any("model" in each.others for each in self._placed)

    def station_count(self) -> int:
        if self._sheets:
            labels = [*self._sheets.values(), *(each.station for each in self._placed if not each.in_place)]
        else:
            labels = [each.station for each in self._placed]
        if named := stations_named(labels):
            return len(self._sheets or named)
        numbered = station_names([])
        return max((station_of(cell, numbered) + 1 for cell in labels), default=0)

    def plan_for(self, instance: Any, as_today: bool) -> Plan:
        models = model_names([model.name for model in instance.models])
        if instance.kind == "express":
            return {"lines": self._lines(instance)}
        if instance.kind == "two-sided":
            customers = Names([each.name for each in instance.customers], "customer")
            if not self._units or "customer" not in self._units[0]:
                raise InputError("holds no launch order with the columns Model and Customer")
            known = {"model": models, "customer": customers}
            return {
                "sequence": [{key: _name(unit[key], known[key]) for key in known} for unit in self._units]
            }
        plan: Plan = {}
        if self._units:
            plan["sequence"] = [_name(unit["model"], models) for unit in self._units]
        elif not as_today and len(instance.models) > 1:
            plan["sequence"] = _level_sequence(instance.models)
            self._notes.append("The plan has no launch order, so the models are spread evenly.")
        if instance.tasks:
            plan["balance"] = self._balance(instance, models, as_today)
        return plan

    def _balance(self, instance: Any, models: Names, as_today: bool) -> Any:
        if not self._placed:
            raise InputError("holds a launch order, but no tasks with their stations")
        own = [station.name for station in instance.stations]
        labels = [each.station for each in self._placed]
        if own == [f"S{at + 1}" for at in range(len(own))]:
            named = stations_named([*self._sheets.values(), *labels * (not self._sheets)])
            stations = station_names(named or ([] if as_today else own))
        else:
            stations = station_names(own)
        count = max(len(own), *(station_of(cell, stations) + 1 for cell in labels))

        def listing(placed: list[Placed]) -> list[list[str]]:
            return [[name for name, _ in steps] for steps in _listing(placed, instance, stations, count)]

        if not self.is_per_model():
            return listing(self._placed)
        return {name: listing(placed) for name, placed in _split(self._placed, "model", models).items()}

    def _lines(self, instance: Any) -> dict[str, Any]:
        lines = Names([line.name for line in instance.lines], "line")
        modes = {task.name: len(task.modes) for task in instance.tasks}
        found = {}
        for line, placed in zip(instance.lines, _split(self._placed, "line", lines).values(), strict=True):
            stations = station_names([str(at + 1) for at in range(line.stations)])
            found[line.name] = [
                [_step(name, each, modes[name]) for name, each in steps]
                for steps in _listing(placed, instance, stations, line.stations)
            ]
        return found


def _name(cell: Cell, names: Names) -> str:
    return names.names[names.position(cell.name(), cell.error)]


def _split(placed: list[Placed], by: str, names: Names) -> dict[str, list[Placed]]:
    parts: dict[str, list[Placed]] = {name: [] for name in names.names}
    for each in placed:
        if by not in each.others:
            raise each.task.error(f"this row names no {by}")
        parts[_name(each.others[by], names)].append(each)
    return parts


def _listing(
    placed: list[Placed], instance: Any, stations: Names, count: int
) -> list[list[tuple[str, Placed]]]:
    """Per station, each task's name and row. Rows keep their order; others go where precedence allows."""
    tasks = task_names([task.name for task in instance.tasks], [task.description for task in instance.tasks])
    predecessors = predecessors_of(instance.tasks)
    staying: list[list[tuple[int, Placed]]] = [[] for _ in range(count)]
    arriving: list[list[tuple[int, Placed]]] = [[] for _ in range(count)]
    for each in placed:
        entries = [(task, each) for task in tasks.positions(each.task.name(), each.task.error)]
        (staying if each.in_place else arriving)[station_of(each.station, stations)].extend(entries)
    listing = []
    for stay, arrive in zip(staying, arriving, strict=True):
        rows = dict(arrive + stay)
        order = with_moved([task for task, _ in stay], [task for task, _ in arrive], predecessors)
        listing.append([(tasks.names[task], rows[task]) for task in order])
    return listing


def _step(name: str, placed: Placed, modes: int) -> dict[str, Any]:
    step: dict[str, Any] = {"task": name, "mode": 0, "factor": 1.0}
    if cell := placed.others.get("mode"):
        if loose(cell.name()) not in map(str, range(modes)):
            raise cell.error(f"task {name} has no mode {cell.text}; its modes count from 0 to {modes - 1}")
        step["mode"] = int(loose(cell.text))
    if cell := placed.others.get("factor"):
        step["factor"] = read_numbers([cell], "comma" if "," in cell.text else "point")[0]
    return step


def _level_sequence(models: Sequence[Any]) -> list[str]:
    turns = [
        ((unit + 0.5) / each.demand, at) for at, each in enumerate(models) for unit in range(each.demand)
    ]
    return [models[at].name for _, at in sorted(turns)]
