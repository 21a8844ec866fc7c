"""Generated paced lines with features, idle rules or a balance of today. They need no reference data."""

import numpy as np

import islands
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.generator import generate


def numbered(stations):
    return [{"name": f"S{number + 1}"} for number in range(stations)]


def open_line(tasks, seed, takt=1.6, models=4, products=20, **fields):
    """`takt` is in units of the longest task, or None. On two sides half the tasks are bound to one."""
    rng, drawn = np.random.default_rng(seed), generate(products, tasks, 8, models, seed).to_json()
    data = {key: drawn[key] for key in ("kind", "name", "models", "tasks")}
    for task in data["tasks"]:
        if "confidence" in fields or "overrun_risk" in fields["objectives"]:
            task["deviations"] = [round(0.15 * time, 1) for time in task["times"]]
        if fields.get("layout") == "two-sided":
            task["side"] = str(rng.choice(["left", "right", "either", "either"]))
    if takt:
        data["takt"] = float(round(takt * max(max(task["times"]) for task in data["tasks"])))
        data["station_length"] = 1.2 * data["takt"]
    return parse_instance(data | fields)


def with_setups(instance, seed=0):
    tasks = len(instance.tasks)
    return instance.changed(task_setup=np.random.default_rng(seed).integers(0, 3, (tasks, tasks)).tolist())


def with_orders(instance, seed=0):
    """A day of orders with colours and one spacing rule, and their objectives after the line's own."""
    rng, models = np.random.default_rng(seed), instance.to_json()["models"]
    for number, model in enumerate(models):
        model |= {"colour": str(rng.choice(["red", "blue", "grey"])), "options": ["roof"] * (number % 2)}
    launches = [model["name"] for model in models for _ in range(model["demand"])]
    return instance.changed(
        models=models,
        cyclic=False,
        orders=[{"name": f"O{number}", "model": name} for number, name in enumerate(launches)],
        spacing=[{"option": "roof", "most": 1, "window": 2}],
        objectives=[*instance.objectives, "spacing_high", "colour_changes"],
    )


def to_rebalance(tasks, seed, layout="straight", change=0.9):
    """A line that is well balanced today, and whose takt is then multiplied by `change`."""
    today = open_line(tasks, seed, 2.2, layout=layout, objectives=["stations", "cycle_time"], ranked=True)
    plan = islands.solve(today, epochs=1, islands="nsga2", backend="inline").plans[0]
    return today.changed(
        takt=round(change * today.takt, 1),
        current={"balance": plan["balance"]},
        objectives=["stations", "moved_tasks"],
        ranked=False,
    )


def idle_rules(instance):
    """By name, the fields of rules that no good plan of a line with stations and tasks comes near.

    The first two are dropped when the line is read. The others could be broken, and so are kept.
    """
    line, data = line_for(instance), instance.to_json()
    load = float(line.times.sum(axis=1).max() / line.stations)
    chains = line.ancestors @ line.deciding_times, line.deciding_times @ line.ancestors
    first = int(chains[1].argmax())
    last = int((chains[0] * line.ancestors[:, first]).argmax())

    def tasks(own, **fields):
        return [task | fields if at in own else task for at, task in enumerate(data["tasks"])]

    coloured = [model | {"colour": str(at % 2)} for at, model in enumerate(data["models"])]
    return {
        "takt 10000, 100 operators": {"takt": 10_000, "max_operators": 100},
        "takt 10000, parallel": {"takt": 10_000, "parallel": True},
        "takt": {"takt": 2 * load},
        "max_load": {"max_load": 2 * load},
        "available_time": {
            "stations": [each | {"available_time": 2 * load * line.units} for each in data["stations"]]
        },
        "confidence": {
            "takt": 2.5 * load,
            "confidence": 0.9,
            "tasks": tasks(range(line.tasks), deviations=[0.5] * line.models),
        },
        "barred": {"tasks": tasks([first], barred=line.station_names[-1:])},
        "apart": {"apart": [[line.task_names[first], line.task_names[last]]]},
        "batch_limit": {
            "models": coloured,
            "batch_limit": int(max(line.demand[::2].sum(), line.demand[1::2].sum())) - 1,
        },
    }
