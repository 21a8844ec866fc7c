"""Building a paced line piece by piece."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from evaluation.errors import InputError
from evaluation.kinds import objective as declare_objective
from evaluation.line import Instance
from evaluation.objectives import Function
from evaluation.readers.paced.objectives import sensible_objectives
from islands.building.parts import Parts
from islands.building.values import (
    Balance,
    ByModel,
    Name,
    Names,
    by_model,
    described,
    given,
    names,
    plain,
    plan,
    text,
)

if TYPE_CHECKING:
    from islands.run import Run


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
        self._fields = {"name": name, **given(launch_interval=launch_interval, takt=takt), **fields}
        self._parts = Parts()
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
        family: Name | None = None,
        capacity: Sequence[float] | None = None,
    ) -> str:
        """A product model, of which the sequence launches `demand` units, unless there are orders.

        On a line without tasks, `station_times` is its time at each station, in the stations' order.
        `capacity` is listed likewise. `family` names the product that this model is a variant of.
        """
        times = {"station_times": station_times, "cycle_time": cycle_time, "capacity": capacity}
        return self._parts.add(
            "model", name, demand=demand, family=text(family), **times, **described(options, colour)
        )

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
        return self._parts.add("order", name, model=text(model), due=due, **described(options, colour))

    def add_previous(
        self, model: Name | None = None, *, options: Names | None = None, colour: Name | None = None
    ) -> None:
        """A unit that is launched already, described as an order is. Add the oldest first."""
        self._parts.previous.append(given(model=text(model), **described(options, colour)))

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
        name = f"S{len(self._parts.named['station']) + 1}" if name is None else name
        return self._parts.add(
            "station", name, length=length, available_time=available_time, stoppage_cost=stoppage_cost
        )

    def add_stations(self, count: int, *, length: float | None = None) -> list[str]:
        """`count` more stations, all alike."""
        return [self.add_station(length=length) for _ in range(count)]

    def add_task(
        self,
        name: Name,
        time: ByModel,
        *,
        after: Names = (),
        fixed: Names = (),
        barred: Names = (),
        description: str = "",
        deviation: ByModel | None = None,
        side: str = "either",
    ) -> str:
        """A task that follows those in `after`, at one of the `fixed` stations if any, and at none `barred`.

        `time` is the same for every model, or a dictionary by model. A model left out skips the task.
        `deviation`, the standard deviation of the time, is given likewise. `side` is left, right or either.
        """
        times = {"times": by_model(time), "deviations": by_model(deviation)}
        places = {"stations": names(fixed), "barred": names(barred), "side": side}
        task = self._parts.add("task", name, **times, **places, description=description)
        self._parts.precedence += [(before, task) for before in names(after)]
        return task

    def add_precedence(self, before: Name, after: Name) -> None:
        """Task `before` is done at an earlier station than `after`, or earlier at the same one."""
        self._parts.precedence.append((str(before), str(after)))

    def add_together(self, *tasks: Name) -> None:
        """These tasks must share a station."""
        self._parts.together.append(names(tasks))

    def add_apart(self, *tasks: Name) -> None:
        """No two of these tasks may share a station."""
        self._parts.apart.append(names(tasks))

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
        if not (amounts := given(changeover=cost, changeover_time=time)):
            raise InputError("give a cost, a time, or both", f"changeover from {before} to {after}")
        at = None if station is None else str(station)
        self._parts.changeovers += [
            (field, str(before), str(after), at, amount) for field, amount in amounts.items()
        ]

    def add_setup(self, before: Name, after: Name, time: float, *, on_return: bool = False) -> None:
        """The time between two tasks that are done one after the other at a station.

        With `on_return`, `before` is the station's last task and `after` its first on the next unit.
        """
        self._parts.setups.append(
            ("return_setup" if on_return else "task_setup", str(before), str(after), time)
        )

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
        self,
        balance: Balance | None = None,
        sequence: Iterable[Name] | None = None,
        *,
        orders: Iterable[Name] | None = None,
    ) -> None:
        """Today's plan: each station's tasks in working order, and the models or the orders in launch order.

        A station is a list of tasks, or a dictionary of lists: `entry` and `exit` on a U, `left` and `right`
        on two sides. Per-model balances are a dictionary by model.
        """
        self._fields["current"] = plan(balance, sequence, orders)

    def add_start_plan(
        self,
        balance: Balance | None = None,
        sequence: Iterable[Name] | None = None,
        *,
        orders: Iterable[Name] | None = None,
    ) -> None:
        """A plan for the search to start from, written as for `add_current_plan`. There may be several."""
        self._fields["start"] = [*self._fields.get("start", ()), plan(balance, sequence, orders)]

    def pin(self, *, tasks: Names = (), stations: Names = (), positions: int | Iterable[int] = ()) -> None:
        """Hold these as the first start plan has them, besides those pinned before.

        A task keeps its station and side, a station exactly its tasks, and a position (from 1) its model.
        """
        places = plain(list(positions) if isinstance(positions, Iterable) else [positions])
        pinned = self._fields["pinned"] = dict(self._fields.get("pinned") or {})
        for part, more in {"tasks": names(tasks), "stations": names(stations), "positions": places}.items():
            held = pinned[part] = list(pinned.get(part, ()))
            held.extend(each for each in more if each not in held)

    def instance(self) -> Instance:
        """The line as it now stands. Raises InputError, naming the thing at fault."""
        draft = self._parts.draft(self._fields)
        draft.data["objectives"] = self._objectives or sensible_objectives(draft.data)
        # Another model may have declared another function under the same name since.
        for declare in self._declarations:
            declare()
        return draft.validated()

    def solve(self, *arguments: Any, **options: Any) -> "Run":
        """Search for the line's best plans. Takes what `islands.solve` takes after the instance."""
        from islands.api import solve

        return solve(self.instance(), *arguments, **options)
