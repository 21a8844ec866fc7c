"""Seeded days of orders, with options, colours, due positions and the last units of the day before."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

_RULES = (
    ("sunroof", 2, 5, "high"),
    ("hybrid", 1, 3, "high"),
    ("automatic", 1, 2, "high"),
    ("towbar", 1, 6, "low"),
    ("leather", 2, 9, "low"),
)
_COLOURS = {"white": 0.3, "black": 0.22, "grey": 0.2, "blue": 0.13, "red": 0.1, "green": 0.05}
_INTERVAL, _LENGTH = 120, 150
_BATCH_LIMIT, _PREVIOUS = 15, 8
_DUE_SHARE = 0.15


def orders_fields(rng: Generator, products: int, stations: int, models: int) -> dict[str, Any]:
    """Orders for `models` products. An option fills 75 to 90% of its rule's room, and adds work."""
    count = products + _PREVIOUS
    family = rng.integers(models, size=count)
    colour = rng.choice(len(_COLOURS), count, p=list(_COLOURS.values()))
    shares = np.array([most / window for _, most, window, _ in _RULES]) * rng.uniform(0.75, 0.9, len(_RULES))
    carries = rng.permuted(np.arange(count)[:, None] < shares * count, axis=0)
    kinds, model_of = np.unique(np.column_stack([family, colour, carries]), axis=0, return_inverse=True)
    demand = np.bincount(model_of[:products], minlength=len(kinds))

    extra = rng.integers(10, 33, (len(_RULES), stations)) * (rng.random((len(_RULES), stations)) < 0.3)
    times = kinds[:, 2:] @ extra + rng.integers(0, 16, (models, stations))[kinds[:, 0]]
    times += np.rint(_INTERVAL * rng.uniform(0.92, 0.98, stations) - demand @ times / products).astype(int)
    dues = rng.integers(math.ceil(products / 10), products + 1, products) * (
        rng.random(products) < _DUE_SHARE
    )
    return {
        "launch_interval": _INTERVAL,
        "cyclic": False,
        "models": [
            {
                "name": f"V{number + 1}",
                "demand": int(demand[number]),
                "family": f"M{kind[0] + 1}",
                "colour": list(_COLOURS)[kind[1]],
                "options": [rule[0] for rule, has in zip(_RULES, kind[2:], strict=True) if has],
            }
            for number, kind in enumerate(kinds)
        ],
        "stations": [{"name": f"S{number + 1}", "length": _LENGTH} for number in range(stations)],
        "station_times": times.tolist(),
        "spacing": [
            dict(zip(("option", "most", "window", "priority"), rule, strict=True)) for rule in _RULES
        ],
        "batch_limit": _BATCH_LIMIT,
        "previous": [f"V{model + 1}" for model in model_of[products:]],
        "orders": [
            {"name": str(1001 + number), "model": f"V{model_of[number] + 1}", "due": int(due) or None}
            for number, due in enumerate(dues)
        ],
    }
