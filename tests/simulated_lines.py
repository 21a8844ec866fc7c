"""Lines with a plan of today, for the simulator's tests and its benchmark."""

import random

from evaluation.paced import PacedInstance


def serial(times, cv=0.0, stations=None, interval=60, **fields):
    """One model, and one task at each station."""
    own = stations or [{}] * len(times)
    tasks = [
        {"name": f"T{number + 1}", "times": [time], "deviations": [cv * time]}
        for number, time in enumerate(times)
    ]
    data = {
        "kind": "paced",
        "name": "serial",
        "objectives": ["cycle_time"],
        "launch_interval": interval,
        "models": [{"name": "A", "demand": 1}],
        "stations": [{"name": f"S{number + 1}", **each} for number, each in enumerate(own)],
        "tasks": tasks,
        "current": {"sequence": ["A"], "balance": [[task["name"]] for task in tasks]},
    }
    return PacedInstance.model_validate(data | fields)


def mixed(seed, stations=4, demand=(3, 2, 2), each=2, parallel=False, workers=False, extras=True):
    """In JSON form: `each` varying tasks a station, with uneven lengths, buffers and failures.

    `extras` adds setups and changeover times.
    """
    rng, models = random.Random(seed), [f"M{number + 1}" for number in range(len(demand))]
    tasks = []
    for number in range(stations * each):
        scale = 2.6 if parallel and number == each else 1
        times = [round(scale * rng.uniform(35, 75) / each, 1) for _ in models]
        times[rng.randrange(len(models))] *= scale > 1 or rng.random() > 0.2
        deviations = [round(time * rng.choice([0, 0.15, 0.3, 0.3]), 2) for time in times]
        tasks.append({"name": f"T{number + 1}", "times": times, "deviations": deviations})
    sequence = [name for name, count in zip(models, demand, strict=True) for _ in range(count)]
    rng.shuffle(sequence)
    data = {
        "kind": "paced",
        "name": "mixed",
        "objectives": ["overload"],
        "launch_interval": 60,
        "models": [{"name": name, "demand": count} for name, count in zip(models, demand, strict=True)],
        "stations": [
            {"name": f"S{number + 1}", "length": rng.choice([55, 60, 60, 70, 85]), "buffer": rng.randrange(3)}
            | ({"mtbf": rng.choice([6, 10]) * 40 * stations, "mttr": 40} if number % 2 else {})
            for number in range(stations)
        ],
        "tasks": tasks,
        "current": {
            "sequence": sequence,
            "balance": [
                [task["name"] for task in tasks[at : at + each]] for at in range(0, len(tasks), each)
            ],
        },
    }
    if extras:
        data["task_setup"] = [[rng.randrange(4) for _ in tasks] for _ in tasks]
        data["changeover_time"] = [
            [[rng.randrange(8) * (a != b) for a in models] for b in models] for _ in range(stations)
        ]
    if parallel:
        data |= {"parallel": True, "takt": 60}
    if workers:
        data["workers"] = [
            {"name": f"W{at + 1}", "time_factor": rng.uniform(0.8, 1.2)} for at in range(stations)
        ]
        data["current"]["workers"] = [worker["name"] for worker in data["workers"]][::-1]
    return data
