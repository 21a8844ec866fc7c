import pytest

from cli.studies.scenarios import Scenario, side_by_side
from evaluation.kinds import parse_instance
from islands.storage import write_result
from tests.command_line import mmal
from tests.quick_runs import example, hand_line, random_run
from tests.studies import rows

EVEN, UNEVEN = [["a", "b"], ["c", "d"]], [["a"], ["b", "c", "d"]]


def saved(folder, balance, method="islands", **fields):
    write_result(folder, parse_instance(hand_line(**fields)), [{"balance": balance}], method=method)
    return folder


def figures(data):
    return {row["label"]: row["values"] for row in data["figures"]}


def test_runs_at_two_takts_are_set_side_by_side(tmp_path):
    base, slower = saved(tmp_path / "base", EVEN, takt=10), saved(tmp_path / "other", UNEVEN, takt=14)
    outcome = mmal("compare", base, f"slower={slower}", "--out", tmp_path)
    assert outcome.code == 0
    assert "n/a" not in outcome.out
    found = {row["Figure"]: (row["base"], row["slower"]) for row in rows(tmp_path / "tables/scenarios.csv")}
    assert found["Takt"] == found["Cycle time"] == ("10.0", "14.0")
    assert found["Tasks at another station"] == ("", "1")
    assert rows(tmp_path / "tables/moved-tasks.csv") == [{"Task": "b", "base": "S1", "slower": "S2"}]


def test_two_searches_of_one_instance_are_scenarios_only_when_asked(tmp_path):
    folders = saved(tmp_path / "a", EVEN), saved(tmp_path / "b", UNEVEN)
    assert "Scenarios" not in mmal("compare", f"a={folders[0]}", f"b={folders[1]}").out
    assert "Tasks that move" in mmal("compare", *folders, "--scenarios").out
    assert "Tasks that move" in mmal("compare", folders[0], f"{folders[1]}:1").out
    assert "Tasks that move" in mmal("compare", folders[0], saved(tmp_path / "c", UNEVEN, "edit")).out
    assert "there is no plan 2" in mmal("compare", folders[0], f"{folders[1]}:2").err


def test_runs_with_no_instance_in_common_are_refused(tmp_path):
    random_run(example("line-6x8"), 1, tmp_path / "other")
    outcome = mmal("compare", f"a={saved(tmp_path / 'a', EVEN)}", f"b={tmp_path / 'other'}")
    assert outcome.code == 2
    assert "no instance in common" in outcome.err


def test_demand_broken_rules_and_incomplete_drafts_are_shown():
    line = parse_instance(hand_line(takt=10))
    more = line.changed(models=[{"name": "M", "demand": 3}])
    drafts = [("a", line, EVEN), ("b", more, UNEVEN), ("c", line, [["a", "b"], ["c"]])]
    data = side_by_side([Scenario(name, each, {"balance": balance}) for name, each, balance in drafts])
    assert figures(data)["Demand for M"] == [1, 3, 1]
    assert figures(data)["Cycle time"] == [10, 14, None]
    assert figures(data)["Rules broken"] == [0, 1, 1]
    assert figures(data)["Line efficiency (%)"][0] == pytest.approx(100)
    assert {task["name"]: task["at"] for task in data["tasks"]} == {
        "b": ["S1", "S2", "S1"],
        "d": ["S2", "S2", None],
    }


def test_workers_who_move_join_or_leave_are_listed():
    line = parse_instance(hand_line(workers=[{"name": f"W{number}"} for number in (1, 2, 3)]))
    short = line.changed(workers=[{"name": "W1", "absent": True}, {"name": "W2"}, {"name": "W3"}])
    staffs = {"all": (line, ["W1", "W2"]), "short": (short, ["W2", "W3"])}
    data = side_by_side(
        [Scenario(name, each, {"balance": EVEN, "workers": staff}) for name, (each, staff) in staffs.items()]
    )
    assert figures(data)["Workers present"] == [3, 2]
    assert figures(data)["Workers at another station"] == [None, 1]
    assert [move["at"] for move in data["workers"]] == [["S1", None], ["S2", "S1"], [None, "S2"]]
