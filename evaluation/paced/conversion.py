"""From a balanced two-sided line to an instance of the two-sided kind, which sequences it."""

import numpy as np

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.line import Instance, Plan
from evaluation.paced.fields import SIDES
from evaluation.paced.line import PacedLine


def two_sided_instance(instance: Instance, plan: Plan) -> Instance:
    """Each side's work and waiting become its `times` and `waits`. One customer orders the whole demand."""
    line = line_for(instance)
    if not isinstance(line, PacedLine) or line.instance.layout != "two-sided":
        raise InputError("only a line that was balanced with --layout two-sided can be converted")
    run = line.operate(line.read_plans([plan]))
    work, waits = run.work[:, 0].T, np.maximum(run.load - run.work, 0.0)[:, 0].T.round(9)
    interval = line.launch_interval or float(run.load.max())
    stations = [
        {"name": name, "length": float(line.window[at] or interval) * line.instance.speed}
        | {
            side: {"times": work[place].tolist(), "waits": waits[place].tolist()}
            for place, side in enumerate(SIDES["two-sided"], 2 * at)
        }
        for at, name in enumerate(line.station_names[: run.stations])
    ]
    everyone = {
        "name": "All orders",
        "demand": line.demand.tolist(),
        "due": 0,
        "earliness_cost": 0,
        "tardiness_cost": 0,
    }
    return parse_instance(
        {
            "kind": "two-sided",
            "name": instance.name,
            "objectives": ["utility_cost", "idle_cost"],
            "launch_interval": interval,
            "speed": line.instance.speed,
            "models": [{"name": name} for name in line.model_names],
            "stations": stations,
            "customers": [everyone],
        }
    )
