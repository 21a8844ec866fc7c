"""Random instances, small enough to enumerate, that mix every feature of their kind."""

import numpy as np

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance


def tiny_paced(seed, *, objective=None, unit=None):
    """Times are multiples of `unit`, or arbitrary if it is 0. `objective` is among those chosen."""
    rng = np.random.default_rng(seed)
    unit = rng.choice([1, 0.25, 0.1, 1 / 3]) if unit is None else unit
    for _ in range(1000):
        try:
            instance = parse_instance(_paced(rng, unit))
        except InputError:
            continue
        applicable = line_for(instance).applicable
        if objective in (None, *applicable):
            return _with_objectives(instance, rng, objective)
    raise ValueError(f"no tiny line has the data for {objective}")


def _with_objectives(instance, rng, first=None):
    names = rng.choice(line_for(instance).applicable, rng.integers(1, 4), replace=False).tolist()
    return instance.changed(objectives=list(dict.fromkeys([first or names[0], *names[1:]])))


def _after(rng, tasks):
    """Some arcs point to later rows."""
    order = rng.permutation(tasks).tolist()
    return {
        task: [str(before) for before in order[:at] if rng.random() < 0.4] for at, task in enumerate(order)
    }


def _paced(rng, unit):
    def sometimes(chance=0.35):
        return rng.random() < chance

    def amounts(low, high, *shape):
        whole = rng.integers(low, high, shape)
        return (whole * (unit or rng.uniform(0.9, 1.1, shape))).tolist()

    per_model, is_open = sometimes(0.3), sometimes(0.3)
    models, stations = int(rng.integers(1, 3 if per_model else 4)), int(rng.integers(1, 4))
    tasks = int(rng.integers(2, 4 if per_model else 5 if is_open else 6))
    data = {
        "kind": "paced",
        "name": "tiny",
        "objectives": ["cycle_time"],
        "launch_interval": amounts(4, 10),
        "cyclic": sometimes(0.6),
        "utility_cost": amounts(0, 4),
        "imbalance_rate": amounts(1, 4),
        "models": [{"name": f"M{model}", "demand": int(rng.integers(1, 3))} for model in range(models)],
    }
    if sometimes():
        data["models"][0]["cycle_time"] = amounts(3, 8)
    if is_open or sometimes(0.2):
        data |= {"takt": amounts(6, 13), "takt_rule": "mixed" if sometimes(0.5) else "every-model"}
    if is_open:
        data["station_length"] = amounts(5, 13)
    else:
        units = sum(model["demand"] for model in data["models"])
        data["stations"] = [
            {"name": f"S{station + 1}", "length": amounts(4, 14), "stoppage_cost": amounts(0, 4)}
            | ({"available_time": amounts(5 * units, 12 * units)} if sometimes() else {})
            for station in range(stations)
        ]
    for table, chance in (("changeover", 0.6), ("changeover_time", 0.35)):
        if sometimes(chance):
            data[table] = amounts(0, 4, 1 if is_open else stations, models, models)
    if sometimes(0.2):
        data["max_load"] = amounts(7, 14)
    if not is_open and sometimes(0.2):
        return data | {"station_times": amounts(0, 13, models, stations)}

    after = _after(rng, tasks)
    data["tasks"] = [
        {"name": str(task), "times": amounts(0, 7, models), "after": after[task]} for task in range(tasks)
    ]
    data["assignment"] = "per-model" if per_model else "shared"
    for table in ("task_setup", "return_setup"):
        if sometimes():
            data[table] = amounts(0, 3, tasks, tasks)
    if not is_open and sometimes():
        data |= {"capacity": amounts(1, 4, models, stations), "required_rate": amounts(1, 4)}
    for rule in ("stations", "barred"):
        if sometimes(0.2):
            data["tasks"][rng.integers(tasks)][rule] = [f"S{rng.integers(2 if is_open else stations) + 1}"]
    for rule in ("together", "apart"):
        if sometimes(0.2):
            data[rule] = [rng.choice(tasks, 2, replace=False).astype(str).tolist()]
    if sometimes():
        today = rng.integers(stations, size=tasks)
        data["current"] = {
            "balance": [np.flatnonzero(today == at).astype(str).tolist() for at in range(stations)]
        }
    return data


def tiny_two_sided(seed):
    rng = np.random.default_rng(seed)
    models, stations = int(rng.integers(1, 4)), int(rng.integers(1, 3))

    def amounts(low, high, *shape):
        return rng.uniform(low, high, shape).tolist()

    def side():
        return {"times": amounts(3, 10, models), "waits": amounts(0, 3, models)}

    completion = str(rng.choice(["clock", "accumulated"]))
    customers = [
        {
            "name": f"C{rank}",
            "rank": rank,
            "demand": rng.multinomial(rng.integers(1, 3), np.full(models, 1 / models)).tolist(),
            "due": amounts(10, 60 if completion == "clock" else 25 * stations),
        }
        for rank in range(1, rng.integers(2, 5))
    ]
    costs = ("utility_cost", "idle_cost", "error_cost", "due_date_cost")
    data = {
        "kind": "two-sided",
        "name": "tiny",
        "objectives": ["weighted_cost"],
        "launch_interval": amounts(6, 10),
        "experience": amounts(0, 0.3),
        "completion": completion,
        "models": [{"name": f"M{model}"} for model in range(models)],
        "stations": [
            {
                "name": f"S{station}",
                "length": amounts(6, 12),
                "utility_cost": amounts(1, 20),
                "idle_cost": amounts(1, 20),
                "left": side(),
                "right": side(),
                "errors": amounts(0, 5, models),
                "defect_cost": amounts(0, 2, models),
            }
            for station in range(stations)
        ],
        "customers": customers,
        "weights": dict(zip(costs, amounts(0, 1, 4), strict=True)),
    }
    return _with_objectives(parse_instance(data), rng)


def tiny_express(seed, *, flexible=False):
    rng = np.random.default_rng(seed)
    models, tasks = int(rng.integers(1, 3)), int(rng.integers(2, 4))
    after = _after(rng, tasks)

    def mode(**needs):
        times = rng.uniform(1, 8, (2, models))
        times[:, 1:] *= rng.random() < 0.7
        return {"times": times.tolist(), **needs}

    extras = [{"equipment": "E"}, {"assistant": True}, {"equipment": "E", "assistant": True}]
    data = {
        "kind": "express",
        "name": "tiny",
        "objectives": ["cycle_time"],
        "models": [{"name": f"M{model}"} for model in range(models)],
        "lines": [
            {"name": name, "share": share, "stations": int(rng.integers(1, 3))}
            | ({"max_cycle_time": rng.uniform(8, 16)} if rng.random() < 0.3 else {})
            for name, share in (("common", 0.7), ("express", 0.3))
        ],
        "learning_rate": float(rng.choice([1, 0.8])),
        "station_cost": 100,
        "assistant_cost": 60,
        "assistants": int(rng.integers(0, 4)),
        "equipment": [{"name": "E", "available": int(rng.integers(1, 4)), "cost": [25, 40]}],
        "tasks": [
            {
                "name": str(task),
                "after": after[task],
                "modes": [mode(), mode(**rng.choice(extras))][: 1 + (rng.random() < 0.7)],
                "time_range": [0.8, 1.2] if flexible and task == 0 else [1, 1],
            }
            for task in range(tasks)
        ],
    }
    if rng.random() < 0.5:
        data["task_setup"] = rng.uniform(0, 2, (tasks, tasks)).tolist()
    if rng.random() < 0.3 and all(line["stations"] == 2 for line in data["lines"]):
        data["max_tasks_per_station"] = 2
    return _with_objectives(parse_instance(data), rng)
