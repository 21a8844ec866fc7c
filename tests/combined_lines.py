"""Seeded random paced lines that combine every feature, and random plans for them. Both are plain JSON.

A line's limits and rules are drawn round one plan, so it has a feasible plan, and most of its limits bind.
"""

from itertools import count
from math import ceil
from random import Random

from evaluation.kinds import line_for, parse_instance
from tests.plain_scorer import SIDES, PlainScore, posts_of, station_of

_OVER_THE_TAKT = ("takt", "confidence")
FLOORS = [
    ("u", False, False),
    ("two-sided", False, False),
    ("straight", True, False),
    ("straight", False, True),
    ("u", True, False),
    ("u", False, True),
    ("straight", True, True),
]
"""A layout, whether operators work in parallel, and whether there is a confidence."""


def random_line(seed, tasks=6, units=5, **fields):
    """An instance with one to three objectives. `fields` replace what was drawn, and may leave no plan."""
    return line_and_plan(seed, tasks, units)[0] | fields


def random_floor(seed, tasks=9, objectives=None):
    """A parsed line that is no day of orders, with all objectives or these. Seeds take `FLOORS` in turn."""
    data = next(
        data
        for data in (random_line((seed, attempt), tasks) for attempt in count())
        if (data.get("layout"), "parallel" in data, "confidence" in data) == FLOORS[seed % len(FLOORS)]
        and not {"spacing", "previous"} & {*data}
    )
    return parse_instance(data | {"objectives": objectives or applicable(data), "ranked": False})


def line_and_plan(seed, tasks=6, units=5):
    """`random_line`, and a feasible plan of it."""
    rng = Random(f"{seed} {tasks} {units}")
    while True:
        draw = _Draw(rng, tasks, units)
        if not PlainScore(draw.data, draw.plan).breaches:
            names = applicable(draw.data)
            chosen = rng.sample(names, min(len(names), rng.choice([1, 2, 2, 3])))
            return draw.data | {"objectives": chosen, "ranked": rng.random() < 0.3}, draw.plan


def applicable(data):
    """Every objective that the line has the data for."""
    staffed = "tasks" in data and data.get("assignment") != "per-model"
    asked = ["operators" if staffed else "rate_variation"]
    names = line_for(parse_instance(data | {"objectives": asked})).applicable
    return [name for name in names if staffed or name != "operators"]


def random_plan(data, rng, stations=None):
    """A complete plan in precedence order, which may break any other rule. `rng` is a `random.Random`."""
    sequence = [model["name"] for model in data["models"] for _ in range(model["demand"])]
    plan = {"sequence": rng.sample(sequence, len(sequence))}
    if "tasks" not in data:
        return plan
    stations = stations or len(data.get("stations", ())) or rng.randint(1, len(data["tasks"]))
    if data.get("assignment") == "per-model":
        return plan | {"balance": {each["name"]: _balance(data, rng, stations) for each in data["models"]}}
    plan["balance"] = _balance(data, rng, stations)
    return plan | {"workers": _roster(data, plan["balance"], rng)} if "workers" in data else plan


def _roster(data, balance, rng):
    """Someone at each place that holds a task, while there is anyone left."""
    names = [worker["name"] for worker in rng.sample(data["workers"], len(data["workers"]))]

    def pick(tasks):
        return names.pop() if names and any(tasks) else None

    if data.get("layout") == "two-sided":
        return [{side: pick(tasks) for side, tasks in station.items()} for station in balance]
    return [pick(station.values() if isinstance(station, dict) else station) for station in balance]


def _balance(data, rng, stations):
    order, sides = [], SIDES[data.get("layout", "straight")]
    while len(order) < len(data["tasks"]):
        ready = [task for task in data["tasks"] if task["name"] not in order and {*task["after"]} <= {*order}]
        order.append(rng.choice(ready)["name"])
    stops = [(at, sides[0]) for at in range(stations)]
    if data.get("layout") == "u":
        stops += [(at, "exit") for at in reversed(range(stations))]
    turns = sorted(int((at + rng.uniform(-0.5, 1.5)) * len(stops) / len(order)) for at in range(len(order)))
    balance = [{side: [] for side in sides} for _ in range(stations)]
    for name, turn in zip(order, turns, strict=True):
        at, side = stops[min(max(turn, 0), len(stops) - 1)]
        balance[at][rng.choice(sides) if side == "left" else side].append(name)
    return balance if sides[0] else [station[None] for station in balance]


class _Draw:
    """`data` and `plan`. Now and then a later draw makes the plan break an earlier rule."""

    def __init__(self, rng, tasks, units):
        self.rng, self.units = rng, units
        self.data = {"kind": "paced", "name": "combined", "cyclic": self.maybe()}
        self.stations = rng.randint(max(2, tasks // 4), max(3, tasks // 2))
        self.add_models()
        work = rng.choices(["tasks", "station_times", None], [18, 1, 1])[0]
        if work == "tasks":
            self.add_tasks(tasks)
        elif work:
            self.data[work] = self.table(12, len(self.data["models"]), self.stations)
        self.plan = random_plan(self.data, rng, self.stations)
        if work:
            self.add_stations()
            self.add_plant_data()
            self.add_pace()
        if work == "tasks":
            self.add_task_rules()
        if not work or self.maybe():
            self.add_day()
        if self.maybe(0.3):
            self.add_start()

    def maybe(self, chance=0.5):
        return self.rng.random() < chance

    def table(self, high, *shape):
        return [self.table(high, *shape[1:]) for _ in range(shape[0])] if shape else self.rng.randint(0, high)

    def scored(self, **fields):
        return PlainScore(self.data | fields, self.plan)

    def add_models(self):
        demands = [1] * min(self.units, self.rng.choice([1, 2, 2, 3, 3, 2 + self.units // 4]))
        for _ in range(self.units - len(demands)):
            demands[self.rng.randrange(len(demands))] += 1
        self.data["models"] = [{"name": f"M{at}", "demand": demand} for at, demand in enumerate(demands)]
        if not self.data["cyclic"] and self.maybe(0.4):
            previous = self.rng.choices(self.data["models"], k=self.rng.randint(1, 4))
            if self.maybe(0.3):
                previous[-1] = {"name": "gone", "demand": 0}
                self.data["models"].append(previous[-1])
            self.data["previous"] = [model["name"] for model in previous]

    def add_tasks(self, size):
        rng, data = self.rng, self.data
        tasks = [
            {
                "name": f"T{at}",
                "times": [rng.randint(1, 9) * self.maybe(0.85) for _ in data["models"]],
                "after": [f"T{other}" for other in range(max(0, at - 6), at) if self.maybe(0.3)],
            }
            for at in range(size)
        ]
        tasks[0]["times"][0] += 1
        data["tasks"] = rng.sample(tasks, size)
        for field in ("task_setup", "return_setup"):
            if self.maybe(0.25):
                data[field] = self.table(3, size, size)
        if self.maybe(0.12):
            data["assignment"] = "per-model"
            return
        data["layout"] = rng.choice(list(SIDES))
        if data["layout"] == "two-sided":
            return
        if self.maybe(0.4):
            data["parallel"] = True
            for task in rng.sample(tasks, 1 + size // 6):
                task["times"] = [time * rng.randint(3, 5) for time in task["times"]]
        if self.maybe(0.4):
            for task in tasks:
                task["deviations"] = [time * rng.choice([0, 0.125, 0.25]) for time in task["times"]]
            if self.maybe(0.6):
                data["confidence"] = rng.choice([0.7, 0.9])

    def add_stations(self):
        rng, data, models = self.rng, self.data, len(self.data["models"])
        if "tasks" not in data or self.maybe():
            data["stations"] = [
                {"name": f"S{at + 1}", "stoppage_cost": rng.randint(1, 3)} for at in range(self.stations)
            ]
            if "tasks" in data and self.maybe(0.4):
                data |= {"capacity": self.table(3, models, self.stations), "required_rate": 1.5}
        for field in ("changeover", "changeover_time"):
            if self.maybe(0.4):
                data[field] = self.table(3, len(data.get("stations", "1")), models, models)
        data |= {"utility_cost": rng.choice([1, 2.5]), "imbalance_rate": rng.choice([1, 2])}
        data["takt_rule"] = rng.choice(["mixed", "every-model"])

    def add_plant_data(self):
        rng, data = self.rng, self.data
        for task in data.get("tasks", ()) if self.maybe(0.3) else ():
            if self.maybe(0.4) and task["name"] != "T0":
                task["when"] = rng.choice(["m0", "not M0", "M1 or not (M0 or 'M2')", "M0 or M1 and not M0"])
                if self.maybe() and "deviations" not in task:
                    task["time"] = max(task.pop("times"))
        if "tasks" not in data or "assignment" in data:
            return
        for add, chance in (
            (self.add_workers, 0.4 * ("parallel" not in data)),
            (self.add_measures, 0.25),
            (self.add_tools, 0.25),
        ):
            if self.maybe(chance):
                add()

    def add_workers(self):
        rng, data = self.rng, self.data
        staffed, differ = self.scored().staffed, self.maybe(0.75)
        data["workers"] = workers = [{"name": f"W{at}"} for at in range(len(staffed) + self.maybe())]
        self.plan["workers"] = _roster(data, self.plan["balance"], rng)
        posts = {name: place for place, name in posts_of(self.plan).items()}
        own = {(place.station, place.side): next(iter(place.tasks.values())) for place in staffed}
        for worker in workers:
            place = posts.get(worker["name"])
            worker |= {"skills": [skill for skill in ("weld", "lift") if self.maybe(0.6)], "times": {}}
            if differ and self.maybe(0.6):
                worker["time_factor"] = rng.choice([0.75, 0.9, 1.25, 1.5])
            if place and self.maybe(0.2):
                worker["station"] = f"S{place[0] + 1}"
            if not place and self.maybe():
                worker["absent"] = True
            for task in data["tasks"]:
                if differ and self.maybe(0.15):
                    worker["times"][task["name"]] = rng.randint(0, 9)
                if task["name"] not in own.get(place, ()):
                    worker["times"] |= {task["name"]: None} if self.maybe(0.1) else {}
                elif self.maybe(0.3):
                    task["needs"] = worker["skills"][: rng.randint(1, 2)]

    def add_measures(self):
        rng, data = self.rng, self.data
        data["measures"] = [{"name": "shelf"}, {"name": "strain", "per": "unit"}][
            rng.choice([slice(2), slice(1), slice(1, 2)])
        ]
        for task in data["tasks"]:
            task["uses"] = {
                each["name"]: rng.choice([0.5, 1, 2, 3]) for each in data["measures"] if self.maybe(0.7)
            }
        for measure in data["measures"]:
            peak = ceil(2 * self.scored().objective(f"peak:{measure['name']}")) / 2
            if self.maybe(0.7):
                measure["limit"] = peak
            for station in data.get("stations", ()):
                if self.maybe(0.3):
                    station["limits"] = station.get("limits", {}) | {
                        measure["name"]: peak + rng.choice([-1, 0, 2]) * (peak > 1)
                    }

    def add_tools(self):
        rng, data = self.rng, self.data
        data["tools"] = [{"name": name, "cost": rng.choice([0, 2.5, 7])} for name in ("hoist", "press")]
        for holder in (*data["tasks"], *data.get("stations", ())):
            holder["tools"] = [tool["name"] for tool in data["tools"] if self.maybe(0.4)]
        for tool in data["tools"]:
            if self.maybe(0.7):
                past = self.scored(tools=[tool | {"available": 0}]).breaches
                tool["available"] = sum(each.amount for each in past if each.rule == "tools")

    def add_pace(self):
        rng, data = self.rng, self.data
        shared = "tasks" in data and "assignment" not in data
        takt = next(takt for takt in count(2) if self.keeps(takt)) + rng.choice([0, 0, 1, 3])
        operators = self.scored(takt=takt).operators + self.maybe(0.3)
        paces = [{"takt": takt}] * 3
        if shared:
            paces += [{"max_operators": operators}, {"takt": takt, "max_operators": operators}]
        if "stations" in data and not ("parallel" in data or "confidence" in data):
            paces += [{}] * 3
        data |= rng.choice(paces)
        interval = takt
        if self.maybe(0.3 if "takt" in data else 0.7) or not {"takt", "max_operators"} & {*data}:
            data["launch_interval"] = interval = max(1, round(takt * rng.uniform(0.6, 1)))
        speed = data["speed"] = rng.choice([1, 1, 2])
        if self.maybe(0.7):
            data["station_length"] = speed * (interval + rng.randint(1, 4))
        if self.maybe(0.3):
            data["models"][0]["cycle_time"] = max(1, interval - 2)
        if self.maybe(0.25):
            data["max_load"] = ceil(self.scored().objective("peak_load")) + rng.randint(1, 2)
        for at, station in enumerate(data.get("stations", ())):
            if self.maybe(0.3):
                station["length"] = speed * max(1, interval + rng.randint(-1, 5))
            if self.maybe(0.2):
                busy = [place.busy for place in self.scored().places if place.station == at]
                station["available_time"] = max(busy, default=0) + rng.randint(1, 4)

    def keeps(self, takt):
        return not any(breach.rule in _OVER_THE_TAKT for breach in self.scored(takt=takt).breaches)

    def add_task_rules(self):
        rng, data = self.rng, self.data
        balance = self.plan["balance"]
        homes = [station_of(each) for each in (balance.values() if "assignment" in data else [balance])]
        names = [task["name"] for task in data["tasks"]]
        for task in data["tasks"]:
            own = {f"S{home[task['name']][0] + 1}" for home in homes}
            other = f"S{rng.randint(1, self.stations)}"
            if self.maybe(0.3 / len(names)):
                task["stations"] = sorted(own | {other} if self.maybe() else own)
            elif self.maybe(0.5 / len(names)) and other not in own:
                task["barred"] = [other]
            if data.get("layout") == "two-sided" and self.maybe():
                task["side"] = homes[0][task["name"]][1]
        for field in ("together", "apart"):
            for _ in range(len(names) * self.maybe(0.4)):
                group = rng.sample(names, min(len(names), rng.choice([2, 2, 3])))
                spread = {len({home[name][0] for name in group}) for home in homes}
                if len(group) > 1 and spread == {1 if field == "together" else len(group)}:
                    data[field] = [*data.get(field, ())[-1:], group]
        if self.maybe(0.6 if "workers" in data else 0.4):
            data["current"] = random_plan(data, rng, self.stations)

    def add_day(self):
        rng, data, sequence = self.rng, self.data, self.plan["sequence"]
        for model in data["models"]:
            model["options"] = [option for option in "ab" if self.maybe()]
            model["colour"] = rng.choice(["red", "blue", "grey"])
        data["spacing"] = [
            {
                "option": option,
                "most": rng.randint(0, 2),
                "window": rng.choice([2, 3, 5]),
                "priority": priority,
            }
            for option, priority in zip("ab", rng.choices(["high", "low"], k=2), strict=True)
        ]
        if self.maybe(0.3):
            return self.add_colour_rules()
        orders = [{"name": f"O{at}", "model": model} for at, model in enumerate(sequence)]
        waiting = rng.choice([0, 0.5])
        for position, order in enumerate(orders, 1):
            if self.maybe():
                order["due"] = rng.randint(1, self.units)
            if self.maybe(waiting):
                order["earliest"] = rng.randint(1, position)
        data["orders"] = rng.sample(orders, len(orders))
        if not data["cyclic"] and self.maybe():
            frozen = data["frozen"] = rng.randint(0, self.units // 2)
            rest = rng.sample(orders[frozen:], max(1, self.units - frozen - self.maybe()))
            data["reference"] = [order["name"] for order in orders[:frozen] + rest]
            if self.maybe(0.8):
                data["max_moved"] = self.scored().objective("moved_orders")
        return self.add_colour_rules()

    def add_colour_rules(self):
        if self.maybe():
            pairs = ([self.rng.choice(["red", "blue", "grey"]) for _ in "ab"] for _ in range(4))
            self.data["never_after"] = [
                pair
                for pair in pairs
                if not any(each.rule == "never_after" for each in self.scored(never_after=[pair]).breaches)
            ]
        if self.maybe():
            self.data["batch_limit"] = next(
                limit
                for limit in count(1)
                if not any(each.rule == "batch_limit" for each in self.scored(batch_limit=limit).breaches)
            )

    def add_start(self):
        rng, data = self.rng, self.data
        data["start"] = [self.plan] + [random_plan(data, rng, self.stations)] * self.maybe(0.3)
        choices = {"positions": range(1, self.units + 1)}
        if "tasks" in data:
            choices["tasks"] = [task["name"] for task in data["tasks"]]
            choices["stations"] = [f"S{at + 1}" for at in range(min(self.stations, len(data["tasks"])))]
        data["pinned"] = {
            field: rng.sample(among, 1 + len(among) // 5) for field, among in choices.items() if self.maybe()
        }
