"""People, measures, tools and conditions in `evaluate`, `show` and the exports, on a line worked by hand."""

import json
import re
from pathlib import Path
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from cli.views import view_for
from cli.views.handover import handover, time_columns
from evaluation.kinds import line_for, parse_instance
from evaluation.readers import ReadOptions, read_instance, read_instance_and_plan
from islands.storage import write_result
from tests.command_line import mmal
from tests.editing import edited_export

LINE = {
    "kind": "paced",
    "name": "vans",
    "objectives": ["cycle_time"],
    "launch_interval": 20,
    "models": [
        {"name": "plain", "demand": 3, "family": "Van"},
        {"name": "full", "demand": 1, "family": "Van", "options": ["towbar"]},
    ],
    "stations": [{"name": "S1", "tools": ["hoist"]}, {"name": "S2", "limits": {"shelf": 5}}],
    "tasks": [
        {"name": "axle", "time": 10, "tools": ["hoist"], "uses": {"shelf": 2}, "description": "Fit axle"},
        {"name": "tow", "time": 8, "when": "towbar", "uses": {"strain": 4}, "tools": ["driver"]},
        {"name": "seat", "time": 6, "split": {"value-added": 2, "walking": 1}, "columns": {"Model": "007"}},
        {"name": "test", "time": 4, "needs": ["electrics"], "uses": {"shelf": 4}},
    ],
    "workers": [
        {"name": "W1", "time_factor": 1.5},
        {"name": "W2", "skills": ["electrics"], "times": {"seat": 3}},
        {"name": "W3", "skills": ["electrics"]},
    ],
    "measures": [{"name": "shelf", "limit": 3}, {"name": "strain", "per": "unit"}],
    "tools": [{"name": "hoist", "cost": 50}, {"name": "driver", "cost": 7}],
    "current": {"balance": [["axle", "seat"], ["tow", "test"]], "workers": ["W2", "W3"]},
}
PLAN = {
    "sequence": ["plain", "full", "plain", "plain"],
    "balance": [["axle", "tow"], ["seat", "test"]],
    "workers": ["W1", "W2"],
}
SIDED = LINE | {"layout": "two-sided", "current": None}
SIDED_PLAN = PLAN | {
    "balance": [{"left": ["axle"], "right": ["tow"]}, {"left": [], "right": ["seat", "test"]}],
    "workers": [{"left": "W1", "right": "W3"}, {"left": None, "right": "W2"}],
}


@pytest.fixture
def exported(tmp_path):
    return lambda edits=(), line=LINE, plan=PLAN: edited_export(tmp_path, line, plan, edits)


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_handover_has_the_workers_times_and_what_is_new():
    floor = handover(line_for(parse_instance(LINE)), PLAN)
    first, second = json.loads(json.dumps(floor))["pages"]
    assert (first["load"], first["worst"], first["peaks"]) == (18, {"model": "full", "load": 27}, [27])
    tow = first["tasks"][1]
    assert (tow["times"], tow["share"], tow["time"], tow["was_at"]) == ([12], 0.25, 3, "S2")
    assert second["split"] == {"value-added": 2, "walking": 1, "unclassified": 4}
    assert [(each["amount"], each["limit"]) for each in first["measures"]] == [(2, 3), (1, None)]
    assert first["leaving"] == [{"name": "seat", "description": "", "to": "S2"}]
    assert [each["text"] for each in floor["changes"]] == [
        *("Move task tow from S2 to S1", "Move task seat from S1 to S2"),
        *("W1 joins at S1", "Move W2 from S1 to S2", "W3 leaves S2", "Install driver at S1"),
    ]


def test_a_change_of_side_is_a_change_and_a_loads_parts_add_up():
    tasks = [*LINE["tasks"][:1], LINE["tasks"][1] | {"after": ["axle"]}, *LINE["tasks"][2:]]
    line = line_for(parse_instance(SIDED | {"tasks": tasks, "task_setup": [[1] * 4] * 4}))
    before = {"balance": [{"left": ["axle", "tow"]}, {"right": ["seat", "test"]}]}
    floor = handover(line, SIDED_PLAN, before)
    assert floor["changes"][0]["text"] == "Move task tow from S1 left to S1 right"
    assert (floor["pages"][1]["split"]["waiting"], floor["pages"][3]["split"]["setups"]) == (15, 1)
    assert [sum(page["split"].values()) for page in floor["pages"]] == [15, 17, 0, 8]
    assert [page["load"] for page in floor["pages"]] == [15, 17, 0, 8]


def test_a_thousand_variants_have_a_column_for_each_product():
    models = [
        {"name": f"V{at}", "demand": 1, "family": "Van" if at % 2 else "Bus", "options": [f"o{at}"]}
        for at in range(1000)
    ]
    tasks = [
        {"name": "a", "times": [1 + at % 2 for at in range(1000)]},
        {"name": "b", "time": 5, "when": "o7"},
    ]
    data = {key: LINE[key] for key in ("kind", "name", "objectives", "launch_interval")}
    line = line_for(parse_instance(data | {"models": models, "tasks": tasks, "stations": [{"name": "S1"}]}))
    assert {name: len(own) for name, own in time_columns(line).items()} == {"Bus": 500, "Van": 500}
    (page,) = handover(line, {"sequence": line.model_names, "balance": [["a", "b"]]})["pages"]
    assert (page["loads"], page["peaks"], page["worst"]["model"]) == ([1, 2.01], [1, 7], "V7")


def test_show_evaluate_and_json_say_who_stands_where_with_what(tmp_path):
    write_result(tmp_path / "run", parse_instance(LINE), [PLAN], method="hand")
    (plan := tmp_path / "plan.json").write_text(json.dumps(PLAN))
    shown, judged = (
        words(mmal("show", tmp_path / "run").out),
        words(mmal("evaluate", tmp_path / "run", plan).out),
    )
    for row in ("S1 W1 1.5 18 2 of 3 1 hoist, driver (new)", "S1 18 27 1 full: any unit with towbar"):
        assert row in shown and row in judged
    assert {"S1 tow 3 12 25.0% towbar", "S2 seat 3 3 100.0% 007", "W3 S2 no post"} <= {*shown}
    (entry,) = mmal("export", tmp_path / "run").json()
    assert entry["stations"] == mmal("evaluate", tmp_path / "run", plan, "--json").json()["stations"]
    assert entry["task_columns"] == {"seat": {"Model": "007"}} and "launch_times" not in entry
    assert entry["stations"][0]["tools"][1] == {"name": "driver", "is_new": True, "cost": 7}
    plan.write_text(json.dumps(PLAN | {"balance": [["axle", "tow", "test"], ["seat"]]}))
    assert "6 of 3, over" in mmal("evaluate", tmp_path / "run", plan).out


def test_a_station_sheet_has_all_that_its_worker_needs(exported):
    book = load_workbook(exported()[1])
    rows = [[cell for cell in row if cell is not None] for row in book["Station S1"].values]
    assert rows[:2] == [["Station", "S1"], ["Worker", "W1"]]
    assert rows[3:9] == [
        ["axle", "Fit axle", 15, 15, 1, 2, "hoist"],
        ["tow", 12, 3, 0.25, "towbar", 1, "driver", "from S2"],
        *(["Load, on average", 18], ["Load, at worst", 27], ["In all", 2, 1], ["Limit", 3]),
    ]
    assert ["No longer here: seat, now at S2"] in rows
    assert dict(zip(*list(book["Station S2"].values)[2:4], strict=True))["Model (own)"] == "007"
    with ZipFile(exported()[1]) as file:
        by_task, by_kind = (file.read(f"xl/charts/chart{at}.xml").decode() for at in (1, 2))
    assert {"axle Fit axle", "tow", "seat", "test"} <= {*re.findall("<a:t>(.*?)</a:t>", by_task)}
    assert "<c:v>walking</c:v>" in by_kind


@pytest.mark.parametrize(
    ("edits", "workers"),
    [
        ([], ["W1", "W2"]),
        ([("Overview", "B3", "w3")], ["W3", "W2"]),
        ([("Station S2", "B2", "W3")], ["W1", "W3"]),
        ([("Station S2", "B2", "W3"), ("Overview", "B4", "w3")], ["W1", "W3"]),
        ([("Overview", "B3", "W2"), ("Station S2", "B2", "W1")], ["W2", "W1"]),
        ([("Overview", "B3", None), ("Station S2", "B2", "-")], [None, None]),
    ],
)
def test_a_worker_can_be_changed_on_either_sheet(exported, edits, workers):
    line, path = exported(edits)
    assert read_instance_and_plan(line, path)[1] == PLAN | {"workers": workers}
    assert read_instance(line, ReadOptions(start_from=path)).instance.current.workers == workers


def test_each_side_has_its_worker(exported):
    assert read_instance_and_plan(*exported([], SIDED, SIDED_PLAN))[1] == SIDED_PLAN
    edits = [("Station S1", "B3", None), ("Overview", "C5", "W3")]
    workers = read_instance_and_plan(*exported(edits, SIDED, SIDED_PLAN))[1]["workers"]
    assert workers == [{"left": "W1", "right": None}, {"left": "W3", "right": "W2"}]


@pytest.mark.parametrize(
    ("edits", "code", "message"),
    [
        ([("Overview", "B3", "W9")], 2, "sheet 'Overview', cell B3: unknown worker 'W9'"),
        ([("Overview", "B3", "W3"), ("Station S1", "B2", "W2")], 2, "cell B3 has W3 at this station"),
        ([("Overview", "B3", "W3"), ("Overview", "B4", "W1")], 1, "W1 at station S2 cannot do task test"),
    ],
)
def test_a_bad_change_of_worker_is_named(exported, edits, code, message):
    outcome = mmal("evaluate", *exported(edits))
    assert outcome.code == code
    assert message in outcome.err + outcome.out


def test_a_plain_table_may_name_the_workers(exported, tmp_path):
    line, table = exported()[0], tmp_path / "own.csv"
    table.write_text("Task,Station,Worker\naxle,1,W1\ntow,1,\nseat,2,W2\ntest,2,W2\n")
    assert read_instance_and_plan(line, table)[1]["workers"] == ["W1", "W2"]
    table.write_text("Task,Station\naxle,1\ntow,1\nseat,2\ntest,2\n")
    assert "does not say who stands where" in mmal("evaluate", line, table).err


@pytest.mark.parametrize(
    ("today", "cycle_time", "caveat"),
    [
        ({"balance": PLAN["balance"]}, 12, True),
        ({"balance": [["axle"], ["tow"], ["seat", "test"]], "workers": ["W1", "W3", "W2"]}, 15, False),
    ],
)
def test_today_is_scored_without_workers_or_on_more_stations(today, cycle_time, caveat):
    line = LINE | {"current": today}
    scored = view_for(line_for(parse_instance(line))).current_plan()
    assert (scored.objectives["cycle_time"], "standard times" in scored.caveat) == (cycle_time, caveat)


def test_the_manuals_example_prints_what_the_manual_shows(tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs/plant-data.md").read_text(encoding="utf-8")
    code, shown, fields = (
        re.search(f"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "text", "json")
    )
    monkeypatch.chdir(tmp_path)
    exec(code, names := {})
    assert shown in mmal("show", "vans").out
    assert names["line"].instance().changed(**json.loads(fields)) == names["line"].instance()


def test_orders_from_take_rates_are_not_shown_as_real_ones(tmp_path):
    data = LINE | {"models": [{"name": "Van", "demand": 1}], "take_rates": {"towbar": 0.25}, "order_count": 8}
    instance = parse_instance(data)
    plan = PLAN | {"sequence": [order.model for order in instance.orders]}
    write_result(tmp_path / "run", instance, [plan], method="hand")
    shown = mmal("show", tmp_path / "run").out
    assert "Worst variants among those drawn up" in shown and "as given" not in shown
    assert "S1 18 27 2 any unit with towbar" in words(shown)


def day(*orders):
    return LINE | {
        "orders": [
            {"name": name, "model": model} for name, model in zip(orders, PLAN["sequence"], strict=True)
        ]
    }


@pytest.mark.parametrize("form", ["xlsx", "json"])
@pytest.mark.parametrize(("today", "is_kept"), [("abcd", True), ("abcx", False)])
def test_yesterdays_export_gives_the_stations_of_a_new_day(exported, form, today, is_kept):
    plan = PLAN | {"orders": list("abcd")}
    line, path = exported([], day(*"abcd"), plan)
    path.with_suffix(".json").write_text(json.dumps(plan))
    line.write_text(json.dumps(day(*today)))
    instance, notes = read_instance(line, ReadOptions(start_from=path.with_suffix(f".{form}")))
    kept = plan if is_kept else {part: PLAN[part] for part in ("balance", "workers")}
    assert instance.current.model_dump(exclude_unset=True) == kept
    assert any("launches other orders" in note for note in notes) != is_kept


def test_an_order_shows_its_own_tasks(tmp_path):
    write_result(tmp_path / "run", parse_instance(day(*"abcd")), [PLAN], method="hand")
    shown = {order: mmal("show", tmp_path / "run", "--model", order).out for order in "ab"}
    assert re.search(r"S1 +W1 +15 .* axle\n", shown["a"]) and re.search(
        r"S1 +W1 +27 .* axle, tow\n", shown["b"]
    )
    assert "is a run folder" in mmal("evaluate", tmp_path / "run", tmp_path / "run").err
