import json

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance


def line(times, after=None, **fields):
    """One model, with tasks a, b and so on. `after` maps a task to its predecessors; `each` to fields."""
    each, after = fields.pop("each", {}), after or {}
    tasks = [
        {"name": name, "times": [time], "after": list(after.get(name, "")), **each.get(name, {})}
        for name, time in zip("abcdefg", times, strict=False)
    ]
    data = {"kind": "paced", "name": "hand", "objectives": ["stations"], "takt": 10, "tasks": tasks}
    return line_for(parse_instance(data | {"models": [{"name": "M", "demand": 1}]} | fields))


def test_the_reference_plans_score_as_listed(reference):
    names = [f"{name}-30.json" for name in ("parallel", "varying", "u", "sides")]
    cases = [
        each
        for each in json.loads((reference / "cases/plant-scores.json").read_text())
        if each["instance"] in names
    ]
    for case in cases:
        data = json.loads((reference / "instances" / case["instance"]).read_text())
        assessment = line_for(parse_instance(data)).assess(case["plan"])
        assert assessment.feasible == case["feasible"]
        assert {name: assessment.objectives[name] for name in case["objectives"]} == pytest.approx(
            case["objectives"], rel=1e-9, abs=1e-12
        )
    assert len(cases) == 24


def test_parallel_operators_take_units_in_turn():
    models = [{"name": "M", "demand": 3}]
    doubled = line([18, 5], models=models, parallel=True, station_length=12, objectives=["operators"])
    assessment = doubled.assess({"balance": [["a", "b"]]})
    # Each has 20 a unit and a window of 24. The first ends at 23, then at 26; the second at 23.
    assert assessment.objectives["overload"] == 2 and assessment.objectives["utility_work"] == 2 + 4 + 3
    assert assessment.objectives["operators"] == 2 and assessment.objectives["cycle_time"] == 11.5
    assert assessment.violations == ["station S1 has a mixed load of 23, more than 2 times the takt of 10"]


def test_a_parallel_operator_changes_over_from_their_own_last_unit():
    models = [{"name": "M", "demand": 2}, {"name": "N", "demand": 2}]
    fields = {"models": models, "changeover_time": [[[0, 3], [5, 0]]], "objectives": ["overload"]}
    doubled = line([], tasks=[{"name": "a", "times": [20, 20]}], parallel=True, **fields)
    scores = {
        sequence: doubled.assess({"sequence": list(sequence), "balance": [["a"]]}).objectives["overload"]
        for sequence in ("MNMN", "MMNN")
    }
    assert scores == {"MNMN": 0, "MMNN": 2 * (3 + 5)}


def test_a_setup_on_one_side_passes_while_it_waits_for_the_other():
    setups = {"task_setup": [[2] * 3] * 3, "return_setup": [[1] * 3] * 3}
    sided = line([6, 1, 2], {"c": "a"}, layout="two-sided", **setups)
    # The right is ready at 1 + 2 and waits until 6. Each side ends with the return setup.
    assert sided.detail({"balance": [{"left": ["a"], "right": ["b", "c"]}]}).load.tolist() == [[7, 9]]


def test_a_u_goes_out_by_the_entries_and_back_by_the_exits():
    u = line([4, 10, 6], {"b": "a", "c": "b"}, layout="u")
    assert u.assess({"balance": [{"entry": ["a"], "exit": ["c"]}, {"entry": ["b"]}]}).feasible
    assert u.assess({"balance": [["a", "c"], ["b"]]}).feasible
    wrong = u.assess({"balance": [{"entry": ["a", "c"]}, {"exit": ["b"]}]})
    assert wrong.violations == ["task c must come after task b, but comes before it"]
    with pytest.raises(InputError, match="--layout u"):
        line([4, 10, 6]).assess({"balance": [{"entry": ["a", "b", "c"]}]})


def test_a_side_waits_for_the_other():
    sided = line([4, 3, 5, 1], {"b": "a", "d": "c"}, layout="two-sided", each={"a": {"side": "left"}})
    assert sided.assess({"balance": [{"left": ["a", "d"], "right": ["c", "b"]}]}).objectives["peak_load"] == 8
    late = sided.assess({"balance": [{"left": ["a"], "right": ["b", "c", "d"]}]})
    assert late.violations == [
        "model M takes 13 at station S1 right, waiting included, more than the takt of 10"
    ]
    circle = sided.assess({"balance": [{"left": ["d", "a"], "right": ["b", "c"]}]})
    assert "wait for each other in a circle" in circle.violations[0] and not circle.objectives
    assert (
        "only be done on the left"
        in sided.assess({"balance": [{"right": ["a", "b"], "left": ["c", "d"]}]}).violations[0]
    )
    assert "on which side" in sided.assess({"balance": [["a", "b"], ["c", "d"]]}).violations[0]


@pytest.mark.parametrize("parallel", [False, True])
def test_the_risk_of_an_overrun_is_that_of_a_simulation(parallel):
    times, deviations = (
        np.array([[4, 5], [4.5, 3], [8, 0], [9, 9.5]]),
        np.array([[1, 0.5], [0.5, 1], [1.5, 0], [0.4, 0.6]]),
    )
    times[3] *= 1 + parallel
    tasks = [
        {"name": name, "times": t.tolist(), "deviations": d.tolist()}
        for name, t, d in zip("abcd", times, deviations, strict=True)
    ]
    models = [{"name": "M", "demand": 3}, {"name": "N", "demand": 1}]
    varying = line([], tasks=tasks, models=models, parallel=parallel)
    risk = varying.assess({"sequence": list("MMMN"), "balance": [["a", "b"], ["c"], ["d"]]}).objectives[
        "overrun_risk"
    ]
    rng, units = np.random.default_rng(0), 400_000
    model = (rng.random(units) < 0.25).astype(int)
    a, b, c, d = rng.normal(times[:, model], deviations[:, model])
    simulated = ((a + b > 10) | (c > 10) | (d > 10 * (1 + parallel))).mean()
    assert 0.1 < risk == pytest.approx(simulated, abs=4 * (risk * (1 - risk) / units) ** 0.5)


VARIES = {"each": {"a": {"deviations": [1]}}}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"takt": 3}, "--parallel puts several operators"),
        ({"takt": 3, "layout": "u"}, "--parallel puts several operators"),
        ({"takt": 0.01, "parallel": True}, "would need 400 operators"),
        (
            {"layout": "two-sided", "parallel": True},
            "parallel operators cannot be combined with the two-sided",
        ),
        (
            {"layout": "two-sided", "confidence": 0.9, **VARIES},
            "confidence cannot be combined with the two-sided",
        ),
        ({"layout": "u", "assignment": "per-model"}, "u layout cannot be combined with per-model balances"),
        (
            {"layout": "u", "objectives": ["utility_work"]},
            "utility_work cannot be combined with the u layout",
        ),
        (
            {"layout": "two-sided", "objectives": ["overrun_risk"], **VARIES},
            "overrun_risk cannot be combined with the two-sided",
        ),
        ({"confidence": 0.9}, "needs the deviations"),
        ({"confidence": 0.99, "takt": 5, **VARIES}, "at a confidence of 0.99, model M needs 6.3"),
        ({"parallel": True, "takt": None, "stations": [{"name": "S"}]}, "needs a takt"),
    ],
)
def test_what_cannot_work_is_refused_by_name(fields, words):
    with pytest.raises(InputError, match=words):
        line([4], **fields)
