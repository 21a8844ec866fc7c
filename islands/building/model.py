"""Building a paced line piece by piece."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from evaluation.errors import InputError
from evaluation.kinds import objective as declare_objective
from evaluation.line import Instance
from evaluation.objectives import Function
from evaluation.readers.draft import Draft
from evaluation.readers.orders.variants import Unit, Variants, order_entries
from evaluation.readers.paced.objectives import sensible_objectives
from evaluation.records import look_up

if TYPE_CHECKING:
    from islands.run import Run

Name = str | int
Names = Name | Iterable[Name]


class Model:
    """A paced line, built with an `add_` method for each thing in it. They return the name they gave.

    Give a `launch_interval` and add stations, or give a `takt` and none to find the fewest. Further keywords
    are fields of the instance JSON, such as `cyclic`, `ranked` or `batch_limit`. A day of orders needs no
    stations. Things may be added in any order: names are looked up, and the whole is checked, by `instance`
    and `solve`.
    """

    def __init__(
        self,
        name: str = "line",
        *,
        launch_interval: float | None = None,
        takt: float | None = None,
        **fields: Any,
    ) -> None:
        self._fields = {"name": name, **_given(launch_interval=launch_interval, takt=takt), **fields}
        self._parts: dict[str, dict[str, dict[str, Any]]] = {
            what: {} for what in ("model", "station", "task", "order")
        }
        self._previous: list[dict[str, Any]] = []
        self._precedence: list[tuple[str, str]] = []
        self._groups: dict[str, list[list[str]]] = {"together": [], "apart": []}
        self._changeovers: list[tuple[str, str, str, str | None, float]] = []
        self._setups: list[tuple[str, str, str, float]] = []
        self._objectives: list[str] = list(self._fields.pop("objectives", ()))
        self._declarations: list[Callable[[], object]] = []

    def add_model(
        self,
        name: Name,
        demand: int = 1,
        *,
        station_times: Sequence[float] | None = None,
        cycle_time: float | None = None,
        options: Names | None = None,
        colour: Name | None = None,
    ) -> str:
        """A product model, of which the sequence launches `demand` units, unless there are orders.

        On a line without tasks, `station_times` is its time at each station, in the stations' order.
        """
        times = {"station_times": station_times, "cycle_time": cycle_time}
        return self._add("model", name, demand=demand, **times, **_described(options, colour))

    def add_order(
        self,
        name: Name,
        model: Name | None = None,
        *,
        options: Names | None = None,
        colour: Name | None = None,
        due: int | None = None,
    ) -> str:
        """One unit to build, on time up to position `due`. With orders, `cyclic` is false by default.

        Its `options` and `colour` replace its model's. Without times, the model needs no `add_model`.
        """
        return self._add("order", name, model=_text(model), due=due, **_described(options, colour))

    def add_previous(
        self, model: Name | None = None, *, options: Names | None = None, colour: Name | None = None
    ) -> None:
        """A unit that is launched already, described as an order is. Add the oldest first."""
        self._previous.append(_given(model=_text(model), **_described(options, colour)))

    def add_spacing(self, option: Name, most: int, window: int, *, priority: str = "high") -> None:
        """At most `most` of any `window` units in a row should have `option`. `priority` is high or low."""
        rule = {"option": str(option), "most": most, "window": window, "priority": priority}
        self._fields["spacing"] = [*self._fields.get("spacing", ()), rule]

    def add_station(
        self,
        name: Name | None = None,
        *,
        length: float | None = None,
        available_time: float | None = None,
        stoppage_cost: float | None = None,
    ) -> str:
        """The next station down the line, by default named S1, S2 and so on."""
        name = f"S{len(self._parts['station']) + 1}" if name is None else name
        return self._add(
            "station", name, length=length, available_time=available_time, stoppage_cost=stoppage_cost
        )

    def add_stations(self, count: int, *, length: float | None = None) -> list[str]:
        """`count` more stations, all alike."""
        return [self.add_station(length=length) for _ in range(count)]

    def add_task(
        self,
        name: Name,
        time: float | Mapping[Any, float],
        *,
        after: Names = (),
        fixed: Names = (),
        barred: Names = (),
        description: str = "",
    ) -> str:
        """A task that follows those in `after`, at one of the `fixed` stations if any, and at none `barred`.

        `time` is the same for every model, or a dictionary by model. A model left out skips the task.
        """
        times = dict(time.items()) if hasattr(time, "items") else time
        task = self._add(
            "task", name, times=times, stations=_names(fixed), barred=_names(barred), description=description
        )
        self._precedence += [(before, task) for before in _names(after)]
        return task

    def add_precedence(self, before: Name, after: Name) -> None:
        """Task `before` is done at an earlier station than `after`, or earlier at the same one."""
        self._precedence.append((str(before), str(after)))

    def add_together(self, *tasks: Name) -> None:
        """These tasks must share a station."""
        self._groups["together"].append(_names(tasks))

    def add_apart(self, *tasks: Name) -> None:
        """No two of these tasks may share a station."""
        self._groups["apart"].append(_names(tasks))

    def add_changeover(
        self,
        before: Name,
        after: Name,
        *,
        cost: float | None = None,
        time: float | None = None,
        station: Name | None = None,
    ) -> None:
        """What it costs, or how long it takes, when model `after` follows model `before`.

        It holds at `station`, or without one at every station. A later call overrides an earlier one.
        """
        if not (amounts := _given(changeover=cost, changeover_time=time)):
            raise InputError("give a cost, a time, or both", f"changeover from {before} to {after}")
        at = None if station is None else str(station)
        self._changeovers += [
            (field, str(before), str(after), at, amount) for field, amount in amounts.items()
        ]

    def add_setup(self, before: Name, after: Name, time: float, *, on_return: bool = False) -> None:
        """The time between two tasks that are done one after the other at a station.

        With `on_return`, `before` is the station's last task and `after` its first on the next unit.
        """
        self._setups.append(("return_setup" if on_return else "task_setup", str(before), str(after), time))

    def add_objective(self, objective: str | Function, meaning: str = "", *, name: str | None = None) -> str:
        """Minimise a built-in objective, or a function as `islands.objective` describes it.

        With none added, the line gets the objectives that a task list in a spreadsheet would.
        """
        if not isinstance(objective, str):
            self._declarations.append(partial(declare_objective(meaning, name=name), objective))
            self._declarations[-1]()
            objective = name or objective.__name__
        self._objectives.append(objective)
        return objective

    def add_current_plan(
        self, balance: Iterable[Iterable[Name]] | None = None, sequence: Iterable[Name] | None = None
    ) -> None:
        """Today's plan: each station's tasks in working order, and the models in launch order."""
        self._fields["current"] = _given(
            balance=None if balance is None else [_names(tasks) for tasks in balance],
            sequence=None if sequence is None else _names(sequence),
        )

    def instance(self) -> Instance:
        """The line as it now stands. Raises InputError, naming the thing at fault."""
        models, stations = (list(self._parts[what].values()) for what in ("model", "station"))
        if not (models or self._parts["order"]):
            raise InputError("add a model first, with add_model")
        data = {"kind": "paced", "stations": stations, "tasks": self._tasks()} | self._groups
        data["models"] = [
            {key: value for key, value in each.items() if key != "station_times"} for each in models
        ]
        if any("station_times" in each for each in models):
            data["station_times"] = [each.get("station_times", []) for each in models]
        draft = Draft(_plain(data | self._pair_tables() | self._fields))
        if self._parts["order"] or self._previous:
            self._sort_into_variants(draft)
        draft.data["objectives"] = self._objectives or sensible_objectives(draft.data)
        # Another model may have declared another function under the same name since.
        for declare in self._declarations:
            declare()
        for field, what in (
            ("models", "model"),
            ("station_times", "model"),
            ("stations", "station"),
            ("tasks", "task"),
            ("orders", "order"),
        ):
            for at, name in enumerate(draft.names("models") if what == "model" else self._parts[what]):
                draft.places[f"{field}[{at}]"] = (f"{what} {name!r}", None)
        return draft.validated()

    def solve(self, *arguments: Any, **options: Any) -> "Run":
        """Search for the line's best plans. Takes what `islands.solve` takes after the instance."""
        from islands.api import solve

        return solve(self.instance(), *arguments, **options)

    def _add(self, what: str, name: Name, **fields: Any) -> str:
        if (name := str(name)) in self._parts[what]:
            raise InputError("has been added already", f"{what} {name!r}")
        self._parts[what][name] = {"name": name} | _given(**fields)
        return name

    def _sort_into_variants(self, draft: Draft) -> None:
        """Orders of one model, colour and set of options become a model with that one's times."""
        data = draft.data
        if not data["tasks"]:
            del data["tasks"]
        data.setdefault("cyclic", False)
        variants = Variants(data)

        def unit(fields: dict[str, Any], place: str) -> Unit:
            described = self._parts["model"].get(fields.get("model", ""), {})
            own = {"colour": described.get("colour"), "options": described.get("options", ())} | fields
            return Unit(**_plain(own), error=lambda cause: InputError(cause, place))

        if orders := self._parts["order"]:
            units = (unit(order, f"order {name!r}") for name, order in orders.items())
            data["orders"] = order_entries(units, variants, {})
        if self._previous:
            data["previous"] = [variants.model_for(unit(each, "previous")) for each in self._previous]
        variants.write()

    def _index(self, what: str) -> dict[str, int]:
        return {name: at for at, name in enumerate(self._parts[what])}

    def _tasks(self) -> list[dict[str, Any]]:
        models, index = self._index("model"), self._index("task")
        tasks: list[dict[str, Any]] = [each | {"after": []} for each in self._parts["task"].values()]
        for task in tasks:
            time = task.get("times")
            task["times"] = [0 if isinstance(time, dict) else time] * len(models)
            for model, amount in time.items() if isinstance(time, dict) else ():
                task["times"][look_up(models, str(model), "model", f"task {task['name']!r}")] = amount
        for before, after in dict.fromkeys(self._precedence):
            tasks[look_up(index, after, "task", f"precedence after {before!r}")]["after"].append(before)
        return tasks

    def _pair_tables(self) -> dict[str, Any]:
        models, stations, tasks = map(self._index, ("model", "station", "task"))
        tables: dict[str, Any] = {}
        for field, before, after, station, amount in self._changeovers:
            place = f"changeover from {before} to {after}"
            if field not in tables:
                tables[field] = np.zeros((max(1, len(stations)), len(models), len(models)), object)
            at = slice(None) if station is None else look_up(stations, station, "station", place)
            tables[field][at, *(look_up(models, each, "model", place) for each in (before, after))] = amount
        for field, before, after, amount in self._setups:
            place = f"setup from {before} to {after}"
            if field not in tables:
                tables[field] = np.zeros((len(tasks), len(tasks)), object)
            tables[field][*(look_up(tasks, each, "task", place) for each in (before, after))] = amount
        return tables


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _text(name: Name | None) -> str | None:
    return None if name is None else str(name)


def _described(options: Names | None, colour: Name | None) -> dict[str, Any]:
    return {"options": None if options is None else _names(options), "colour": _text(colour)}


def _names(names: Names) -> list[str]:
    return (
        [str(each) for each in names]
        if isinstance(names, Iterable) and not isinstance(names, str)
        else [str(names)]
    )


def _plain(value: Any) -> Any:
    """A copy in JSON form, with Python's numbers and lists in place of numpy's and pandas'."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value
