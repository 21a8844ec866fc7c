"""What flags keep of a paced instance, and the objectives that they choose."""

import json
from pathlib import Path

import pytest

from evaluation.readers import ReadOptions, read_instance

DOOR = Path(__file__).parents[4] / "examples/door.csv"
LINE = {
    "kind": "paced",
    "name": "line",
    "objectives": ["stations", "moved_tasks"],
    "takt": 12,
    "models": [{"name": "A", "demand": 2}, {"name": "B", "demand": 1}],
    "tasks": [{"name": name, "times": [5, 6]} for name in "abc"],
    "current": {"balance": [["a", "b", "c"]]},
}
WIDE, NARROW = [["a"], ["b"], ["c"]], [["a", "b"], ["c"], []]
STARTED = LINE | {
    "objectives": ["utility_work"],
    "stations": [{"name": name} for name in ("In", "Mid", "Out")],
    "start": [{"sequence": ["B", "A", "A"], "balance": balance} for balance in (NARROW, WIDE)],
    "pinned": {"tasks": ["a"], "stations": ["Mid"], "positions": [1]},
}


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "line.json").write_text(json.dumps(data))
        instance, notes = read_instance(tmp_path / "line.json", ReadOptions(**options))
        return instance.to_json(), " ".join(notes)

    return read


@pytest.mark.parametrize(
    ("fields", "asked", "objectives", "takt"),
    [
        ({}, None, ["moved_tasks"], 12),
        ({"objectives": ["stations"]}, ["moved_tasks", "smoothness"], ["moved_tasks", "smoothness"], 12),
        ({"objectives": ["operators"], "parallel": True}, None, ["operators"], 12),
        ({"objectives": ["stations"], "parallel": True}, None, ["cycle_time"], 12),
        ({}, ["cycle_time", "moved_tasks"], ["cycle_time", "moved_tasks"], None),
        ({"objectives": ["stations", "utility_work"]}, None, ["cycle_time", "utility_work"], None),
    ],
)
def test_given_stations_keep_the_takt_where_the_question_needs_it(read, fields, asked, objectives, takt):
    data, notes = read(LINE | fields, stations=2, objectives=asked)
    assert (data["objectives"], data.get("takt"), len(data["stations"])) == (objectives, takt, 2)
    assert ("still limits" in notes) == bool(takt)


def test_flags_that_change_neither_line_nor_units_keep_starts_and_pins(read):
    data, notes = read(STARTED, max_load=20)
    assert (data["start"], data["pinned"], notes) == (STARTED["start"], STARTED["pinned"], "")


def test_other_demand_drops_start_sequences_and_pinned_positions(read):
    data, notes = read(STARTED, demand="A=1,B=3")
    assert data["start"] == [{"balance": NARROW}, {"balance": WIDE}]
    assert data["pinned"] == {"tasks": ["a"], "stations": ["Mid"]} and "pinned positions" in notes


def test_fewer_stations_drop_the_start_plans_that_need_more(read):
    data, notes = read(STARTED, stations=2)
    assert (data["start"], data["pinned"]) == (STARTED["start"][:1], STARTED["pinned"]) and "1 of" in notes
    data, notes = read(STARTED | {"start": STARTED["start"][::-1]}, stations=2)
    assert data["start"] == STARTED["start"][:1] and "pinned" not in data and "the pins" in notes


def test_an_opened_line_pins_its_stations_by_number(read):
    assert read(STARTED, takt=13)[0]["pinned"]["stations"] == ["S2"]


def test_another_layout_drops_starts_and_pins(read):
    data, notes = read(STARTED, layout="two-sided")
    assert not data.keys() & {"start", "pinned"} and "the layout has changed" in notes


def test_a_dropped_order_leaves_no_start_that_names_it(read):
    orders = [{"name": name, "model": model} for name, model in zip("123", "AAB", strict=True)]
    start = [{"orders": ["3", "1", "2"], "balance": NARROW}]
    data, _ = read(STARTED | {"orders": orders, "start": start, "cyclic": False}, drop=["1"])
    assert data["start"] == [{"balance": NARROW}] and "positions" not in data["pinned"]


def test_a_replan_starts_from_its_earlier_plan_alone(read):
    orders = [{"name": name, "model": model} for name, model in zip("123", "AAB", strict=True)]
    earlier = {"orders": ["1", "3", "2"], "balance": WIDE}
    data, notes = read(STARTED | {"orders": orders}, replan=earlier)
    assert not data.keys() & {"start", "pinned"} and "the start plans and the pins" in notes
    assert data["current"].items() >= earlier.items()


@pytest.mark.parametrize(
    ("options", "colours", "objectives"),
    [
        ({"takt": 90, "layout": "two-sided"}, "ab", ["stations", "operators", "colour_changes"]),
        ({"takt": 90, "layout": "u"}, "aa", ["stations", "peak_load", "rate_variation"]),
        ({"takt": 90, "confidence": 0.9}, "aa", ["stations", "overrun_risk", "rate_variation"]),
        ({"takt": 35, "parallel": True}, "ab", ["operators", "utility_work", "colour_changes"]),
        ({"operators": 9, "parallel": True}, "ab", ["takt", "colour_changes"]),
    ],
)
def test_orders_and_setups_go_with_every_feature(tmp_path, options, colours, objectives):
    orders, setups = tmp_path / "orders.csv", tmp_path / "setups.csv"
    orders.write_text("Order,Model,Colour\n1,Base,{}\n2,Comfort,{}\n".format(*colours))
    setups.write_text("From task,To task,Setup time\n20,40,3\n")
    instance, _ = read_instance(DOOR, ReadOptions(orders=orders, also=[setups], **options))
    assert instance.objectives == objectives and len(instance.orders) == 2
    assert instance.task_setup[1][3] == 3


def test_orders_are_frozen_on_a_line_that_has_no_balance_yet(tmp_path):
    (tmp_path / "orders.csv").write_text("Order,Model\n1,Base\n2,Comfort\n")
    instance, _ = read_instance(DOOR, ReadOptions(orders=tmp_path / "orders.csv", takt=90, freeze=1))
    assert (instance.reference, instance.frozen, instance.current) == (["1", "2"], 1, None)


def test_a_number_of_operators_keeps_a_files_objectives_of_the_day(read):
    models = [model | {"colour": model["name"]} for model in LINE["models"]]
    data, _ = read(LINE | {"models": models, "objectives": ["stations", "colour_changes"]}, operators=2)
    assert data["objectives"] == ["takt", "colour_changes"]
