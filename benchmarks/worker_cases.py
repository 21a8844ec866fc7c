"""Generated lines with workers who differ, as in the public set. They need no reference data."""

import numpy as np

from benchmarks.combined_cases import numbered
from evaluation.kinds import parse_instance
from evaluation.paced.generator import generate


def worker_line(tasks, workers, seed):
    """Each worker takes from 1 to twice the standard time for a task, and cannot do one task in ten."""
    rng, drawn = np.random.default_rng(seed), generate(1, tasks, workers, 1, seed).to_json()
    times = np.array([max(2, task["times"][0]) for task in drawn["tasks"]], int)
    own = rng.integers(1, 2 * times, (workers, tasks)).astype(object)
    own[1:][rng.random((workers - 1, tasks)) < 0.1] = None
    names = [task["name"] for task in drawn["tasks"]]
    return parse_instance(
        {key: drawn[key] for key in ("kind", "name", "models", "launch_interval")}
        | {
            "objectives": ["cycle_time"],
            "stations": numbered(workers),
            "tasks": [
                task | {"times": [int(time)]} for task, time in zip(drawn["tasks"], times, strict=True)
            ],
            "workers": [
                {"name": f"W{number}", "times": dict(zip(names, row, strict=True))}
                for number, row in enumerate(own.tolist(), 1)
            ],
        }
    )
