"""Random express instances, of a size to search, that mix every feature."""

import numpy as np

from evaluation.express import generate
from evaluation.express.objectives import OBJECTIVES
from evaluation.kinds import parse_instance


def random_express(seed, *, unaided=False):
    """With `unaided`, every task has a mode without resources and there is no limit on cycle time."""
    rng = np.random.default_rng(seed)
    tasks, lines = int(rng.integers(1, 16)), int(rng.integers(1, 4))
    data = generate(tasks, 1, int(rng.integers(1, 5)), seed).to_json()
    stations = rng.integers(1, min(tasks, 5) + 1, lines).tolist()
    data["lines"] = [{"name": f"L{at}", "share": 1 / lines, "stations": n} for at, n in enumerate(stations)]
    data["objectives"] = rng.permutation(list(OBJECTIVES))[: rng.integers(1, 5)].tolist()
    data["assistants"] = int(rng.integers(4))
    for equipment in data["equipment"]:
        equipment |= {"available": int(rng.integers(4)), "cost": rng.integers(40, size=lines).tolist()}
    for task in data["tasks"]:
        for mode in task["modes"]:
            scale = rng.uniform(0.5, 1.5, (lines, 1)) * (rng.random((lines, len(data["models"]))) > 0.1)
            mode["times"] = (scale * mode["times"][0]).tolist()
        if not unaided and len(task["modes"]) > 1 and rng.random() < 0.1:
            del task["modes"][0]
    data["tasks"] = [data["tasks"][at] for at in rng.permutation(tasks)]
    data["task_setup"] = rng.uniform(0, 3, (tasks, tasks)).tolist() if rng.random() < 0.7 else None
    if rng.random() < 0.4:
        data["max_tasks_per_station"] = -(-tasks // min(stations)) + int(rng.integers(2))
    if not unaided and rng.random() < 0.4:
        data["lines"][0]["max_cycle_time"] = 16 * tasks / stations[0]
    return parse_instance(data)
