import json
from datetime import date, datetime, time

import numpy as np
import pandas as pd
import pytest

import islands
from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance


def vans(**fields):
    line = islands.Model("vans", launch_interval=60, **fields)
    line.add_station(tools="hoist", limits={"shelf": 2}, buffer=1, mtbf=900, mttr=30)
    line.add_stations(1, tools=["hoist"])
    line.add_measure("shelf", limit=4)
    line.add_tool("hoist", cost=9, available=1)
    line.add_worker(1, time_factor=2, station="S1")
    line.add_worker(2, skills="electrics", times=pd.Series({"axle": 7}))
    line.add_worker(3, times={"axle": None}, absent=True)
    columns = pd.Series({"Part": 7, "Note": np.nan}, dtype=object)
    line.add_task(
        "axle", np.float64(10), tools="hoist", uses={"shelf": 2}, split={"walking": 1}, columns=columns
    )
    line.add_task("tow", 8, when="towbar and not Bus", needs="electrics", deviation=1)
    return line


def test_orders_make_the_variants_of_tasks_with_one_time():
    line = vans()
    line.add_order("a", "Van", options="towbar", columns={"Dealer": "North"})
    line.add_order("b", "Bus", options="towbar")
    line.add_current_plan([["axle"], ["tow"]], workers=[1, 2])
    instance = line.instance()
    assert parse_instance(json.loads(json.dumps(instance.to_json()))) == instance
    assert (instance.tasks[0].columns, instance.orders[0].columns) == ({"Part": "7"}, {"Dealer": "North"})
    scored = line_for(instance)
    plan = instance.current.model_dump(exclude_none=True) | {"orders": ["a", "b"]}
    assert scored.detail(plan).load.tolist() == [[20, 8], [20, 0]]
    assert scored.variances.tolist() == [[0, 1], [0, 0]]


@pytest.mark.parametrize("name", ["people-30", "all-small"])
def test_a_reference_line_can_be_built(reference, name):
    data = json.loads((reference / f"instances/{name}.json").read_text())
    line = islands.Model(name, **{key: data[key] for key in data.keys() & {"launch_interval", "cyclic"}})
    for part in ("model", "station", "worker", "measure", "tool", "order"):
        for each in data.get(f"{part}s", ()):
            getattr(line, f"add_{part}")(**each)
    for task in data["tasks"]:
        times = dict(zip((each["name"] for each in data["models"]), task.get("times", ()), strict=False))
        line.add_task(**{"time": times} | {key: task[key] for key in task.keys() - {"times"}})
    for pair in data.get("never_after", ()):
        line.add_never_after(*pair)
    built, read = line.instance(), parse_instance(data)
    for part in ("models", "stations", "tasks", "workers", "measures", "tools", "orders", "never_after"):
        assert getattr(built, part) == getattr(read, part)


def test_take_rates_stand_in_for_orders():
    line = vans(order_count=20)
    line.add_model("Van", 3)
    line.add_model("Bus", 1)
    line.add_take_rate("towbar", 0.4, model="Van")
    scored = line_for(line.instance())
    assert (scored.demand @ (scored.times > 0)).tolist() == [20, 6]
    bare = vans()
    bare.add_take_rate("towbar", 0.25)
    scored = line_for(bare.instance())
    assert (scored.demand @ (scored.times > 0) / scored.units).tolist() == [1, 0.25]


def test_a_calendar_turns_times_into_positions():
    line = islands.Model(launch_interval=30, time_unit="minutes")
    line.add_shift("Early", time(6), "14:00", breaks=[("06:30", time(7))], days="Mon")
    line.add_calendar(datetime(2027, 3, 1, 6), time_zone="Europe/Berlin", holidays=date(2027, 3, 26))
    line.add_order("a", colour="black", earliest="07:00")
    line.add_order("b", colour="white", due=datetime(2027, 3, 1, 6, 45))
    day = line_for(line.instance()).day
    assert day.clock.texts == ["2027-03-01 06:00:00", "2027-03-01 07:00:00"]
    assert (day.earliest[0], day.due[1]) == (2, 1)


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda line: line.add_worker("W", times={"axel": 1}), "worker 'W': unknown task 'axel'"),
        (lambda line: line.add_task("x", 1, tools="hoists"), "task 'x': unknown tool 'hoists'"),
        (lambda line: line.add_task("x", 1, when="a and"), "task 'x': in the condition, a name is missing"),
        (lambda line: line.add_task("x", 1, uses=["shelf"]), "expected a dictionary by name"),
        (lambda line: line.add_measure("m", per="day"), "measure 'm': should be 'station' or 'unit'"),
        (lambda line: line.add_tool("hoist"), "tool 'hoist': has been added already"),
        (lambda line: line.add_current_plan([], workers={"S1": 1}), "workers: should be a list"),
    ],
)
def test_a_fault_is_named(add, message):
    line = vans()
    line.add_model("Van", options="towbar")
    with pytest.raises(InputError, match=message):
        add(line)
        line.instance()


def test_data_frames_hold_the_plants_data_as_sheets_do():
    tasks = {
        "Task": ["axle", "tow"],
        "Time": [10, 8],
        "Condition": [None, "towbar"],
        "Skills": [[], ["electrics"]],
        "Tools": [["hoist"], []],
        "Part no": ["007", None],
    }
    others = {
        "Workers": {"Worker": ["W1", "W2"], "Time factor": [2.0, np.nan], "electrics": [False, True]},
        "Tools": {"Tool": ["hoist"], "Cost": [9], "Available": [1]},
        "Orders": {
            "Order": [1, 2],
            "Model": ["Van", "Van"],
            "towbar": [True, False],
            "Due": pd.to_datetime(["2027-03-01 06:30", None]),
        },
        "Shifts": {"Shift": ["Early"], "Start": [time(6)], "End": [time(14)]},
    }
    frames = {name: pd.DataFrame(columns) for name, columns in others.items()}
    options = {"stations": 2, "launch_interval": 60, "start": "2027-03-01 06:00"}
    instance = islands.from_table(pd.DataFrame(tasks), frames, **options).instance
    assert line_for(instance).times.tolist() == [[10, 8], [10, 0]]
    assert [(each.time_factor, each.skills) for each in instance.workers] == [(2, []), (1, ["electrics"])]
    assert (instance.tasks[0].tools, instance.tasks[0].columns) == (["hoist"], {"Part no": "007"})
    assert (instance.orders[0].due, instance.calendar.shifts[0].end) == ("2027-03-01 06:30", "14:00")
