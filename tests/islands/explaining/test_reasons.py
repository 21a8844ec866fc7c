"""Each kind of reason, on a line that can be checked by hand."""

from threading import Event

import pytest

from evaluation.errors import InputError
from evaluation.exact.paced import feasibility
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.terms.term import RULES
from islands import explain
from islands.explaining import trials
from islands.explaining.parts import aimed
from islands.explaining.patches import merged, patched
from islands.explaining.rules import rules_of
from tests.combined_lines import line_and_plan


def line(times, stations=2, each=None, **fields):
    """Tasks a, b, c and so on, at a takt of 10. `each` has further fields by task."""
    tasks = [{"name": name, "time": time} for name, time in zip("abcdefghijklmnop", times, strict=False)]
    data = {"kind": "paced", "name": "hand", "takt": 10, "models": [{"name": "M", "demand": 1}]}
    data["objectives"] = ["cycle_time" if stations else "stations"]
    data["stations"] = [{"name": f"S{at + 1}"} for at in range(stations)]
    return data | {"tasks": [task | (each or {}).get(task["name"], {}) for task in tasks]} | fields


def day(colours, **fields):
    models = [{"name": name, "colour": name, "demand": colours.count(name)} for name in sorted({*colours})]
    orders = [{"name": f"O{at + 1}", "model": name} for at, name in enumerate(colours)]
    data = {"kind": "paced", "name": "day", "objectives": ["colour_changes"], "cyclic": False}
    return data | {"models": models, "orders": orders} | fields


CHAIN = {"b": {"after": ["a"]}, "c": {"after": ["b"]}}
HOIST = {"each": {name: {"tools": ["hoist"]} for name in "ab"}, "tools": [{"name": "hoist", "available": 1}]}
WELD = {"each": {name: {"needs": ["weld"]} for name in "ab"}}
WELD["workers"] = [{"name": "W1", "skills": ["weld"]}, {"name": "W2"}]
SHELF = {
    "each": {name: {"uses": {"shelf": 2}} for name in "abc"},
    "measures": [{"name": "shelf", "limit": 2.5}],
}
POSTED = [{"name": name, "station": "S1"} for name in ("W1", "W2")]
LATE = day(["red", "blue"], never_after=[["blue", "red"]])
LATE["orders"][0]["earliest"] = 2

CASES = {
    "work": (
        line([7, 7, 7]),
        "The tasks take 21, and at a takt of 10, 2 stations can do 20.",
        ["takt"],
        ["a takt of 14", "3 stations"],
    ),
    "task": (
        line([12, 3], 0),
        "Task a alone takes 12",
        ["takt"],
        ["a takt of 12", "parallel operators for a task that is longer than the takt"],
    ),
    "long tasks": (
        line([6, 6, 6]),
        "No two of the 3 tasks a, b and c fit",
        ["takt"],
        ["a takt of 12", "3 stations"],
    ),
    "packing": (
        line([7, 4, 4, 4, 1]),
        "would fill 100% of the time",
        ["takt"],
        ["a takt of 11", "3 stations"],
    ),
    "precedence": (
        line([4, 8, 4], each=CHAIN),
        "Tasks a, b and c follow one another",
        ["tasks[1].after[0]", "tasks[2].after[0]", "takt"],
        [
            "a takt of 12",
            "3 stations",
            "drop the rule that task b comes after a",
            "drop the rule that task c comes after b",
        ],
    ),
    "apart": (
        line([1, 1, 1], apart=[list("abc")]),
        "need a station each",
        ["apart[0]"],
        ["drop the rule that tasks a, b and c must not share a station", "3 stations"],
    ),
    "tool": (
        line([6, 6], **HOIST),
        "The tasks that need the tool hoist (a and b) take 12",
        ["takt", "tools[0].available"],
        ["a takt of 12", "the tool hoist at up to 2 stations"],
    ),
    "skill": (
        line([6, 6], **WELD),
        "the 1 worker who can do them (W1) can do 10",
        ["takt", "tasks[0].needs[0]", "tasks[1].needs[0]"],
        [
            "a takt of 12",
            "drop the rule that task a needs the skill weld",
            "drop the rule that task b needs the skill weld",
            "worker W2 learns weld",
            "one more worker, with weld",
        ],
    ),
    "measure": (
        line([1, 1, 1], **SHELF),
        "The tasks use 6 of shelf",
        ["measures[0].limit"],
        ["a limit of 4 on shelf at a station", "3 stations"],
    ),
    "post": (
        line([6, 6], workers=POSTED),
        "no plan that keeps these rules together",
        ["takt", "workers[0].station", "workers[1].station"],
        [
            "a takt of 12",
            "drop the rule that worker W1 stands only at S1",
            "drop the rule that worker W2 stands only at S1",
            "one more worker",
        ],
    ),
    "never_after": (
        LATE,
        "no plan that keeps these rules together",
        ["never_after[0]", "orders[0].earliest"],
        ["order O1 starts at position 1 or later", "drop the rule that red never follows blue"],
    ),
    "batch_limit": (
        day(["red"] * 5 + ["blue"], batch_limit=1),
        "5 of 6 orders have colour red",
        ["batch_limit"],
        ["a batch limit of 3"],
    ),
}


@pytest.fixture(autouse=True)
def without_or_tools(monkeypatch):
    """`test_acting` has it."""
    for module in (trials, feasibility):
        monkeypatch.setattr(module, "find_spec", lambda name: None)


@pytest.mark.parametrize("cause", CASES)
def test_the_reason_the_rules_and_the_changes(cause):
    data, reason, fields, changes = CASES[cause]
    (answer,) = explain(data, seconds=120).answers
    assert (answer.verdict, answer.cause, answer.minimal) == ("proven", cause, True)
    assert reason in answer.reason
    assert sorted(rule.field for rule in answer.conflict) == sorted(fields)
    assert [change.text for change in answer.changes] == changes
    for change in answer.changes:
        assert change.least is not False
        assert line_for(parse_instance(patched(data, change.patch))).assess(change.plan).feasible


def test_two_conflicts_take_two_changes():
    data = line([12, 1, 1], 3, together=[["b", "c"]], apart=[["b", "c"]])
    (answer,) = explain(data, seconds=120).answers
    (change,) = answer.changes
    assert len(answer.conflict) <= 2 and change.text.startswith(
        "a takt of 12; and drop the rule that tasks b"
    )


def test_fewer_stations_and_a_shorter_takt():
    plan = {"balance": [["a"], ["b"], ["c"], ["d"]]}
    answers = explain(line([6, 6, 7, 2], 0, time_unit="seconds"), plan, seconds=120).answers
    assert [(each.title, each.verdict, each.changes[0].text) for each in answers] == [
        ("Why not fewer than 4 stations at a takt of 10 s?", "possible", "3 stations"),
        ("Why not 2 stations at a takt of 10 s?", "proven", "a takt of 12 s"),
        ("Why not a takt under 10 s on 4 stations?", "possible", "a takt of 7 s"),
        ("Why not a takt under 7 s on 4 stations?", "proven", answers[3].changes[0].text),
    ]
    assert answers[3].reason.startswith("Task c alone takes 7 s, which is too long for a takt under 7 s.")


def test_a_station_that_a_rule_names_is_not_the_one_given_up():
    data = line([4, 4, 4], 3, each={"c": {"stations": ["S3"]}})
    first = explain(data, ask=["stations"], seconds=120).answers[0]
    assert first.changes[0].text == "2 stations (without S2)"
    assert first.changes[0].apply(parse_instance(data)).station_names == ["S1", "S3"]


def test_a_rule_costs_what_dropping_it_gains():
    data = line([5, 4, 1], together=[["a", "b"]], each={"c": {"barred": ["S1"]}})
    found = explain(data, ask=["costs"], seconds=120)
    assert found.objectives == {"cycle_time": 9} and not found.untried
    assert [(cost.rules[0].field, cost.gains, cost.proven) for cost in found.costs] == [
        ("together[0]", {"cycle_time": 4}, True),
        ("tasks[2].barred", {}, True),
        ("takt", {}, True),
    ]


def test_without_time_nothing_is_called_proven_but_by_counting():
    cancel = Event()
    cancel.set()
    found = explain(CASES["packing"][0], cancel=cancel)
    assert (found.status, found.answers[0].verdict, found.answers[0].minimal) == (
        "unknown",
        "not found",
        False,
    )
    assert explain(CASES["work"][0], cancel=cancel).status == "infeasible"


def test_every_rule_of_the_line_can_be_dropped():
    met = set()
    for seed in range(80):
        instance = parse_instance(line_and_plan(seed, 4, 5)[0])
        met |= {rule.name for rule in line_for(instance).rules}
        patch = merged(rule.patch for rule in rules_of(line_for(instance), {}))
        free = trials.read(aimed(patched(instance.to_json(), patch)))[0]
        assert {rule.name for rule in free.rules} <= {"skills", "posts", "max_operators"}, seed
        assert free.workers.able[:-1].all() and free.workers.may_stand.all()
    assert met == {rule.name for rule in RULES}


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="did you mean 'stations'"):
        explain("line-6x8", ask=["station"])
    with pytest.raises(InputError, match="only a paced line"):
        explain("express-45x8")
