"""The answers are the same in any unit of time."""

from copy import deepcopy
from importlib.util import find_spec
from random import Random

import numpy as np
import pytest

import islands
from cli.formatting import figure
from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.objectives import OBJECTIVES
from evaluation.readers import ReadOptions, read_instance
from operators.space import space_for
from tests.combined_lines import applicable, line_and_plan, random_plan
from tests.every_plan import assert_same_front, tiny_line
from tests.islands.test_combined_runs import THOROUGH

pytestmark = [
    pytest.mark.parametrize("factor", [1e-9, 1e6]),
    pytest.mark.filterwarnings("ignore:There is no compiled kernel"),
]

_TIMES = {
    *("time", "times", "deviation", "deviations", "station_times", "task_setup", "return_setup"),
    *("takt", "launch_interval", "max_load", "cycle_time", "station_length", "length", "available_time"),
    *("changeover", "changeover_time"),
}


def scaled(data, factor, is_time=False):
    """Every time of the JSON form, and so the changeovers, which add to times in `sequence_cost`."""
    if isinstance(data, dict):
        return {key: scaled(value, factor, is_time or key in _TIMES) for key, value in data.items()}
    if isinstance(data, list):
        return [scaled(each, factor, is_time) for each in data]
    return data * factor if is_time and data is not None else deepcopy(data)


def factors(names, factor):
    costs = ("changeover", "sequence_cost", "imbalance_cost", "stoppage_risk")
    return np.array(
        [factor if name in costs or OBJECTIVES.about(name).unit == "time" else 1 for name in names]
    )


def test_three_tasks_need_two_stations(factor):
    times = {"1": [5, 6], "2": [4, 0], "3": [7, 12]}
    tasks = [{"name": name, "times": own, "after": ["1"] * (name != "1")} for name, own in times.items()]
    models = [{"name": "A", "demand": 2}, {"name": "B", "demand": 1}]
    data = {"kind": "paced", "name": "few", "objectives": ["stations"], "models": models, "tasks": tasks}
    instance = parse_instance(scaled(data | {"takt": 12}, factor / 10))
    run = islands.solve(instance, epochs=2, backend="inline")
    assert (run.values[0, 0], run.info.lower_bound) == (2, 2)
    assert solve_exact(instance, method="enumerate").best == [2]
    assert figure(instance.takt) == {1e-9: "0.0000000012", 1e6: "1,200,000"}[factor]


def test_plans_score_alike_and_break_the_same_rules(factor):
    for seed in range(40):
        data, plan = line_and_plan(seed, 3 + seed % 5, 1 + seed % 5)
        names, rng = applicable(data), Random(seed)
        plans = [plan, *(random_plan(data, rng) for _ in range(4))]
        lines = [
            line_for(parse_instance(each | {"objectives": names})) for each in (data, scaled(data, factor))
        ]
        (values, violation), (found, broken) = (line.score(line.read_plans(plans), names) for line in lines)
        assert np.allclose(found / factors(names, factor), values, rtol=1e-6, atol=0), seed
        assert ((violation > 0) == (broken > 0)).all(), seed


@pytest.mark.parametrize("seed", range(4))
def test_both_exact_methods_and_the_search_give_the_same_front(factor, seed):
    plain = tiny_line(seed, most=3000)
    instance, per = parse_instance(scaled(plain.to_json(), factor)), factors(plain.objectives, factor)
    expected = solve_exact(plain, method="enumerate").values
    assert_same_front(islands.solve(instance, epochs=5, seed=seed, **THOROUGH).values / per, expected)
    for method in ("enumerate", "cp-sat")[: 1 + bool(find_spec("ortools"))]:
        try:
            result = solve_exact(instance, method=method)
        except InputError as error:
            assert "no CP-SAT model" in str(error)
            continue
        assert result.status == "optimal"
        assert_same_front(result.values / per, expected)


@pytest.mark.parametrize(
    "options", [{"takt": 70, "objectives": ["stations"]}, {"objectives": ["cycle_time"]}]
)
def test_bounds_and_constructions_prove_the_same_optimum(factor, options):
    plain = read_instance("line-30x45", ReadOptions(**options)).instance
    instance, per = parse_instance(scaled(plain.to_json(), factor)), factors(plain.objectives, factor)
    assert space_for(instance).lower_bound / per == pytest.approx(space_for(plain).lower_bound)
    runs = [islands.solve(each, epochs=20, backend="inline", islands="ga") for each in (plain, instance)]
    assert [run.info.stopped_by for run in runs] == ["bound"] * 2
    assert runs[1].values / per == pytest.approx(runs[0].values)
