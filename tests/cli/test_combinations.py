"""Lines that combine features, through the commands that show a plan, export it and read it back."""

import io
import json

import numpy as np
import openpyxl
import pytest

from cli.exports.plan_workbook import plan_workbook
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.launch_list import with_orders
from islands.storage import write_result
from tests.cli.combinations import each_combination, instance_and_plan
from tests.command_line import mmal
from tests.quick_runs import TODAY, hand_line


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def succeeding(*words):
    outcome = mmal(*words)
    assert outcome.code == 0, outcome.err + outcome.out
    return outcome


def saved(folder, combination):
    instance, plan = instance_and_plan(combination)
    write_result(folder / "run", instance, [plan], method="hand")
    return line_for(instance), plan


@each_combination
def test_a_plan_is_shown_with_the_parts_that_its_line_has(folder, combination):
    line, _ = saved(folder, combination)
    instance, shown = line.instance, succeeding("show", "run", "--all").out
    parts = {
        "Launch list": instance.is_day,
        "Spacing rules": instance.spacing,
        "Operators ": instance.parallel,
        "Waiting": line.two_sided,
        "Exit": line.u_shaped,
        "Overrun": "overrun_risk" in line.applicable,
        "Utility": "utility_work" in line.applicable and instance.is_sequenced,
    }
    assert {part: part in shown for part in parts} == {part: bool(has) for part, has in parts.items()}
    assert ("Model M0" in succeeding("show", "run", "--model", "M0").out) == bool(line.stations)


@each_combination
def test_exports_read_back(folder, combination):
    line, plan = saved(folder, combination)
    stored = {name: line.assess(plan).objectives[name] for name in line.instance.objectives}
    is_launch_list = line.instance.is_day and line.tasks
    for file in ["plan.json", "plan.xlsx", *["plan.csv"] * (not is_launch_list)]:
        succeeding("export", "run", "--out", file)
        scores = succeeding("evaluate", "run", file, "--json").json()["objectives"]
        assert {name: scores[name] for name in stored} == pytest.approx(stored), file
    assert "keeps every rule" in succeeding("evaluate", "run", "plan.xlsx").out
    if line.tasks:
        today = succeeding("convert", "run", "--start-from", "plan.xlsx").json()["current"]
        assert today["balance"] == plan["balance"]


@pytest.mark.parametrize("combination", ["two sides, setups, orders", "u, setups, orders"])
def test_a_replan_keeps_every_task_in_its_place(folder, combination):
    line, plan = saved(folder, combination)
    data = succeeding("convert", "run", "--replan", "run", "--freeze", 2).json()
    assert data["reference"] == with_orders(line, plan)["orders"] and not data.keys() & {"start", "pinned"}
    places = {
        task: ([f"S{number}"], side if line.two_sided else None)
        for number, station in enumerate(plan["balance"], 1)
        for side, tasks in station.items()
        for task in tasks
    }
    assert {task["name"]: (task["stations"], task.get("side")) for task in data["tasks"]} == places
    assert line_for(parse_instance(data)).assess(data["current"]).feasible


def test_the_two_sided_kind_gets_the_loads_and_says_what_it_lacks(folder):
    line, plan = saved(folder, "two sides, setups, orders")
    done = succeeding("export", "run", "--format", "two-sided")
    sides = [station[side] for station in done.json()["stations"] for side in ("left", "right")]
    loads = [np.add(side["times"], side["waits"]) for side in sides]
    assert np.transpose(loads) == pytest.approx(line.detail(plan).load)
    assert "no such field: orders, spacing" in done.err


def test_a_table_of_sides_may_leave_out_those_that_the_tasks_give(folder):
    data = hand_line(layout="two-sided")
    data["tasks"][0]["side"] = "left"
    (folder / "line.json").write_text(json.dumps(data))
    table = "Task,Station,Side\na,1,{}\nb,1,R\nc,2,L\nd,2,R\n"
    (folder / "plan.csv").write_text(table.format(""))
    assert succeeding("evaluate", "line.json", "plan.csv", "--json").json()["objectives"]["peak_load"] == 6
    (folder / "plan.csv").write_text(table.format("up"))
    assert "C2 (line 2): a side is left or right" in mmal("evaluate", "line.json", "plan.csv").err


def test_a_task_moved_to_a_side_goes_between_its_neighbours_on_both(folder):
    data = hand_line(layout="two-sided")
    data["tasks"][1]["after"], data["tasks"][2]["after"] = ["a"], ["b"]
    plan = {"balance": [{"left": ["c"], "right": ["a"]}, {"left": ["d"], "right": ["b"]}]}
    (folder / "line.json").write_text(json.dumps(data))
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(parse_instance(data), plan)))
    (row,) = (row for row in book["Station S2"].iter_rows() if row[0].value == "b")
    row[2].value = "S1"
    book.save("plan.xlsx")
    today = succeeding("convert", "line.json", "--start-from", "plan.xlsx").json()["current"]
    assert today["balance"][0] == {"left": ["c"], "right": ["a", "b"]}


def test_evaluate_says_as_data_where_each_rule_is_broken(folder):
    (folder / "line.json").write_text(json.dumps(hand_line(takt=12, apart=[["a", "c"]])))
    (folder / "plan.json").write_text(json.dumps(TODAY))
    verdict = mmal("evaluate", "line.json", "plan.json", "--json").json()
    assert [each.pop("message") for each in verdict["breaches"]] == verdict["violations"]
    nowhere = {"side": None, "positions": [], "model": None, "worker": None}
    assert verdict["breaches"] == [
        {"rule": "takt", "amount": 3, "stations": ["S1"], "tasks": []} | nowhere,
        {"rule": "apart", "amount": 1, "stations": ["S1", "S1"], "tasks": ["a", "c"]} | nowhere,
    ]
