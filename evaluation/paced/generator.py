"""Seeded paced instances of any size."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from evaluation import limits
from evaluation.arrays import Ints
from evaluation.errors import InputError, unknown
from evaluation.paced.instance import PacedInstance
from evaluation.paced.orders_generator import orders_fields
from evaluation.paced.plant_generator import day_fields, plant_fields, task_fields
from evaluation.records import check_limit, parse

STYLES = {
    "line": ["utility_work", "changeover", "workload_deviation"],
    "integrated": ["utility_work", "capacity_variation", "changeover"],
    "cost": ["sequence_cost", "imbalance_cost"],
    "stoppage": ["stoppage_risk", "changeover"],
    "day": ["overload"],
    "plant": ["utility_work", "rate_variation", "workload_deviation"],
    "orders": ["overload", "spacing_high", "colour_changes", "lateness"],
}
"""Each style's objectives. `integrated`, `cost` and `stoppage` are the settings of the papers."""


def generate(
    products: int = 30,
    tasks: int = 45,
    stations: int = 8,
    models: int = 8,
    seed: int = 0,
    style: str = "line",
) -> PacedInstance:
    """A line that launches `products` units a cycle and is loaded close to its launch interval."""
    _check(products, tasks, stations, models, seed, style)
    rng = np.random.default_rng(seed)
    size = stations if style in ("stoppage", "day", "orders") else tasks
    data: dict[str, Any] = {"name": f"{style}-{products}x{size}-seed{seed}", "objectives": STYLES[style]}
    if style == "day":
        return parse(PacedInstance, data | day_fields(rng, products, stations, models))
    if style == "orders":
        return parse(PacedInstance, data | orders_fields(rng, products, stations, models))
    if style == "plant":
        return parse(PacedInstance, data | plant_fields(rng, products, tasks, stations, models))

    demand = 1 + rng.multinomial(products - models, rng.dirichlet(np.full(models, 2.0)))
    data |= {
        "models": [{"name": f"M{model + 1}", "demand": int(demand[model])} for model in range(models)],
        "changeover": _off_diagonal(rng, 1, 40 if style == "stoppage" else 9, stations, models, models),
    }
    if style == "stoppage":
        return parse(PacedInstance, data | _sequencing(rng, demand, stations))

    usual = np.ceil(rng.gamma(3.0, 4.0, tasks))
    times = np.maximum(1, np.rint(usual * rng.uniform(0.7, 1.3, (models, tasks)))).astype(int)
    optional = rng.random(tasks) < 0.5
    times[(rng.random(times.shape) < 0.3) & optional & (times < times.max(axis=0))] = 0
    work = float(demand @ times.sum(axis=1)) / products + (0.5 * tasks if style == "cost" else 0)
    interval = math.ceil(work / stations)
    data |= {
        "launch_interval": interval,
        "stations": [
            {"name": f"S{number + 1}", "length": round(1.2 * interval)} for number in range(stations)
        ],
        "tasks": task_fields(times, rng),
    }
    if style == "integrated":
        capacity = rng.integers(2, 5, (models, stations)).tolist()
        data |= {"assignment": "per-model", "cyclic": False, "capacity": capacity, "required_rate": 3}
    if style == "cost":
        setups = _off_diagonal(rng, 0, 3, tasks, tasks)
        data |= {"assignment": "per-model", "utility_cost": 4, "imbalance_rate": 6, "task_setup": setups}
    return parse(PacedInstance, data)


def _sequencing(rng: Generator, demand: Ints, stations: int) -> dict[str, Any]:
    times = rng.integers(10, 27, (len(demand), stations))
    # Room for somewhat more than the average changeover time: it binds, but can be met.
    available = demand @ times + 2 * demand.sum()
    costs = rng.integers(1, 7, stations)
    return {
        "launch_interval": 20,
        "stations": [
            {"name": f"S{number + 1}", "length": 26, "stoppage_cost": int(cost), "available_time": int(limit)}
            for number, (cost, limit) in enumerate(zip(costs, available, strict=True))
        ],
        "station_times": times.tolist(),
        "changeover_time": _off_diagonal(rng, 0, 3, stations, len(demand), len(demand)),
    }


def _off_diagonal(rng: Generator, low: int, high: int, *shape: int) -> list[Any]:
    check_limit(math.prod(shape), limits.MAX_TABLE_CELLS, "cells in one table", "sizes")
    return (rng.integers(low, high + 1, shape) * (1 - np.eye(shape[-1], dtype=int))).tolist()


def _check(products: int, tasks: int, stations: int, models: int, seed: int, style: str) -> None:
    if style not in STYLES:
        raise InputError(unknown("style", style, STYLES), "style")
    for what, count, limit in (
        ("products", products, limits.MAX_UNITS),
        ("tasks", tasks, limits.MAX_TASKS),
        ("stations", stations, limits.MAX_STATIONS),
        ("models", models, limits.MAX_MODELS),
    ):
        if count < 1:
            raise InputError(f"should be at least 1, got {count}", what)
        check_limit(count, limit, what, what)
    if products < models:
        raise InputError(f"{models} models need at least {models} products, got {products}", "products")
    if seed < 0:
        raise InputError(f"should be at least 0, got {seed}", "seed")
