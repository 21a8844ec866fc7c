"""Building a paced line piece by piece."""

from collections.abc import Callable, Iterable, Mapping, Sequence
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
    Moment,
    Name,
    Names,
    Posts,
    by_model,
    by_name,
    described,
    given,
    names,
    own_columns,
    plain,
    plan,
    several,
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
        due: int | Moment | None = None,
        earliest: int | Moment | None = None,
        columns: Mapping[Any, Any] | None = None,
    ) -> str:
        """One unit to build, from position `earliest` on, and on time up to `due`. `cyclic` is then false.

        With a calendar, either may be a date or time. Its `options` and `colour` replace its model's. The
        model needs no `add_model` unless a task has times by model. `columns` travel into the exports.
        """
        own = {"due": due, "earliest": earliest, "columns": own_columns(columns)}
        return self._parts.add("order", name, model=text(model), **own, **described(options, colour))

    def add_take_rate(
        self, option: Name, rate: float, *, group: Name | None = None, model: Name | None = None
    ) -> None:
        """The share of all units, or of one `model`'s, that have an option. Such rates stand in for orders.

        The options of one `group` exclude each other, and those of the group `colour` are colours.
        """
        self._append("take_rates", given(option=str(option), rate=rate, group=text(group), model=text(model)))

    def add_previous(
        self, model: Name | None = None, *, options: Names | None = None, colour: Name | None = None
    ) -> None:
        """A unit that is launched already, described as an order is. Add the oldest first."""
        self._parts.previous.append(given(model=text(model), **described(options, colour)))

    def add_spacing(self, option: Name, most: int, window: int, *, priority: str = "high") -> None:
        """At most `most` of any `window` units in a row should have `option`. `priority` is high or low."""
        self._append("spacing", {"option": str(option), "most": most, "window": window, "priority": priority})

    def add_never_after(self, first: Name, second: Name) -> None:
        """The colour `second` never directly follows the colour `first`."""
        self._append("never_after", [str(first), str(second)])

    def add_calendar(
        self,
        start: Moment | None = None,
        *,
        time_zone: str | None = None,
        days: Names | None = None,
        holidays: Moment | Iterable[Moment] | None = None,
        stops: Iterable[Sequence[Moment]] | None = None,
    ) -> None:
        """When the first unit is launched, and on which `days`, such as Mon, the line works.

        `stops` are pairs of a start and an end. The line's times are seconds, unless it has a `time_unit`.
        """
        lists = {"days": several(days), "holidays": several(holidays), "stops": several(stops)}
        own = given(start=start, time_zone=time_zone, **lists)
        self._fields["calendar"] = (self._fields.get("calendar") or {}) | own

    def add_shift(
        self,
        name: Name,
        start: Moment,
        end: Moment,
        *,
        breaks: Iterable[Sequence[Moment]] = (),
        days: Names | None = None,
    ) -> str:
        """A shift of the calendar, between two times of day. `breaks` are pairs of such times."""
        calendar = self._fields.get("calendar") or {}
        shift = given(name=str(name), start=start, end=end, breaks=list(breaks), days=several(days))
        self._fields["calendar"] = calendar | {"shifts": [*calendar.get("shifts", ()), shift]}
        return str(name)

    def add_station(
        self,
        name: Name | None = None,
        *,
        length: float | None = None,
        available_time: float | None = None,
        stoppage_cost: float | None = None,
        limits: Mapping[Any, float] | None = None,
        tools: Names = (),
        buffer: int | None = None,
        mtbf: float | None = None,
        mttr: float | None = None,
    ) -> str:
        """The next station down the line, by default named S1, S2 and so on.

        Its `limits`, by measure, replace the measures' own, and its `tools` are installed already. Only a
        simulation reads the `buffer` behind it, and its mean times between failures and to repair.
        """
        name = f"S{len(self._parts.named['station']) + 1}" if name is None else name
        sizes = {"length": length, "available_time": available_time, "stoppage_cost": stoppage_cost}
        flow = {"buffer": buffer, "mtbf": mtbf, "mttr": mttr}
        return self._parts.add("station", name, **sizes, **flow, limits=by_name(limits), tools=names(tools))

    def add_stations(
        self,
        count: int,
        *,
        length: float | None = None,
        tools: Names = (),
        buffer: int | None = None,
        mtbf: float | None = None,
        mttr: float | None = None,
    ) -> list[str]:
        """`count` more stations, all alike."""
        return [
            self.add_station(length=length, tools=tools, buffer=buffer, mtbf=mtbf, mttr=mttr)
            for _ in range(count)
        ]

    def add_worker(
        self,
        name: Name,
        *,
        time_factor: float = 1,
        skills: Names = (),
        times: Mapping[Any, float | None] | None = None,
        station: Name | None = None,
        absent: bool = False,
    ) -> str:
        """A person who takes `time_factor` times a task's time, and stands at `station`, if any, or nowhere.

        `times`, by task, are their own in place of that; None says that they cannot do the task.
        """
        own = {"skills": names(skills), "times": by_name(times), "station": text(station)}
        return self._parts.add("worker", name, time_factor=time_factor, absent=absent, **own)

    def add_measure(self, name: Name, *, limit: float | None = None, per: str = "station") -> str:
        """What a station's tasks add up to. Per `unit`, each counts by the share of units that get it."""
        return self._parts.add("measure", name, limit=limit, per=per)

    def add_tool(self, name: Name, *, cost: float = 0, available: int | None = None) -> str:
        """Equipment that costs `cost` at each station that lacks it. At most `available` stations have it."""
        return self._parts.add("tool", name, cost=cost, available=available)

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
        when: str | None = None,
        needs: Names = (),
        uses: Mapping[Any, float] | None = None,
        tools: Names = (),
        split: Mapping[str, float] | None = None,
        columns: Mapping[Any, Any] | None = None,
    ) -> str:
        """A task that follows those in `after`, at one of the `fixed` stations if any, and at none `barred`.

        `time` is the same for every model, or a dictionary by model. A model left out skips the task.
        `deviation`, the standard deviation of the time, is given likewise. `side` is left, right or either.

        Only units that meet the condition `when`, such as `hybrid and not towbar`, get the task. It `needs`
        skills and `tools`, and `uses` amounts by measure. `split` divides its time into `value-added`,
        `non-value-added` and `walking`, for charts. `columns` travel into the exports.
        """
        times = {"times": by_model(time), "deviations": by_model(deviation)}
        places = {"stations": names(fixed), "barred": names(barred), "side": side}
        wants = {"when": when, "needs": names(needs), "uses": by_name(uses), "tools": names(tools)}
        shown = {"description": description, "split": by_name(split), "columns": own_columns(columns)}
        task = self._parts.add("task", name, **times, **places, **wants, **shown)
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
        workers: Posts | None = None,
    ) -> None:
        """Today's plan: each station's tasks in working order, and the models or the orders in launch order.

        A station is a list of tasks, or a dictionary of lists: `entry` and `exit` on a U, `left` and `right`
        on two sides. Per-model balances are a dictionary by model. `workers` has a name or None for each
        station, or on two sides a dictionary of them.
        """
        self._fields["current"] = plan(balance, sequence, orders, workers)

    def add_start_plan(
        self,
        balance: Balance | None = None,
        sequence: Iterable[Name] | None = None,
        *,
        orders: Iterable[Name] | None = None,
        workers: Posts | None = None,
    ) -> None:
        """A plan for the search to start from, written as for `add_current_plan`. There may be several."""
        self._append("start", plan(balance, sequence, orders, workers))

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

    def _append(self, field: str, entry: Any) -> None:
        self._fields[field] = [*self._fields.get(field, ()), entry]
