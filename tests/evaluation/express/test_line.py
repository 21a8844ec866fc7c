import pyarrow as pa
import pytest

from evaluation.errors import InputError
from evaluation.express import generate
from evaluation.kinds import line_for, parse_instance
from tests.editing import with_value

AIDED = {"times": [[3, 0]], "equipment": "E", "assistant": True}
LINE = {
    "kind": "express",
    "name": "by hand",
    "objectives": ["cycle_time"],
    "models": [{"name": "A"}, {"name": "B"}],
    "lines": [{"name": "main", "share": 0.5, "stations": 2}],
    "learning_rate": 0.5,
    "station_cost": 100,
    "assistant_cost": 60,
    "equipment": [{"name": "E", "available": 1, "cost": [25]}],
    "tasks": [
        {"name": "a", "modes": [{"times": [[4, 2]]}]},
        {"name": "b", "after": ["a"], "modes": [{"times": [[6, 0]]}, AIDED]},
        {"name": "c", "modes": [{"times": [[5, 5]]}], "time_range": [0.8, 1]},
    ],
    "task_setup": [[9, 1, 0], [2, 9, 0], [0, 0, 9]],
}
A, B, C = (
    {"task": task, "mode": mode, "factor": factor}
    for task, mode, factor in (("a", 0, 1), ("b", 1, 1), ("c", 0, 0.8))
)


def plan(*stations):
    return {"lines": {"main": list(stations)}}


def test_objectives_worked_out_by_hand():
    assessment = line_for(parse_instance(LINE)).assess(plan([A, B], [C]))
    assert assessment.feasible
    assert assessment.objectives == pytest.approx(
        {
            "cycle_time": 0.5 * (4 + 1 + 3 / 2 + 2),
            "operating_cost": 185 * (1 / 4 + 1 / 1.5 + 1 / 2) + 100 * (1 / 4 + 1 / 4),
            "resource_cost": 285,
            "smoothness": (6.5**2 + 2 * 4.5**2) ** 0.5,
        }
    )


def test_a_line_without_work_scores_zero():
    idle = LINE | {"tasks": [{"name": name, "modes": [{"times": [[0, 0]]}]} for name in "abc"]}
    objectives = line_for(parse_instance(idle)).assess(plan([A], [{"task": "b"}, {"task": "c"}])).objectives
    assert objectives == {"cycle_time": 0, "operating_cost": 0, "resource_cost": 200, "smoothness": 0}


@pytest.mark.parametrize(
    ("path", "value", "stations", "words"),
    [
        (["assistants"], 0, [[A, B], [C]], "an assistant is used at 1 station, but the limit is 0"),
        (["equipment", 0, "available"], 0, [[A, B], [C]], "equipment E is used at 1 station"),
        (["lines", 0, "max_cycle_time"], 8, [[A, B], [C]], "model A takes 8.5 at station 1 of line main"),
        (["max_tasks_per_station"], 2, [[A, B, C], []], "station 1 of line main has 3 tasks"),
        (["name"], "empty", [[], [A, B, C]], "station 1 of line main is empty"),
        (["tasks", 2, "time_range"], [0.9, 1], [[A, B], [C]], "task c has factor 0.8 on line main"),
    ],
)
def test_each_broken_limit_is_counted_and_explained(path, value, stations, words):
    line = line_for(parse_instance(with_value(LINE, path, value)))
    assert any(words in violation for violation in line.assess(plan(*stations)).violations)
    assert line.score(line.read_plans([plan(*stations)]), [])[1] > 0


def test_disorder_is_scored_and_a_missing_task_is_not():
    line = line_for(parse_instance(LINE))
    disordered, incomplete = line.assess(plan([B, A], [C])), line.assess(plan([A], [C]))
    assert disordered.violations == ["line main: task b must come after task a, but comes before it"]
    assert len(disordered.objectives) == 4
    assert (incomplete.violations, incomplete.objectives) == (["line main: task b is at no station"], {})


@pytest.mark.parametrize(
    ("given", "place"),
    [
        ({"lines": {}}, "lines.main"),
        ({"lines": {"mian": []}}, "lines"),
        (plan([A, B, C]), "lines.main"),
        (plan([A, B], [{"task": "d"}]), "lines.main[1][0].task"),
        (plan([A, B | {"mode": 2}], [C]), "lines.main[0][1].mode"),
        (plan([A, B], [C | {"factor": 0}]), "lines.main[1][0].factor"),
    ],
)
def test_a_malformed_plan_names_the_place(given, place):
    with pytest.raises(InputError) as refusal:
        line_for(parse_instance(LINE)).assess(given)
    assert refusal.value.place == place


def test_plans_pass_through_arrays_and_arrow():
    line, plans = line_for(parse_instance(LINE)), [plan([A, B], [C]), plan([C], [A, B])]
    assert line.write_plans(line.read_plans(plans)) == plans
    assert pa.Table.from_pylist(plans, line.plan_schema()).to_pylist() == plans


@pytest.mark.parametrize(
    ("path", "value", "place"),
    [
        (["tasks", 0, "modes", 0, "times"], [[4]], "tasks[0].modes[0].times[0]"),
        (["tasks", 0, "modes", 0, "times"], [[4, 2], [4, 2]], "tasks[0].modes[0].times"),
        (["tasks", 0, "modes", 0, "times"], [[4, -2]], "tasks[0].modes[0].times[0][1]"),
        (["tasks", 0, "modes", 0, "times"], [[4, 1e-320]], "tasks[0].modes[0].times[0][1]"),
        (["tasks", 0, "modes"], [], "tasks[0].modes"),
        (["tasks", 1, "modes", 1, "equipment"], "F", "tasks[1].modes[1].equipment"),
        (["tasks", 2, "time_range"], [1.1, 0.9], "tasks[2].time_range"),
        (["tasks", 2, "time_range"], [0, 1], "tasks[2].time_range[0]"),
        (["tasks", 2, "after"], ["c"], "tasks[2].after"),
        (["equipment", 0, "cost"], [1, 2], "equipment[0].cost"),
        (["lines", 0, "stations"], 4, "lines[0].stations"),
        (["lines", 0, "share"], 70, "lines[0].share"),
        (["max_tasks_per_station"], 1, "max_tasks_per_station"),
        (["learning_rate"], 90, "learning_rate"),
        (["task_setup"], [[0]], "task_setup"),
        (["objectives"], ["idle_cost"], "objectives[0]"),
    ],
)
def test_a_bad_instance_names_the_field(path, value, place):
    with pytest.raises(InputError) as refusal:
        parse_instance(with_value(LINE, path, value))
    assert refusal.value.place == place


def test_generated_instances_are_seeded_and_sized():
    line = line_for(generate(tasks=12, stations=3, models=2, seed=5))
    assert (line.tasks, line.station_count.tolist(), line.models) == (12, [3, 3], 2)
    assert generate(seed=1) == parse_instance(generate(seed=1).to_json()) != generate(seed=2)
    with pytest.raises(InputError, match="no station may be empty"):
        generate(tasks=2, stations=3)
