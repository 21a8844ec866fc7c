"""Balances built together with their workers, against every plan of tiny lines."""

from itertools import permutations, product

import numpy as np
import pytest

from benchmarks.worker_cases import worker_line
from evaluation.errors import InputError
from evaluation.kinds import parse_instance
from evaluation.paced.operation import PacedPlans
from operators.space import space_for
from tests.operators.paced.test_construction import build

TASKS, STATIONS = 5, 3


def tiny(rng, goal, unit, rules):
    names, people = [f"t{task}" for task in range(TASKS)], int(rng.integers(2, 5))
    data = {
        "kind": "paced",
        "name": "tiny",
        "objectives": [goal],
        "models": [{"name": "A", "demand": 1}, {"name": "B", "demand": 2}],
        "tasks": [
            {
                "name": name,
                "times": (rng.integers(0, 12, 2) * unit).tolist(),
                "after": [each for each in names[:task] if rng.random() < 0.25],
                "uses": {"shelf": int(rng.integers(3))},
            }
            for task, name in enumerate(names)
        ],
        "measures": [{"name": "shelf", "limit": 3 if rules else 99}],
        "workers": [
            {
                "name": f"W{number}",
                "time_factor": float(rng.choice([0.8, 1, 1.25])),
                "times": {names[rng.integers(TASKS)]: None, names[rng.integers(TASKS)]: 3 * unit},
            }
            for number in range(people)
        ],
    }
    if goal == "stations":
        data["takt"] = 14 * unit
    else:
        data |= {"launch_interval": 10 * unit, "stations": [{"name": f"S{at + 1}"} for at in range(STATIONS)]}
    if rules:
        data["tasks"][rng.integers(TASKS)][rng.choice(["stations", "barred"])] = [f"S{rng.integers(1, 3)}"]
        data["workers"][0]["station"] = f"S{rng.integers(1, 3)}"
        data |= {rule: [rng.choice(names, 2, replace=False).tolist()] for rule in ("together", "apart")}
    try:
        return space_for(parse_instance(data))
    except InputError:
        return tiny(rng, goal, unit, rules)


def optimum(space):
    line = space.line
    places = min(line.stations, 5)
    station = np.array(list(product(range(places), repeat=TASKS)))
    for task, others in enumerate(line.predecessors):
        station = station[(station[:, others] <= station[:, [task]]).all(axis=1)]
    people = [*range(line.workers.count), *[-1] * max(0, places - line.workers.count + 1)]
    posts = np.array(sorted(set(permutations(people, places))))
    posts = np.pad(posts, [(0, 0), (0, line.stations - places)], constant_values=-1)
    station, worker = station.repeat(len(posts), axis=0)[:, None], np.tile(posts, (len(station), 1))
    sequence = np.tile(space.layout.level_sequence, (len(station), 1))
    plans = PacedPlans(sequence, station.argsort(kind="stable"), station, 0 * station, worker)
    values, violation = line.score(plans, space.objectives)
    return values[violation == 0].min(initial=np.inf)


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("unit", [1.0, np.pi])
@pytest.mark.parametrize(("goal", "lines"), [("cycle_time", 8), ("stations", 2)])
def test_tiny_lines_are_solved_and_proven(goal, lines, unit, rules):
    rng = np.random.default_rng(1)
    for _ in range(lines):
        space = tiny(rng, goal, unit, rules)
        (plans, bound), best = build(space, 2), optimum(space)
        assert not plans.violation.any()
        assert plans.values.min(initial=np.inf) == pytest.approx(best, rel=1e-9)
        assert np.isinf(best) or bound == pytest.approx(best, rel=1e-9)


def test_where_each_model_has_its_own_limit_the_bound_still_holds():
    rng = np.random.default_rng(2)
    for _ in range(10):
        space = tiny(rng, "peak_load", 1.0, False)
        assert 0 < build(space, 2)[1] <= optimum(space) * (1 + 1e-9)


def test_a_line_of_thirty_tasks_is_proven_at_once():
    space = space_for(worker_line(30, 5, seed=1))
    plans, bound = build(space, 3)
    assert plans.values.min() == pytest.approx(bound) and bound > space.lower_bound
