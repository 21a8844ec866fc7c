"""What has been added to a line by name, and its assembly into an instance's JSON form."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evaluation.errors import InputError
from evaluation.readers.draft import Draft
from evaluation.readers.orders.variants import Unit, Variants, order_entries
from evaluation.records import look_up
from islands.building.values import Name, given, plain

_LISTED = ("station", "task", "worker", "measure", "tool")
_ROWS_BY_STATION = ("station_times", "capacity")
"""Given with each model, and kept by the instance as tables `(models, stations)`."""


@dataclass
class Parts:
    """No name is looked up before `draft`, so the parts may come in any order."""

    named: dict[str, dict[str, dict[str, Any]]] = field(
        default_factory=lambda: {what: {} for what in ("model", "order", *_LISTED)}
    )
    previous: list[dict[str, Any]] = field(default_factory=list)
    precedence: list[tuple[str, str]] = field(default_factory=list)
    together: list[list[str]] = field(default_factory=list)
    apart: list[list[str]] = field(default_factory=list)
    changeovers: list[tuple[str, str, str, str | None, float]] = field(default_factory=list)
    """The instance's field, the models before and after, the station, and the amount."""
    setups: list[tuple[str, str, str, float]] = field(default_factory=list)
    """The instance's field, the tasks before and after, and the time."""

    def add(self, what: str, name: Name, **fields: Any) -> str:
        if (name := str(name)) in self.named[what]:
            raise InputError("has been added already", f"{what} {name!r}")
        self.named[what][name] = {"name": name} | given(**fields)
        return name

    def draft(self, fields: dict[str, Any]) -> Draft:
        """The parts with the line's own `fields`, and the names that errors should call them by."""
        models, has_rates = list(self.named["model"].values()), bool(fields.get("take_rates"))
        if not (models or self.named["order"] or has_rates):
            raise InputError("add a model first, with add_model")
        data: dict[str, Any] = {f"{what}s": list(self.named[what].values()) for what in _LISTED}
        data |= {
            "kind": "paced",
            "tasks": self._tasks(has_rates),
            "together": self.together,
            "apart": self.apart,
        }
        data["models"] = [{key: each[key] for key in each if key not in _ROWS_BY_STATION} for each in models]
        for table in _ROWS_BY_STATION:
            if any(table in each for each in models):
                data[table] = [each.get(table, []) for each in models]
        draft = Draft(plain(data | self._pair_tables() | fields))
        if self.named["order"] or self.previous:
            self._sort_into_variants(draft.data)
        lists = dict.fromkeys(("models", *_ROWS_BY_STATION), "model")
        for key, what in (lists | {f"{what}s": what for what in ("order", *_LISTED)}).items():
            for at, name in enumerate(draft.names("models") if what == "model" else self.named[what]):
                draft.places[f"{key}[{at}]"] = (f"{what} {name!r}", None)
        return draft

    def _sort_into_variants(self, data: dict[str, Any]) -> None:
        """Orders of one model, colour and set of options become a model with that one's times."""
        if not data["tasks"]:
            del data["tasks"]
        data.setdefault("cyclic", False)
        variants = Variants(data)

        def unit(fields: dict[str, Any], place: str) -> Unit:
            described = self.named["model"].get(fields.get("model", ""), {})
            own = {"colour": described.get("colour"), "options": described.get("options", ())} | fields
            return Unit(**plain(own), error=lambda cause: InputError(cause, place))

        if orders := self.named["order"]:
            units = (unit(order, f"order {name!r}") for name, order in orders.items())
            data["orders"] = order_entries(units, variants, {})
        if self.previous:
            data["previous"] = [variants.model_for(unit(each, "previous")) for each in self.previous]
        variants.write()

    def _index(self, what: str) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.named[what])}

    def _tasks(self, has_rates: bool) -> list[dict[str, Any]]:
        models, index = self._index("model"), self._index("task")
        tasks: list[dict[str, Any]] = [each | {"after": []} for each in self.named["task"].values()]
        # Where orders make the variants, one time stands for all of them, whatever their product.
        by_options = has_rates or not models or any("when" in task for task in tasks)
        for task in tasks:
            place, deviation = f"task {task['name']!r}", task.pop("deviations", None)
            if by_options and not isinstance(task.get("times", {}), dict):
                task["time"] = task.pop("times")
            else:
                task["times"] = _row(task.get("times"), models, place)
            if isinstance(deviation, dict):
                task["deviations"] = _row(deviation, models, place)
            elif by_options:
                task["deviation"] = deviation
            elif deviation is not None:
                task["deviations"] = [0 if time == 0 else deviation for time in plain(task["times"])]
        for before, after in dict.fromkeys(self.precedence):
            tasks[look_up(index, after, "task", f"precedence after {before!r}")]["after"].append(before)
        return tasks

    def _pair_tables(self) -> dict[str, Any]:
        models, stations, tasks = map(self._index, ("model", "station", "task"))
        tables: dict[str, Any] = {}
        for key, before, after, station, amount in self.changeovers:
            place = f"changeover from {before} to {after}"
            if key not in tables:
                tables[key] = np.zeros((max(1, len(stations)), len(models), len(models)), object)
            at = slice(None) if station is None else look_up(stations, station, "station", place)
            tables[key][at, *(look_up(models, each, "model", place) for each in (before, after))] = amount
        for key, before, after, amount in self.setups:
            place = f"setup from {before} to {after}"
            if key not in tables:
                tables[key] = np.zeros((len(tasks), len(tasks)), object)
            tables[key][*(look_up(tasks, each, "task", place) for each in (before, after))] = amount
        return tables


def _row(amount: Any, models: dict[str, int], place: str) -> list[Any]:
    """An amount for each model. Those that a dictionary leaves out get 0."""
    if not isinstance(amount, dict):
        return [amount] * len(models)
    row = [0] * len(models)
    for model, each in amount.items():
        row[look_up(models, str(model), "model", place)] = each
    return row
