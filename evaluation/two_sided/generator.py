"""Seeded two-sided instances of any size."""

from typing import Any

import numpy as np

from evaluation import limits
from evaluation.errors import InputError
from evaluation.generating import check_request
from evaluation.records import check_limit, parse
from evaluation.two_sided.instance import MAX_CUSTOMERS, MAX_UNIT_STATIONS, TwoSidedInstance

_INTERVAL = 60
_EXPERIENCE = 0.05


def generate(
    products: int = 30, stations: int = 6, models: int = 5, customers: int | None = None, seed: int = 0
) -> TwoSidedInstance:
    """A line loaded close to its launch interval, with due dates that cannot all be met exactly."""
    customers = max(1, products // 5) if customers is None else customers
    check_request(
        seed,
        products=(products, limits.MAX_TWO_SIDED_UNITS),
        stations=(stations, limits.MAX_STATIONS),
        models=(models, limits.MAX_MODELS),
        customers=(customers, MAX_CUSTOMERS),
    )
    check_limit(products * stations, MAX_UNIT_STATIONS, "products times stations", "stations")
    if products < customers:
        raise InputError(f"{customers} customers need at least as many products, got {products}", "products")
    rng = np.random.default_rng(seed)
    pace = (np.arange(1, products + 1) ** -_EXPERIENCE).mean()

    def side() -> dict[str, Any]:
        times = np.rint(_INTERVAL * rng.uniform(0.55, 1.1, models) / pace).astype(int)
        return {"times": times.tolist(), "waits": rng.integers(0, 7, models).tolist()}

    lengths = rng.integers(66, 79, stations)
    sizes = 1 + rng.multinomial(products - customers, rng.dirichlet(np.full(customers, 4.0)))
    due = lengths.sum() + _INTERVAL * rng.uniform(0.15, 0.95, customers) * products
    data = {
        "name": f"two-sided-{products}x{stations}-seed{seed}",
        "objectives": ["utility_cost", "idle_cost", "due_date_cost"],
        "launch_interval": _INTERVAL,
        "experience": _EXPERIENCE,
        "models": [{"name": f"M{model + 1}"} for model in range(models)],
        "stations": [
            {
                "name": f"S{number + 1}",
                "length": int(length),
                "utility_cost": int(rng.integers(10, 31)),
                "idle_cost": int(rng.integers(4, 13)),
                "left": side(),
                "right": side(),
                "errors": rng.integers(0, 4, models).tolist(),
                "defect_cost": rng.integers(1, 4, models).tolist(),
            }
            for number, length in enumerate(lengths)
        ],
        "customers": [
            {
                "name": f"C{number + 1}",
                "demand": rng.multinomial(sizes[number], rng.dirichlet(np.ones(models))).tolist(),
                "rank": int(rank) + 1,
                "due": round(due[number]),
            }
            for number, rank in enumerate(rng.permutation(customers))
        ],
        "weights": {"utility_cost": 0.35, "idle_cost": 0.2, "error_cost": 0.1, "due_date_cost": 0.35},
    }
    return parse(TwoSidedInstance, data)
