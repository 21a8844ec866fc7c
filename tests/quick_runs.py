"""Run folders for the commands' tests, made with as little search as will do."""

import numpy as np

import islands
from evaluation.readers import read_instance
from islands.storage import write_result
from operators.space import space_for

_BRIEF = {"population": 8, "generations": 1, "polish": {"moves": 3000}}
QUICK = islands.make_settings(overrides={"algorithms": dict.fromkeys(("nsga2", "mopso", "ga", "ma"), _BRIEF)})


def example(name):
    return read_instance(name).instance


def searched(instance, folder, epochs=3):
    return islands.solve(instance, epochs=epochs, settings=QUICK, backend="inline", out=folder)


def random_run(instance, count, folder=None):
    """Random plans, dominated or not, saved as if some method had found them."""
    space = space_for(instance)
    keys = np.random.default_rng(0).random((count, len(space.key_levels)))
    return write_result(folder, instance, space.to_plans(space.decode(keys)), method="chance")


def hand_line(**fields):
    """Tasks of 6, 4, 5 and 5 on two stations: the best cycle time is 10, and today's is 15."""
    times = {"a": 6, "b": 4, "c": 5, "d": 5}
    return {
        "kind": "paced",
        "name": "hand",
        "objectives": ["cycle_time"],
        "launch_interval": 12,
        "models": [{"name": "M", "demand": 1}],
        "stations": [{"name": "S1"}, {"name": "S2"}],
        "tasks": [{"name": name, "times": [time]} for name, time in times.items()],
    } | fields


TODAY = {"balance": [["a", "b", "c"], ["d"]]}
FORMULA, SCRIPT = "=1+1", "</script><script>window.ran=1</script><b>[red]x[/red]$title"


def awkwardly_named():
    """Names that a spreadsheet, a browser, rich or a template would read as something else."""
    line = hand_line(name=SCRIPT, objectives=["cycle_time", "moved_tasks"])
    line["models"] = [{"name": FORMULA, "demand": 1}, {"name": SCRIPT, "demand": 2}]
    line["stations"] = [{"name": FORMULA}, {"name": SCRIPT}]
    line["tasks"] = [{"name": name, "times": [5, 6], "description": SCRIPT} for name in (FORMULA, SCRIPT)]
    return line | {"current": {"balance": [[FORMULA, SCRIPT], []]}}
