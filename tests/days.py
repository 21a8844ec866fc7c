"""Small random days of orders, and a scorer of them that is written for plainness alone."""

from itertools import combinations, groupby

import numpy as np

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance

BY_DAY = (
    *("spacing_high", "spacing_low", "crowded_windows", "colour_changes", "lateness", "moved_orders"),
    *("overload", "utility_work", "idle_time", "changeover", "stoppage_risk", "rate_variation"),
)
"""The objectives that the sequence changes."""


def random_day(seed, units=None, **fields):
    """An instance that switches each feature on and off. Its objectives are all that apply, unless given."""
    rng = np.random.default_rng(seed)
    for _ in range(200):
        try:
            instance = parse_instance(_draw(rng, units or int(rng.integers(2, 12))) | fields)
        except InputError as error:
            refusal = error
            continue
        if "objectives" in fields:
            return instance
        return instance.changed(objectives=line_for(instance).applicable)
    raise refusal


def _draw(rng, units):
    def maybe(chance=0.5):
        return bool(rng.random() < chance)

    names = [f"m{model}" for model in range(rng.integers(2, 6))]
    orders = [
        {"name": f"o{number}", "model": str(rng.choice(names))}
        | ({"due": int(rng.integers(1, units + 3))} if maybe() else {})
        for number in range(units)
    ]
    data = {
        "kind": "paced",
        "name": "day",
        "objectives": ["colour_changes"],
        "cyclic": maybe(0.3),
        "orders": orders,
        "models": [
            {
                "name": name,
                "demand": sum(order["model"] == name for order in orders),
                "options": [option for option in "abc" if maybe()],
                "colour": str(rng.choice(["red", "blue", "grey"])),
            }
            for name in names
        ],
        "spacing": [
            {
                "option": option,
                "most": int(rng.integers(0, 3)),
                "window": int(rng.choice([2, 3, 5, 13])),
                "priority": "high" if maybe() else "low",
            }
            for option in "abc"
        ],
    }
    if maybe():
        data["batch_limit"] = int(rng.integers(1, 4))
    if not data["cyclic"] and maybe(0.7):
        data["previous"] = rng.choice(names, rng.integers(1, 6)).tolist()
    if not data["cyclic"] and maybe():
        data["reference"] = [f"o{number}" for number in rng.permutation(units)[int(maybe()) :]]
        data["frozen"] = int(rng.integers(0, units // 2 + 1))
        if maybe():
            data["max_moved"] = int(rng.integers(1, units))
    if maybe(0.7):
        data |= {
            "launch_interval": 10,
            "stations": [{"name": "S1", "length": 16}, {"name": "S2", "length": 12}],
        }
        if maybe(0.7):
            data["station_times"] = rng.integers(6, 15, (len(names), 2)).tolist()
        else:
            data["tasks"] = [
                {"name": name, "times": rng.integers(3, 11, len(names)).tolist()} for name in "xyz"
            ]
        for field in ("changeover", "changeover_time"):
            if maybe():
                data[field] = rng.integers(0, 3, (2, len(names), len(names))).tolist()
    return data


def plain_scores(instance, plan):
    """The objectives that a day changes, and whether the plan is feasible."""
    sequence, units = plan["sequence"], len(plan["sequence"])
    models = {model.name: model for model in instance.models}
    orders = _orders(instance, sequence)
    before = sequence[-1:] if instance.cyclic else instance.previous[-1:]
    pairs = list(zip(before + sequence, sequence if before else sequence[1:], strict=False))
    scores = dict.fromkeys(["spacing_high", "spacing_low", "crowded_windows"], 0)
    for rule in instance.spacing:
        launched = dict(enumerate(instance.previous + sequence, -len(instance.previous)))
        for start in range(0 if instance.cyclic else 1 - rule.window, units):
            held = [
                launched.get(at % units if instance.cyclic else at)
                for at in range(start, start + rule.window)
            ]
            over = sum(rule.option in models[name].options for name in held if name) - rule.most
            scores[f"spacing_{rule.priority}"] += max(0, over)
            scores["crowded_windows"] += over > 0 and all(held)
    scores["colour_changes"] = sum(models[one].colour != models[other].colour for one, other in pairs)
    scores["lateness"] = sum(max(0, at - order.due) for at, order in enumerate(orders, 1) if order.due)
    if instance.reference:
        places = [instance.reference.index(each.name) for each in orders if each.name in instance.reference]
        kept = (
            size
            for size in range(len(places), 0, -1)
            for part in combinations(places, size)
            if list(part) == sorted(part)
        )
        scores["moved_orders"] = len(places) - next(kept)
    if instance.stations:
        scores |= _operators(instance, plan, pairs)
    feasible = [order.name for order in orders[: instance.frozen]] == instance.reference[: instance.frozen]
    feasible &= instance.max_moved is None or scores["moved_orders"] <= instance.max_moved
    end = 0
    for _, run in groupby(models[name].colour for name in sequence * (1 + instance.cyclic)):
        length = len(list(run))
        end += length
        feasible &= min(length, units) <= (instance.batch_limit or units) or end <= instance.frozen
    return scores, feasible


def _orders(instance, sequence):
    frozen = instance.reference[: instance.frozen]

    def turn(order):
        place = instance.reference.index(order.name) if order.name in instance.reference else np.inf
        return (place if order.name in frozen else np.inf, order.due or np.inf, place)

    waiting = sorted(instance.orders, key=turn)
    return [waiting.pop([order.model for order in waiting].index(name)) for name in sequence]


def _operators(instance, plan, pairs):
    number = {model.name: at for at, model in enumerate(instance.models)}
    launched = [number[name] for name in instance.previous + plan["sequence"]]
    overload = left = idle = 0
    for at, station in enumerate(instance.stations):
        start = 0
        for position, model in enumerate(launched):
            if instance.tasks:
                time = sum(task.times[model] for task in instance.tasks if task.name in plan["balance"][at])
            else:
                time = instance.station_times[model][at]
            if instance.changeover_time and (position or instance.cyclic):
                time += instance.changeover_time[at][launched[position - 1]][model]
            end = min(start + time, station.length)
            if position >= len(instance.previous):
                overload, idle = overload + start + time - end, idle + max(0, 10 - end)
            start = max(0, end - 10)
        left += start
    scores = {"overload": overload, "utility_work": overload + left, "idle_time": idle}
    if instance.changeover:
        scores["changeover"] = sum(
            table[number[one]][number[other]] for table in instance.changeover for one, other in pairs
        )
    return scores


def described(instance):
    """Each order's name, product, colour, options and due position."""
    models = {model.name: model for model in instance.models}
    return [
        (order.name, model.family or model.name, model.colour, sorted(model.options), order.due)
        for order in instance.orders
        for model in [models[order.model]]
    ]
