"""Workers, measures and tools on a line that can be checked by hand."""

import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance

LINE = {
    "kind": "paced",
    "name": "people",
    "objectives": ["cycle_time", "peak:strain"],
    "launch_interval": 20,
    "models": [{"name": "A", "demand": 1}, {"name": "B", "demand": 3}],
    "stations": [{"name": "S1", "tools": ["hoist"]}, {"name": "S2", "limits": {"shelf": 4}}],
    "tasks": [
        {"name": "axle", "time": 8, "tools": ["hoist"], "uses": {"shelf": 2, "strain": 1}},
        {"name": "wire", "times": [12, 0], "needs": ["Electrics"], "uses": {"strain": 8}},
        {"name": "seat", "time": 4, "tools": ["hoist"], "uses": {"shelf": 2}},
    ],
    "workers": [
        {"name": "W1", "time_factor": 1.25, "station": "S1"},
        {"name": "W2", "skills": ["electrics"], "times": {"wire": 10, "axle": None}},
        {"name": "W3", "absent": True},
    ],
    "measures": [{"name": "shelf", "limit": 3}, {"name": "strain", "per": "unit"}],
    "tools": [{"name": "hoist", "cost": 50, "available": 2}],
    "current": {"balance": [["axle"], ["wire", "seat"]], "workers": ["W2", "W3"]},
}
PLAN = {"sequence": ["A", "B", "B", "B"], "balance": [["axle"], ["wire", "seat"]], "workers": ["W1", "W2"]}


def changed(field, at, **values):
    entries = list(LINE[field])
    entries[at] = entries[at] | values
    return LINE | {field: entries}


def assessed(line=LINE, **plan):
    return line_for(parse_instance(line)).assess(PLAN | plan)


def test_values():
    found = assessed()
    wanted = {"cycle_time": 10, "peak_load": 14, "peak:shelf": 2, "peak:strain": 2, "tool_cost": 50}
    assert found.feasible and found.objectives.items() >= (wanted | {"moved_workers": 1}).items()


@pytest.mark.parametrize(
    ("line", "plan", "messages"),
    [
        (LINE, {"workers": ["W1", None]}, ["station S2 has tasks but no worker"]),
        (
            LINE,
            {"workers": ["W2", "W1"]},
            [
                "worker W2 at station S1 cannot do task axle",
                "worker W1 at station S2 cannot do task wire, which needs Electrics",
                "worker W1 is at station S2, but may stand only at S1",
            ],
        ),
        (LINE, {"workers": ["W3", "W2"]}, ["worker W3 is at station S1, but is absent"]),
        (changed("workers", 1, times={}), {"workers": ["W2", "W2"]}, ["worker W2 stands at S1 and S2"]),
        (
            LINE,
            {"balance": [["axle", "seat"], ["wire"]]},
            ["station S1 has 4 of shelf, more than its limit of 3"],
        ),
        (changed("tools", 0, available=1), {}, ["tool hoist is needed at S1, S2, but only 1 is available"]),
    ],
)
def test_each_broken_rule_is_named(line, plan, messages):
    assert assessed(line, **plan).violations == messages


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            changed("tasks", 1, needs=["electric"]),
            "nobody can do task wire: unknown skill 'electric'; did you mean",
        ),
        (changed("workers", 1, absent=True), "nobody can do task wire: only W2 could, who is absent"),
        (
            changed("tasks", 0, barred=["S1"]),
            "nobody can do task axle: only W1, W3 could, who are absent, or kept",
        ),
        (
            changed("tasks", 2, uses={"shelf": 5}),
            "task seat uses 5 of shelf, which fits no station (the highest limit is 4)",
        ),
        (changed("tools", 0, available=0), "task axle needs the tool hoist, and none is available"),
        (changed("tasks", 0, tools=["hoisst"]), "tasks[0].tools: unknown tool 'hoisst'"),
        (changed("workers", 0, times={"axel": 3}), "workers[0].times: unknown task 'axel'"),
        (changed("tasks", 1, time=3), "tasks[1].time: give either time or times"),
        (LINE | {"objectives": ["peak:shelff"]}, "unknown measure 'shelff'; did you mean 'shelf'?"),
        (LINE | {"parallel": True, "takt": 20}, "workers: cannot be combined with parallel operators"),
        (LINE | {"assignment": "per-model"}, "workers cannot be combined with per-model balances"),
    ],
)
def test_what_cannot_be_is_refused_before_any_search(line, message):
    with pytest.raises(InputError) as error:
        parse_instance(line)
    assert message in str(error.value)


def test_work_for_more_stations_than_the_limit_is_refused():
    tasks = [{"name": f"T{at}", "time": 6} for at in range(2001)]
    line = {key: LINE[key] for key in ("kind", "name", "models")} | {
        "objectives": ["stations"],
        "tasks": tasks,
    }
    assert parse_instance(line | {"takt": 12})
    with pytest.raises(InputError, match="at least 2,001 stations, and the limit is 2,000"):
        parse_instance(line | {"takt": 11})
