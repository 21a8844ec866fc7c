"""Small random paced lines that switch each feature on and off."""

import numpy as np

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.precedence import random_predecessors


def random_paced(seed, **fields):
    """An instance whose objectives are all that apply, unless `fields` say otherwise."""
    rng = np.random.default_rng(seed)
    while True:
        try:
            instance = parse_instance(_draw(rng) | fields)
        except InputError:
            continue
        return (
            instance if "objectives" in fields else instance.changed(objectives=line_for(instance).applicable)
        )


def _draw(rng):
    def maybe(chance=0.5):
        return rng.random() < chance

    def table(high, *shape):
        return (rng.integers(0, 10 * high, shape) / 10).tolist()

    models, tasks, stations = (
        int(rng.choice(sizes)) for sizes in ([1, 2, 3, 9], [1, 4, 9, 20], [1, 2, 3, 10])
    )
    names = [f"t{task}" for task in range(tasks)]
    interval = 2 + 4 * tasks / stations
    data = {
        "kind": "paced",
        "name": "random",
        "objectives": ["cycle_time"],
        "launch_interval": interval,
        "cyclic": maybe(),
        "utility_cost": 3,
        "imbalance_rate": 2,
        "models": [{"name": f"m{model}", "demand": int(rng.integers(1, 5))} for model in range(models)],
        "stations": [
            {
                "name": f"S{number + 1}",
                "length": interval * rng.uniform(0.8, 1.5),
                "stoppage_cost": number + 1,
            }
            for number in range(stations)
        ],
    }
    units = sum(model["demand"] for model in data["models"])
    data["models"][0]["cycle_time"] = 0.9 * interval
    for field in ("changeover", "changeover_time"):
        if maybe(0.6):
            data[field] = table(3, stations, models, models)
    if maybe(0.3):
        data["stations"][0]["available_time"] = units * interval * 1.3
    if maybe(0.15):
        return data | {"station_times": table(int(1.5 * interval), models, stations)}

    times = np.array(table(9, tasks, models)) * (rng.random((tasks, models)) < 0.8)
    data["tasks"] = [
        {"name": names[task], "times": times[task].tolist(), "after": [names[one] for one in after]}
        for task, after in enumerate(random_predecessors(tasks, rng))
    ][::-1]
    data["assignment"] = "per-model" if maybe() else "shared"
    for field in ("task_setup", "return_setup"):
        if maybe(0.3):
            data[field] = table(2, tasks, tasks)
    if maybe(0.3):
        data["max_load"] = 1.8 * interval + 9
    if maybe(0.3):
        cuts = np.sort(rng.integers(0, tasks + 1, stations - 1))
        data["current"] = {"balance": [part.tolist() for part in np.split(np.array(names), cuts)]}
    if tasks > 3 and maybe(0.4):
        data["together"] = [names[1:3]]
        data["apart"] = [rng.choice(names, 2, replace=False).tolist()]
        data["tasks"][0]["barred"] = ["S1"]
        data["tasks"][-1]["stations"] = ["S1", "S2"]
    if maybe(0.25):
        for field in ("changeover", "changeover_time"):
            if field in data:
                data[field] = data[field][:1]
        rule = "mixed" if maybe() else "every-model"
        return data | {
            "stations": [],
            "takt": 16,
            "takt_rule": rule,
            "launch_interval": 14,
            "station_length": 18,
        }
    return data | {"capacity": table(4, models, stations), "required_rate": 2}
