"""Seeded express instances of any size."""

from typing import Any

import numpy as np
from numpy.random import Generator

from evaluation import limits
from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.express.instance import MAX_TASKS, MAX_TIMES, ExpressInstance
from evaluation.generating import check_request
from evaluation.precedence import random_predecessors
from evaluation.records import check_limit, parse

_EQUIPMENT = ("hoist", "driver", "press")
_EXPRESS_PACE = 0.8
_TIMES_PER_MODEL = 8
"""Four modes on two lines."""


def generate(tasks: int = 45, stations: int | None = None, models: int = 4, seed: int = 0) -> ExpressInstance:
    """A common and an express line of `stations` each, with too few assistants and tools to go round."""
    stations = min(8, max(1, tasks // 2)) if stations is None else stations
    check_request(
        seed, tasks=(tasks, MAX_TASKS), stations=(stations, MAX_TASKS), models=(models, limits.MAX_MODELS)
    )
    check_limit(tasks * models, MAX_TIMES // _TIMES_PER_MODEL, "tasks times models", "models")
    if stations > tasks:
        raise InputError(f"no station may be empty, so {tasks} tasks fill at most {tasks}", "stations")
    rng = np.random.default_rng(seed)
    times = np.rint((2 + rng.gamma(3.0, 4.0, (tasks, 1))) * rng.uniform(0.7, 1.3, (tasks, models)))
    times[(rng.random(times.shape) < 0.15) & (times < times.max(axis=1, keepdims=True))] = 0
    prices = rng.integers(10, 31, len(_EQUIPMENT)).tolist()
    data = {
        "name": f"express-{tasks}x{stations}-seed{seed}",
        "objectives": ["cycle_time", "operating_cost", "smoothness"],
        "models": [{"name": f"M{model + 1}"} for model in range(models)],
        "lines": [
            {"name": "common", "share": 0.75, "stations": stations},
            {"name": "express", "share": 0.25, "stations": stations},
        ],
        "learning_rate": 0.92,
        "station_cost": 120,
        "assistant_cost": 70,
        "assistants": max(1, 2 * stations // 3),
        "equipment": [
            {"name": name, "available": max(1, stations // 2), "cost": [price, round(1.4 * price)]}
            for name, price in zip(_EQUIPMENT, prices, strict=True)
        ],
        "tasks": [
            {
                "name": f"T{task + 1}",
                "after": [f"T{one + 1}" for one in after],
                "modes": _modes(times[task], rng),
                "time_range": [0.85, 1.15] if rng.random() < 0.25 else [1, 1],
            }
            for task, after in enumerate(random_predecessors(tasks, rng))
        ],
        "task_setup": (rng.integers(0, 3, (tasks, tasks)) * (1 - np.eye(tasks, dtype=int))).tolist(),
    }
    return parse(ExpressInstance, data)


def _modes(times: Floats, rng: Generator) -> list[dict[str, Any]]:
    """By hand, and perhaps quicker with an assistant, a tool or both."""
    ways: list[tuple[float, dict[str, Any]]] = [(1.0, {})]
    for aid in ({"assistant": True}, {"equipment": _EQUIPMENT[rng.integers(len(_EQUIPMENT))]}):
        if rng.random() < 0.55:
            gain = rng.uniform(0.65, 0.85)
            ways += [(pace * gain, needs | aid) for pace, needs in ways]
    return [
        needs | {"times": np.outer([pace, pace * _EXPRESS_PACE], times).round(1).tolist()}
        for pace, needs in ways
    ]
