"""A paced plan scored by the definitions, from JSON. It shares no code with the package."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, pairwise
from math import ceil, inf, prod, sqrt
from statistics import NormalDist, fmean
from typing import NamedTuple

SIDES = {"straight": (None,), "u": ("entry", "exit"), "two-sided": ("left", "right")}
_SLACK = 1e-9


class Broken(NamedTuple):
    """The data of a `Breach`."""

    rule: str
    amount: float = 1
    stations: tuple = ()
    side: str | None = None
    tasks: tuple = ()
    positions: tuple = ()
    model: str | None = None
    worker: str | None = None


@dataclass
class Place:
    """A station, or a side that holds a task. The dictionaries are by model."""

    station: int
    side: str | None
    tasks: dict
    load: dict
    spread: dict
    crew: int = 1
    times: tuple = ()
    """Of the previous units, and then of today's."""
    busy: float = 0


def station_of(balance):
    """Each task's station, from 0, and side."""
    return {
        name: (at, side)
        for at, station in enumerate(balance)
        for side, names in (station.items() if isinstance(station, dict) else [(None, station)])
        for name in names
    }


def posts_of(plan):
    """Who stands at each station, from 0, and side."""
    return {
        (at, side): name
        for at, post in enumerate(plan.get("workers") or ())
        for side, name in (post.items() if isinstance(post, dict) else [(None, post)])
        if name is not None
    }


def holds(condition, model):
    """Python's own `not`, `and` and `or` bind as a condition's do, so each name becomes True or False."""
    carried = [*model.get("options", ()), model.get("family") or model["name"], model.get("colour") or ""]

    def truth(match):
        word = match[0].lower()
        return word if word in ("and", "or", "not") else f" {word.strip(chr(39)) in map(str.lower, carried)} "

    return eval(re.sub(r"'[^']*'|[^\s()]+", truth, condition).strip())


class PlainScore:
    """For a complete plan in precedence order: `objective(name)` and `breaches`."""

    def __init__(self, data, plan):
        self.data, self.sequence, self.units = data, plan["sequence"], len(plan["sequence"])
        self.models = {model["name"]: model | {"number": at} for at, model in enumerate(data["models"])}
        self.tasks = {task["name"]: task | {"number": at} for at, task in enumerate(data.get("tasks", ()))}
        self.layout, self.cyclic = data.get("layout", "straight"), data.get("cyclic", True)
        self.per_model, self.previous = data.get("assignment") == "per-model", data.get("previous", [])
        self.by_mix = data.get("takt_rule", "mixed") == "mixed" and self.layout != "two-sided"
        self.interval = data.get("launch_interval") or data.get("takt") or 0
        self.workers, self.posts = {each["name"]: each for each in data.get("workers", ())}, posts_of(plan)
        self.balances = self._by_model(plan.get("balance", []))
        self.homes = {model: station_of(balance) for model, balance in self.balances.items()}
        last = max((at for homes in self.homes.values() for at, _ in homes.values()), default=-1)
        self.stations = data.get("stations") or [{"name": f"S{at + 1}"} for at in range(last + 1)]
        self.places = [place for at in range(len(self.stations)) for place in self._places(at)]
        self.staffed = [place for place in self.places if any(place.tasks.values())]
        self.takt = data.get("takt") or self._least_takt()
        for place in self.places:
            place.crew = self._crew(place, self.takt)
            place.times = self._unit_times(place)
            place.busy = sum(place.times[len(self.previous) :])
        self.operators = sum(place.crew for place in self.staffed)

    def objective(self, name):
        name, *own = name.split(":", 1)
        return getattr(self, f"_{name}")(*own)

    # Loads

    def _by_model(self, balance):
        return balance if isinstance(balance, dict) else dict.fromkeys(self.models, balance)

    def _time(self, task, model, field="times"):
        """The standard time, or its deviation."""
        task, model = self.tasks[task], self.models[model]
        if task.get("when") and not holds(task["when"], model):
            return 0
        return task[field][model["number"]] if task.get(field) else task.get(field.removesuffix("s")) or 0

    def _place_of(self, task):
        at, side = next(iter(self.homes.values()))[task]
        return at, side if self.layout == "two-sided" else None

    def _taken(self, task, model):
        """At the worker's pace. One who cannot do the task is counted by their factor."""
        time, worker = self._time(task, model), self.workers.get(self.posts.get(self._place_of(task)), {})
        own = worker.get("times", {}).get(task)
        return time and (time * worker.get("time_factor", 1) if own is None else own)

    def _setup(self, field, one, other):
        table = self.data.get(field)
        return table[self.tasks[one]["number"]][self.tasks[other]["number"]] if table else 0

    def _performed(self, tasks, model):
        return [task for task in tasks if self._time(task, model)]

    def _places(self, at):
        if given := self.data.get("station_times"):
            loads = {name: given[model["number"]][at] for name, model in self.models.items()}
            yield Place(at, None, {}, loads, dict.fromkeys(loads, 0))
            return
        for side in SIDES["two-sided" if self.layout == "two-sided" else "straight"]:
            place = Place(at, side, {}, {}, {})
            for model, balance in self.balances.items():
                own = balance[at] if at < len(balance) else []
                tasks = own[side] if side else own["entry"] + own["exit"] if self.layout == "u" else own
                done = self._performed(tasks, model)
                if side:
                    load = self._end(own, side, len(tasks) - 1, model) if tasks else 0
                else:
                    load = sum(self._taken(task, model) for task in done)
                    load += sum(self._setup("task_setup", *pair) for pair in pairwise(done))
                place.tasks[model] = tasks
                place.load[model] = load + (self._setup("return_setup", done[-1], done[0]) if done else 0)
                place.spread[model] = sqrt(sum(self._time(task, model, "deviations") ** 2 for task in tasks))
            if tasks or not side:
                yield place

    def _end(self, station, side, turn, model):
        @cache
        def end(side, turn):
            task, done = station[side][turn], self._performed(station[side][:turn], model)
            ready = end(side, turn - 1) if turn else 0
            if done and self._time(task, model):
                ready += self._setup("task_setup", done[-1], task)
            waits = [
                end(own, names.index(before))
                for own, names in station.items()
                for before in self.tasks[task].get("after", ())
                if before in names
            ]
            return max([ready, *waits]) + self._taken(task, model)

        return end(side, turn)

    def _mixed(self, by_model):
        return sum(model["demand"] * by_model[name] for name, model in self.models.items()) / self.units

    def _deciding(self, by_model):
        return self._mixed(by_model) if self.by_mix else max(by_model.values())

    def _longest(self, place):
        tasks = next(iter(place.tasks.values()), [])
        times = ({model: self._time(task, model) for model in self.models} for task in tasks)
        return max(map(self._deciding, times), default=0)

    def _crew(self, place, takt):
        return max(1, ceil(self._longest(place) / takt - _SLACK)) if self.data.get("parallel") else 1

    def _sure(self, place, model):
        return place.load[model] + NormalDist().inv_cdf(self.data["confidence"]) * place.spread[model]

    def _need(self, place):
        sure = [self._sure(place, model) for model in self.models if "confidence" in self.data]
        return max([self._deciding(place.load), *sure])

    def _least_takt(self):
        """The answer is a load or a task's time, over some number of operators."""
        most = max(self.data.get("max_operators", 0), len(self.staffed), 1)
        times = [time for place in self.places for time in (self._need(place), self._longest(place)) if time]
        for takt in sorted(time / crew for time in times for crew in range(1, most + 1)):
            fits = all(self._need(place) <= self._crew(place, takt) * takt + _SLACK for place in self.places)
            if fits and sum(self._crew(place, takt) for place in self.staffed) <= most:
                return takt
        return 0

    def _shared_loads(self):
        return [{model: load / place.crew for model, load in place.load.items()} for place in self.places]

    # Movement

    def _turns(self, items, crew):
        """Each operator's neighbour pairs."""
        for own in (items[first::crew] for first in range(crew)):
            yield from pairwise(own[-1:] * self.cyclic + own)

    def _change(self, field, at, one, other):
        tables = self.data.get(field)
        table = tables and tables[at if self.data.get("stations") else 0]
        return table[self.models[one]["number"]][self.models[other]["number"]] if table else 0

    def _unit_times(self, place):
        launched = self.previous + self.sequence
        times = [place.load[model] for model in launched]
        for before, at in self._turns(list(range(len(launched))), place.crew):
            times[at] += self._change("changeover_time", place.station, launched[before], launched[at])
        return times

    @cached_property
    def _movement(self):
        overload = idle = left = 0
        for at, station in enumerate(self.stations):
            sides, speed = [place for place in self.places if place.station == at], self.data.get("speed", 1)
            window = (
                station.get("length") or self.data.get("station_length") or self.interval * speed
            ) / speed
            crew = sides[0].crew if sides else 0
            for operator in range(crew):
                start = 0
                for unit in range(operator, len(self.previous) + self.units, crew):
                    ends = [min(start + side.times[unit], crew * window) for side in sides]
                    if unit >= len(self.previous):
                        overload += sum(start + side.times[unit] for side in sides) - sum(ends)
                        idle += sum(max(0, crew * self.interval - end) for end in ends)
                    start = max(0, max(ends) - crew * self.interval)
                left += start
        return overload, idle, left

    def _neighbours(self):
        return pairwise((self.sequence if self.cyclic else self.previous)[-1:] + self.sequence)

    # Objectives

    def _overload(self):
        return self._movement[0]

    def _idle_time(self):
        return self._movement[1]

    def _utility_work(self):
        return self._movement[0] + self._movement[2]

    def _changeover(self):
        stations = range(len(self.stations))
        return sum(self._change("changeover", at, *pair) for pair in self._neighbours() for at in stations)

    def _sequence_cost(self):
        return self.data.get("utility_cost", 1) * self._utility_work() + self._changeover()

    def _stoppage_risk(self):
        return sum(
            self.stations[place.station].get("stoppage_cost", 1)
            * abs(sum(pair) - 2 * place.busy / self.units)
            for place in self.places
            for pair in self._turns(place.times[len(self.previous) :], place.crew)
        )

    def _rate_variation(self):
        return sum(
            (self.sequence[:built].count(name) - built * model["demand"] / self.units) ** 2
            for built in range(1, self.units + 1)
            for name, model in self.models.items()
        )

    def _cycle_time(self):
        return max(map(self._mixed, self._shared_loads()))

    def _peak_load(self):
        return max(max(loads.values()) for loads in self._shared_loads())

    def _smoothness(self):
        cycle = self._cycle_time()
        return sqrt(sum((cycle - self._mixed(loads)) ** 2 for loads in self._shared_loads()))

    def _workload_deviation(self):
        mean = fmean(map(self._mixed, self._shared_loads()))
        return sum(
            self.models[model]["demand"] * abs(load - mean)
            for loads in self._shared_loads()
            for model, load in loads.items()
        )

    def _capacity_variation(self):
        total = 0
        for name, model in self.models.items():
            for at, capacity in enumerate(self.data["capacity"][model["number"]]):
                done = self._performed(
                    [task for task, home in self.homes[name].items() if home[0] == at], name
                )
                total += model["demand"] * abs(
                    capacity * len(done) - self.data["required_rate"] * model["demand"]
                )
        return total

    def _imbalance_cost(self):
        return self.data.get("imbalance_rate", 1) * sum(
            max(0, load - self.models[model].get("cycle_time", self.interval))
            for loads in self._shared_loads()
            for model, load in loads.items()
        )

    def _stations(self):
        return len(self.stations)

    def _operators(self):
        return self.operators

    def _takt(self):
        return self.takt

    def _overrun_risk(self):
        def in_time(place, model):
            load, spread, time = place.load[model], place.spread[model], place.crew * self.takt
            return NormalDist(load, spread).cdf(time) if spread else load <= time + _SLACK

        return 1 - self._mixed(
            {model: prod(in_time(at, model) for at in self.places) for model in self.models}
        )

    def _each_balance(self):
        """A model, or None for all, with its balance's `station_of`."""
        return self.homes.items() if self.per_model else [(None, next(iter(self.homes.values())))]

    def _in(self, plan, model):
        return station_of(self._by_model(plan["balance"])[model or next(iter(self.models))])

    def _moved_tasks(self):
        return sum(
            homes[task][0] != at
            for model, homes in self._each_balance()
            for task, (at, _) in self._in(self.data["current"], model).items()
            if not model or self._time(task, model)
        )

    def _moved_workers(self):
        today = {name: at for (at, _), name in posts_of(self.data["current"]).items()}
        return sum(today.get(name, at) != at for (at, _), name in self.posts.items())

    def _held(self, place):
        return [name for name in self.tasks if name in next(iter(place.tasks.values()))]

    def _uses(self, task, measure):
        share = self._mixed({model: self._time(task, model) > 0 for model in self.models})
        amount = self.tasks[task].get("uses", {}).get(measure["name"], 0)
        return amount * share if measure.get("per") == "unit" else amount

    def _peak(self, name):
        (measure,) = (each for each in self.data["measures"] if each["name"] == name)
        return max(sum(self._uses(task, measure) for task in self._held(place)) for place in self.places)

    def _users(self, tool):
        return [name for name, task in self.tasks.items() if tool["name"] in task.get("tools", ())]

    def _having(self, tool):
        return [place for place in self.places if {*self._users(tool)} & {*self._held(place)}]

    def _tool_cost(self):
        return sum(
            tool.get("cost", 0)
            for tool in self.data["tools"]
            for place in self._having(tool)
            if tool["name"] not in self.stations[place.station].get("tools", ())
        )

    def _windows(self, rule):
        """How far each is past the most allowed, and whether it is full."""
        launched = dict(enumerate(self.previous + self.sequence, -len(self.previous)))
        for start in range(0 if self.cyclic else 1 - rule["window"], self.units):
            held = [
                launched.get(at % self.units if self.cyclic else at)
                for at in range(start, start + rule["window"])
            ]
            carried = sum(rule["option"] in self.models[name].get("options", ()) for name in held if name)
            yield max(0, carried - rule["most"]), all(held)

    def _spacing_high(self, priority="high"):
        rules = [rule for rule in self.data["spacing"] if rule.get("priority", "high") == priority]
        return sum(over for rule in rules for over, _ in self._windows(rule))

    def _spacing_low(self):
        return self._spacing_high("low")

    def _crowded_windows(self):
        return sum(over > 0 and full for rule in self.data["spacing"] for over, full in self._windows(rule))

    def _colour(self, model):
        return self.models[model].get("colour")

    def _colour_changes(self):
        return sum(self._colour(one) != self._colour(other) for one, other in self._neighbours())

    @cached_property
    def _orders(self):
        """By position. A model's frozen orders go first, then the rest by due, by reference and as listed."""
        places = {name: at for at, name in enumerate(self.data.get("reference", ()))}

        def turn(order):
            place = places.get(order["name"], inf)
            frozen = place if place < self.data.get("frozen", 0) else inf
            return frozen, order.get("due", inf), place, order.get("earliest", 1)

        waiting, orders = sorted(self.data["orders"], key=turn), []
        for position, model in enumerate(self.sequence, 1):
            own = [order for order in waiting if order["model"] == model]
            orders.append(min(own, key=lambda order: max(position, order.get("earliest", 1))))
            waiting.remove(orders[-1])
        return orders

    def _lateness(self):
        return sum(max(0, at - order.get("due", inf)) for at, order in enumerate(self._orders, 1))

    def _moved_orders(self):
        reference, kept = self.data["reference"], {}
        for place in (reference.index(each["name"]) for each in self._orders if each["name"] in reference):
            kept[place] = 1 + max((length for other, length in kept.items() if other < place), default=0)
        return len(reference) - max(kept.values())

    # Rules

    @cached_property
    def breaches(self):
        """Those of `max_moved` have no positions, as several sets of orders may be the fewest."""
        found = [*self._past_limits(), *self._misplaced(), *self._out_of_sequence()]
        found += [*self._past_resources(), *self._unskilled(), *self._off_post()]
        return [each for each in found if each.amount > _SLACK]

    def _past_limits(self):
        data, takt = self.data, self.data.get("takt") or inf
        most = min(data.get("max_load") or inf, inf if self.by_mix else takt)
        for place, loads in zip(self.places, self._shared_loads(), strict=True):
            station = self.stations[place.station]
            where = {"stations": (station["name"],), "side": place.side}
            for model, load in loads.items():
                yield Broken(
                    "max_load" if most == data.get("max_load") else "takt", load - most, model=model, **where
                )
                if "confidence" in data:
                    yield Broken(
                        "confidence", self._sure(place, model) / place.crew - takt, model=model, **where
                    )
            if self.by_mix:
                yield Broken("takt", self._mixed(loads) - takt, **where)
            yield Broken("available_time", place.busy - station.get("available_time", inf), **where)
        yield Broken("max_operators", self.operators - data.get("max_operators", inf))

    def _name(self, at):
        return self.stations[at]["name"] if at < len(self.stations) else f"S{at + 1}"

    def _past_resources(self):
        for measure in self.data.get("measures", ()):
            for place in self.places:
                own = self.stations[place.station].get("limits", {})
                users = tuple(task for task in self._held(place) if self._uses(task, measure))
                amount = sum(self._uses(task, measure) for task in users)
                limit = own.get(measure["name"], measure.get("limit", inf))
                yield Broken("measures", amount - limit, (self._name(place.station),), place.side, users)
        for tool in self.data.get("tools", ()):
            stations = tuple(self._name(place.station) for place in self._having(tool))
            yield Broken(
                "tools", len(stations) - tool.get("available", inf), stations, tasks=(*self._users(tool),)
            )

    def _unskilled(self):
        for place in self.staffed if self.workers else ():
            where, name = (
                ((self._name(place.station),), place.side),
                self.posts.get((place.station, place.side)),
            )
            if name is None:
                yield Broken("workers", 1, *where, tuple(self._held(place)))
                continue
            skills, times = self.workers[name].get("skills", ()), self.workers[name].get("times", {})
            for task in self._held(place):
                if times.get(task, 0) is None or not {*self.tasks[task].get("needs", ())} <= {*skills}:
                    yield Broken("skills", 1, *where, (task,), worker=name)

    def _off_post(self):
        """A pinned station keeps the worker of the first start plan, if they may stand there at all."""

        def fault(name, at):
            if self.workers[name].get("absent"):
                return "absent"
            return "post" if self.workers[name].get("station", self._name(at)) != self._name(at) else None

        pins = self.data.get("pinned", {}).get("stations", ())
        start = posts_of(self.data["start"][0]) if pins else {}
        kept = {
            place: name
            for place, name in start.items()
            if self._name(place[0]) in pins and not fault(name, place[0])
        }
        for (at, side), name in self.posts.items():
            moved = kept.get((at, side)) != name and ((at, side) in kept or name in kept.values())
            if rule := fault(name, at) or "pinned" * moved:
                yield Broken(rule, stations=(self._name(at),), side=side, worker=name)
        for name in self.workers:
            stations = tuple(self._name(at) for (at, _), own in self.posts.items() if own == name)
            yield Broken("workers", len(stations) - 1, stations, worker=name)

    def _pairs(self, field, pairs):
        listed = list(self.tasks).index
        return {
            tuple(sorted(pair, key=listed)) for group in self.data.get(field, ()) for pair in pairs(group)
        }

    def _misplaced(self):
        pins = self.data.get("pinned", {})
        for model, homes in self._each_balance() if self.tasks else ():
            at = {task: self.stations[station]["name"] for task, (station, _) in homes.items()}
            start = self._in(self.data["start"][0], model) if pins else {}
            faults = [
                ("together", pair) for pair in self._pairs("together", pairwise) if at[pair[0]] != at[pair[1]]
            ]
            apart = self._pairs("apart", lambda group: combinations(group, 2))
            faults += [("apart", pair) for pair in apart if at[pair[0]] == at[pair[1]]]
            names = [station["name"] for station in self.data.get("stations", ())]
            closed = [names.index(name) if names else int(name[1:]) - 1 for name in pins.get("stations", ())]
            for name, task in self.tasks.items():
                station, side = homes[name]
                if at[name] in task.get("barred", ()) or at[name] not in (task.get("stations") or [at[name]]):
                    faults.append(("stations", (name,)))
                is_pinned = name in pins.get("tasks", ()) or (closed and start[name][0] in closed)
                if station != start[name][0] if is_pinned else station in closed:
                    faults.append(("pinned", (name,)))
                own = start[name][1] if is_pinned else task.get("side", "either")
                if self.layout == "two-sided" and own not in (side, "either"):
                    faults.append(("side", (name,)))
            for rule, tasks in faults:
                yield Broken(rule, stations=tuple(at[task] for task in tasks), tasks=tasks, model=model)

    def _out_of_sequence(self):
        data, frozen = self.data, self.data.get("frozen", 0)
        for at in range(frozen):
            if self._orders[at]["name"] != data["reference"][at]:
                yield Broken("frozen", positions=(at + 1,))
        for position in data.get("pinned", {}).get("positions", ()):
            wanted = data["start"][0]["sequence"][position - 1]
            if position > frozen and self.sequence[position - 1] != wanted:
                yield Broken("pinned", positions=(position,), model=wanted)
        if "max_moved" in data:
            yield Broken("max_moved", self._moved_orders() - data["max_moved"])
        for at, order in enumerate(self._orders if "orders" in data else (), 1):
            yield Broken("earliest", order.get("earliest", 1) - at, positions=(at,), model=order["model"])
        for at, pair in zip(range(self.units, frozen, -1), [*self._neighbours()][::-1], strict=False):
            if [*map(self._colour, pair)] in data.get("never_after", ()):
                before = (at - 1 or self.units,) if at > 1 or self.cyclic else ()
                yield Broken("never_after", positions=(*before, at))
        runs = []
        for position, model in enumerate(self.sequence, 1):
            if position == 1 or self._colour(model) != self._colour(self.sequence[position - 2]):
                runs.append(())
            runs[-1] += (position,)
        if (
            self.cyclic
            and len(runs) > 1
            and self._colour(self.sequence[0]) == self._colour(self.sequence[-1])
        ):
            runs = [runs[-1] + runs[0], *runs[1:-1]]
        for run in runs:
            if run[-1] > frozen:
                yield Broken("batch_limit", len(run) - data.get("batch_limit", inf), positions=run)
