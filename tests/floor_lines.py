"""Small random lines with layouts, parallel operators and varying times, and a plain scorer."""

from math import ceil, prod, sqrt
from statistics import NormalDist

import numpy as np

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.precedence import random_predecessors

FEATURES = [
    {"layout": "u"},
    {"layout": "two-sided"},
    {"parallel": True},
    {"confidence": 0.9},
    {"layout": "u", "parallel": True},
    {"layout": "u", "confidence": 0.8},
    {"parallel": True, "confidence": 0.7},
]


def random_floor(seed, tasks=9, objectives=None, **fields):
    """Takes the features in turn, with a takt, stations or operators. By default it has every objective."""
    for attempt in range(100):
        try:
            instance = parse_instance(_draw(seed, np.random.default_rng([seed, attempt]), tasks) | fields)
        except InputError:
            continue
        return instance.changed(objectives=objectives or list(line_for(instance).applicable))
    raise AssertionError("no line was accepted")


def _draw(seed, rng, tasks):
    features, models = FEATURES[seed % len(FEATURES)], int(rng.integers(1, 4))
    times = rng.integers(1, 10, (tasks, models)) * (rng.random((tasks, models)) < 0.85)
    data = {"kind": "paced", "name": "floor", "objectives": ["cycle_time"], **features}
    data["models"] = [{"name": f"M{model}", "demand": int(rng.integers(1, 4))} for model in range(models)]
    data["tasks"] = [
        {
            "name": f"T{task}",
            "times": times[task].tolist(),
            "after": [f"T{other}" for other in before],
            "deviations": (times[task] * rng.choice([0, 0.1, 0.25])).tolist(),
            "side": str(rng.choice(["left", "right", "either", "either"])),
        }
        for task, before in enumerate(random_predecessors(tasks, rng))
    ]
    data["takt_rule"] = str(rng.choice(["mixed", "every-model"]))
    takt = int(rng.integers(4, 9) if "parallel" in features else rng.integers(11, 18))
    stations = [{"name": f"S{at + 1}"} for at in range(int(rng.integers(3, 7)))]
    staff = {"max_operators": int(rng.integers(3, 9))}
    questions = [{"takt": takt}] * 3 + [staff, {"takt": takt} | staff, {"takt": takt, "stations": stations}]
    data |= [*questions, {"stations": stations}][rng.integers(7)]
    if "takt" in data:
        data |= {"station_length": takt * 1.2, "cyclic": bool(rng.integers(2))}
        tables = [rng.integers(0, 3, (models, models)).tolist() for _ in data.get("stations", "1")]
        data |= {"changeover": tables} | ({} if "parallel" in features else {"changeover_time": tables})
    if rng.random() < 0.4:
        names = [f"T{task}" for task in rng.permutation(tasks)]
        data |= {"together": [names[:2]], "apart": [names[2:4]]}
        data["tasks"][int(names[4][1:])][str(rng.choice(["stations", "barred"]))] = ["S2"]
    if rng.random() < 0.25:
        data["current"] = {
            "balance": [[f"T{task}" for task in range(at, min(at + 3, tasks))] for at in range(0, tasks, 3)]
        }
    return data


def plain_score(data, plan, takt):
    """Whether the loads fit `takt`, and some objectives, by the definitions and with no arrays."""
    tasks, demand = (
        {task["name"]: task for task in data["tasks"]},
        [each["demand"] for each in data["models"]],
    )
    models, layout = range(len(demand)), data.get("layout", "straight")
    by_mix = data.get("takt_rule", "mixed") == "mixed" and layout != "two-sided"

    def mixed(values):
        return sum(value * units for value, units in zip(values, demand, strict=True)) / sum(demand)

    def deciding(values):
        return mixed(values) if by_mix else max(values)

    def end(station, side, place, model):
        task = tasks[station[side][place]]
        waits = [end(station, side, place - 1, model)] if place else [0]
        waits += [
            end(station, s, station[s].index(t), model)
            for s in station
            for t in task["after"]
            if t in station[s]
        ]
        return max(waits) + task["times"][model]

    places = []
    for station in plan["balance"]:
        if layout == "two-sided":
            sides = [side for side in station if station[side]]
            places += [
                (1, [end(station, side, len(station[side]) - 1, m) for m in models], [0] * len(demand))
                for side in sides
            ]
        elif own := [
            tasks[name] for name in (station["entry"] + station["exit"] if layout == "u" else station)
        ]:
            crew = (
                max(1, ceil(max(deciding(task["times"]) for task in own) / takt - 1e-9))
                if data.get("parallel")
                else 1
            )
            loads = [sum(task["times"][model] for task in own) for model in models]
            places.append(
                (crew, loads, [sqrt(sum(task["deviations"][m] ** 2 for task in own)) for m in models])
            )
    z = NormalDist().inv_cdf(data.get("confidence", 0.5))
    needs = [deciding(loads) / crew for crew, loads, _ in places]
    needs += [(w[m] + z * s[m]) / crew for crew, w, s in places for m in models if "confidence" in data]
    in_time = [
        prod(NormalDist(w[m], s[m]).cdf(n * takt) if s[m] else w[m] <= n * takt + 1e-9 for n, w, s in places)
        for m in models
    ]
    return max(needs) <= takt + 1e-9, {
        "operators": sum(crew for crew, *_ in places),
        "cycle_time": max(mixed(loads) / crew for crew, loads, _ in places),
        "peak_load": max(max(loads) / crew for crew, loads, _ in places),
        "overrun_risk": 1 - mixed(in_time),
    }
