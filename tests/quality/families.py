"""A generated line of a realistic size from each family, and a short search of fixed work."""

from functools import partial

import islands
from benchmarks.combined_cases import numbered, open_line, to_rebalance, with_orders, with_setups
from evaluation.paced.generator import generate

FAMILIES = {
    "line": partial(generate, 30, 45, 8, 8, 11),
    "integrated": partial(generate, 30, 45, 8, 5, 11, "integrated"),
    "cost": partial(generate, 30, 45, 8, 5, 11, "cost"),
    "stoppage": partial(generate, 30, 1, 30, 8, 11, "stoppage"),
    "day": partial(generate, 300, 1, 30, 60, 11, "day"),
    "plant": partial(generate, 100, 200, 16, 12, 11, "plant"),
    "orders": partial(generate, 200, 1, 20, 40, 11, "orders"),
    "takt": partial(open_line, 100, 11, objectives=["stations", "smoothness"]),
    "u": partial(open_line, 100, 12, layout="u", objectives=["stations", "smoothness"]),
    "two-sided": partial(
        open_line,
        80,
        13,
        None,
        layout="two-sided",
        stations=numbered(6),
        objectives=["cycle_time", "smoothness"],
    ),
    "parallel": partial(open_line, 60, 14, 0.6, parallel=True, objectives=["operators", "utility_work"]),
    "varying": partial(open_line, 60, 15, 2.0, confidence=0.9, objectives=["stations", "workload_deviation"]),
    "combined": lambda: with_orders(
        with_setups(open_line(50, 16, 1.6, 6, 40, layout="u", objectives=["stations"]))
    ),
    "rebalancing": partial(to_rebalance, 150, 17),
}


def searched(instance, seed=0, epochs=5):
    """The front's values."""
    return islands.solve(instance, epochs=epochs, seed=seed, islands="nsga2,ma", backend="inline").values
