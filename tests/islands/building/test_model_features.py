import numpy as np
import pytest

import islands
from evaluation.errors import InputError
from tests.quick_runs import QUICK


def two_models(**fields):
    model = islands.Model(takt=20, **fields)
    model.add_model("A", 2)
    model.add_model("B")
    model.add_task("a", {"A": 6, "B": 8}, deviation={"B": 2}, side="left")
    model.add_task("b", {"B": 5}, deviation=np.float64(1), after="a")
    model.add_task("c", 7, side="right", after="b")
    return model


def test_tasks_have_deviations_and_sides():
    tasks = two_models(confidence=0.9).instance().tasks
    assert [task.deviations for task in tasks] == [[0, 2], [0, 1], None]
    assert [task.side for task in tasks] == ["left", "either", "right"]


@pytest.mark.parametrize(("layout", "one", "other"), [("u", "entry", "exit"), ("two-sided", "left", "right")])
def test_today_has_stations_with_two_lists(layout, one, other):
    model = two_models(layout=layout, objectives=["moved_tasks"])
    model.add_current_plan([{one: ("a", "b"), other: "c"}])
    assert model.instance().to_json()["current"] == {"balance": [{one: ["a", "b"], other: ["c"]}]}
    assert model.solve(epochs=1, settings=QUICK, backend="inline").values.tolist() == [[0]]


def test_today_has_a_balance_for_each_model():
    balance = {"A": [["a", "b", "c"]], "B": [["a"], ["b", "c"]]}
    model = two_models(assignment="per-model")
    model.add_current_plan(balance, ["A", "B", "A"])
    assert model.instance().to_json()["current"] == {"balance": balance, "sequence": ["A", "B", "A"]}


def test_a_model_has_a_capacity_and_a_family():
    model = islands.Model(launch_interval=10, required_rate=3)
    model.add_stations(2)
    model.add_model("A", capacity=np.array([2, 4]), family="Van")
    model.add_task("a", 5)
    assert (model.instance().capacity, model.instance().models[0].family) == ([[2, 4]], "Van")
    model.add_model("B")
    with pytest.raises(InputError, match="model 'B': needs 2 entries"):
        model.instance()


def with_orders(**fields):
    model = two_models(**fields)
    for name, (product, colour) in enumerate([("B", "red"), ("A", "red"), ("B", "blue")]):
        model.add_order(name, product, colour=colour)
    return model


BY_MODEL = {"A": [["a", "b", "c"]], "B": [["a"], ["b", "c"]]}
BY_VARIANT = {"B red": BY_MODEL["B"], "A red": BY_MODEL["A"], "B blue": BY_MODEL["B"]}


def test_variants_keep_their_products_data():
    model = with_orders(assignment="per-model")
    model.add_setup("a", "c", 2)
    model.add_changeover("A", "B", cost=3, time=1)
    model.add_current_plan(BY_MODEL, orders=[2, 1, 0])
    line = model.instance()
    assert [each.name for each in line.models] == list(BY_VARIANT)
    assert [task.deviations for task in line.tasks] == [[2, 0, 2], [1, 0, 1], None]
    assert line.task_setup == [[0, 0, 2], [0, 0, 0], [0, 0, 0]]
    assert line.changeover == [[[0, 0, 0], [3, 0, 3], [0, 0, 0]]]
    assert line.changeover_time == [[[0, 0, 0], [1, 0, 1], [0, 0, 0]]]
    assert (line.current.balance, line.current.orders) == (BY_VARIANT, ["2", "1", "0"])
    assert model.instance() == line


def test_a_layout_goes_with_setups_and_orders():
    model = with_orders(layout="u", confidence=0.9, objectives=["stations"])
    model.add_setup("a", "c", 2)
    assert model.solve(epochs=1, settings=QUICK, backend="inline").feasible


def test_start_plans_and_pins_add_up():
    model = two_models()
    model.add_start_plan([["a"], ["b", "c"]], ["A", "B", "A"])
    model.add_start_plan([["a", "b", "c"]], ["B", "A", "A"])
    model.pin(tasks="a", positions=np.int64(2))
    model.pin(tasks=["a", "c"], stations="S1", positions=range(1, 3))
    data = model.instance().to_json()
    assert [plan["balance"] for plan in data["start"]] == [[["a"], ["b", "c"]], [["a", "b", "c"]]]
    assert data["pinned"] == {"tasks": ["a", "c"], "stations": ["S1"], "positions": [2, 1]}
    assert "current" not in data


def test_a_start_plan_is_spread_over_the_variants():
    model = with_orders(assignment="per-model")
    model.add_start_plan(BY_MODEL, orders=[2, 1, 0])
    assert model.instance().to_json()["start"] == [{"balance": BY_VARIANT, "orders": ["2", "1", "0"]}]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda model: model.add_task("e", 1, side="top"), "task 'e': should be 'left', 'right' or 'either'"),
        (
            lambda model: model.add_task("e", 1, deviation=-1),
            "task 'e': should be greater than or equal to 0",
        ),
        (lambda model: model.add_task("e", 1, deviation={"N": 1}), "task 'e': unknown model 'N'"),
        (lambda model: model.add_current_plan([{"entry": "a"}]), "the line's layout is straight"),
        (lambda model: model.add_current_plan([{"lft": "a"}]), "unknown key 'lft'"),
        (lambda model: model.add_current_plan({"A": 1}), "balance: should be a list of stations"),
        (lambda model: model.add_current_plan(BY_MODEL), "the models share a balance"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    model = two_models()
    with pytest.raises(InputError, match=message):
        mistake(model)
        model.instance()
