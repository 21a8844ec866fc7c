"""Seeded lines like a vehicle plant's, where models differ by the options that they carry."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Ints
from evaluation.precedence import random_predecessors

_OPTIONS, _TASK_OPTIONS = 14, 6
_OPTIONS_PER_STATION = 3
_OPTIONAL_TASKS = 1 / 3
_DAY_INTERVAL = 120


def day_fields(rng: Generator, products: int, stations: int, models: int) -> dict[str, Any]:
    """Station times for a line that is only sequenced. Each station fits three options, at 92 to 99% load."""
    demand, carries = _variants(rng, products, models)
    extra = np.zeros((_OPTIONS, stations), int)
    for station in range(stations):
        fitted = rng.choice(_OPTIONS, _OPTIONS_PER_STATION, replace=False)
        extra[fitted, station] = rng.integers(10, 33, len(fitted))
    times = carries @ extra
    mean = _DAY_INTERVAL * rng.uniform(0.92, 0.99, stations)
    times += np.rint(mean - demand @ times / products).astype(int)
    return _line(demand, stations, _DAY_INTERVAL, 1.3) | {"station_times": times.tolist()}


def plant_fields(rng: Generator, products: int, tasks: int, stations: int, models: int) -> dict[str, Any]:
    """Tasks that take every model equally long. A third fit an option, which only some models carry."""
    demand, carries = _variants(rng, products, models)
    usual = np.maximum(2, np.rint(rng.lognormal(2.2, 0.6, tasks))).astype(int)
    performs = carries[:, rng.integers(_TASK_OPTIONS, size=tasks)] | (rng.random(tasks) > _OPTIONAL_TASKS)
    times = usual * (performs | ~performs.any(axis=0))
    interval = math.ceil(1.03 * float(demand @ times.sum(axis=1)) / products / stations)
    return _line(demand, stations, interval, 1.1) | {"tasks": task_fields(times, rng)}


def task_fields(times: Ints, rng: Generator) -> list[dict[str, Any]]:
    """Tasks with these times `(models, tasks)`, in a random precedence graph."""
    return [
        {"name": f"T{task + 1}", "times": times[:, task].tolist(), "after": [f"T{one + 1}" for one in after]}
        for task, after in enumerate(random_predecessors(times.shape[1], rng))
    ]


def _variants(rng: Generator, products: int, models: int) -> tuple[Ints, Flags]:
    """Demands, with a few best sellers and a long tail, and the options `(models, options)` each carries."""
    popularity = 1 + np.minimum(rng.pareto(1.2, models), models / 2)
    demand = 1 + rng.multinomial(products - models, popularity / popularity.sum())
    return demand, rng.random((models, _OPTIONS)) < rng.uniform(0.15, 0.6, _OPTIONS)


def _line(demand: Ints, stations: int, interval: int, window: float) -> dict[str, Any]:
    return {
        "launch_interval": interval,
        "cyclic": False,
        "models": [{"name": f"V{model + 1}", "demand": int(count)} for model, count in enumerate(demand)],
        "stations": [
            {"name": f"S{number + 1}", "length": round(window * interval)} for number in range(stations)
        ],
    }
