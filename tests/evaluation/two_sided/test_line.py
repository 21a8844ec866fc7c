import pyarrow as pa
import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.two_sided import generate
from tests.editing import with_value

LINE = {
    "kind": "two-sided",
    "name": "by hand",
    "objectives": ["weighted_cost"],
    "launch_interval": 10,
    "models": [{"name": "A"}, {"name": "B"}],
    "stations": [
        {
            "name": "S",
            "length": 12,
            "utility_cost": 3,
            "idle_cost": 2,
            "left": {"times": [14, 5]},
            "right": {"times": [4, 8], "waits": [2, 0]},
            "errors": [1, 4],
        }
    ],
    "customers": [
        {"name": "X", "demand": [1, 0], "rank": 1, "due": 10},
        {"name": "Y", "demand": [0, 1], "rank": 2, "due": 30},
    ],
    "weights": {"utility_cost": 1, "idle_cost": 0.5, "error_cost": 2, "due_date_cost": 0.25},
}


def plan(*units):
    return {"sequence": [{"model": model, "customer": customer} for model, customer in units]}


def assess(units, **fields):
    return line_for(parse_instance(LINE | fields)).assess(plan(*units))


def test_costs_worked_out_by_hand():
    assert assess(["AX", "BY"]).objectives == {
        "utility_cost": 3 * 2,
        "idle_cost": 2 * (4 + 3),
        "error_cost": 5,
        "due_date_cost": 2 * 128 + 8 * 20,
        "weighted_cost": 6 + 7 + 10 + 104,
    }
    assert assess(["AX", "BY"], completion="accumulated").objectives["due_date_cost"] == 8 * 128 + 19 * 20
    assert assess(["BY", "AX"]).objectives["utility_cost"] == 3 * 2 + 2


def test_experience_shortens_times_but_not_waits():
    assert assess(["BY", "AX"], experience=1).objectives["idle_cost"] == 2 * (5 + 2 + 3 + 6)


def test_a_customers_own_costs_need_no_rank():
    own = {"name": "Y", "demand": [0, 1], "due": 30, "earliness_cost": 0, "tardiness_cost": 1}
    assert assess(["AX", "BY"], customers=[LINE["customers"][0], own]).objectives["due_date_cost"] == 256


def test_without_weights_there_is_no_weighted_cost():
    assert "weighted_cost" not in assess(["AX", "BY"], weights=None, objectives=["idle_cost"]).objectives


def test_unmet_demand_is_explained():
    assessment = assess(["AX", "AY"])
    assert assessment.objectives == {}
    assert assessment.violations == [
        "customer Y gets 1 of model A, but ordered 0",
        "customer Y gets 0 of model B, but ordered 1",
    ]
    assert len(assess([]).violations) == 2
    with pytest.raises(InputError, match=r"sequence\[1\].customer: unknown customer 'Z'"):
        assess(["AX", "BZ"])


def test_plans_pass_through_arrays_and_arrow():
    line, plans = line_for(parse_instance(LINE)), [plan("BY", "AX"), plan("AX", "BY")]
    assert line.write_plans(line.read_plans(plans)) == plans
    assert pa.Table.from_pylist(plans, line.plan_schema()).to_pylist() == plans


@pytest.mark.parametrize(
    ("path", "value", "place"),
    [
        (["stations", 0, "left", "times"], [1], "stations[0].left.times"),
        (["stations", 0, "right", "waits"], [], "stations[0].right.waits"),
        (["stations", 0, "left", "times", 1], float("nan"), "stations[0].left.times[1]"),
        (["stations", 0, "defect_cost"], [1, 2, 3], "stations[0].defect_cost"),
        (["customers", 1, "demand"], [0, 0], "customers[1].demand"),
        (["customers", 1, "demand"], [1], "customers[1].demand"),
        (["customers", 1, "demand"], [10**12, 0], "customers"),
        (["customers", 1, "rank"], None, "customers[1].rank"),
        (["customers", 1, "name"], "X", "customers[1]"),
        (["weights"], None, "weights"),
        (["weights", "idle"], 1, "weights.idle"),
        (["experience"], 25, "experience"),
        (["completion"], "wall", "completion"),
        (["objectives"], ["cycle_time"], "objectives[0]"),
    ],
)
def test_a_bad_instance_names_the_field(path, value, place):
    with pytest.raises(InputError) as refusal:
        parse_instance(with_value(LINE, path, value))
    assert refusal.value.place == place


def test_generated_instances_are_seeded_and_sized():
    line = line_for(generate(products=12, stations=3, models=2, customers=4, seed=5))
    assert (line.units, line.stations, line.models, line.customers) == (12, 3, 2, 4)
    assert generate(seed=1) == parse_instance(generate(seed=1).to_json()) != generate(seed=2)
    assert line_for(generate(products=1)).units == 1
    with pytest.raises(InputError, match="3 customers need"):
        generate(products=2, customers=3)
