"""`mmal simulate`, and its page in headless Chromium."""

import json

import pytest

from cli.simulation.saved import saved_simulation
from evaluation.kinds import parse_instance
from islands import load_run
from islands.storage import write_result
from tests.cli.report.test_report import tab  # noqa: F401
from tests.command_line import mmal
from tests.quick_runs import SCRIPT, TODAY, awkwardly_named, hand_line

EVEN, UNEVEN = {"balance": [["a", "b"], ["c", "d"]]}, {"balance": [["a", "c"], ["b", "d"]]}


@pytest.fixture
def run(tmp_path):
    line = parse_instance(hand_line(current=TODAY, objectives=["cycle_time", "moved_tasks"]))
    write_result(tmp_path / "run", line, [EVEN, TODAY], method="chance")
    return tmp_path / "run"


def saved(tmp_path, data, name="line.json"):
    (tmp_path / name).write_text(json.dumps(data))
    return tmp_path / name


def test_a_runs_plan_is_set_against_todays_and_kept_for_the_report(run):
    done = mmal("simulate", run, "--flow", "unpaced", "--json")
    result = done.json()
    assert (result["name"], result["base"], 1 / result["rate"]) == ("Plan 1", "Today", pytest.approx(10))
    assert result["rate_difference"]["value"] == pytest.approx(1 / 10 - 1 / 15)
    assert [station["working"] for station in result["plans"][1]["stations"]] == pytest.approx([1, 1 / 3])
    assert "times are in seconds and a shift has 8 working hours" in done.err
    assert saved_simulation(load_run(run)) == result
    other = write_result(None, load_run(run).instance, [UNEVEN], method="chance")
    assert saved_simulation(type(other)(**vars(other) | {"folder": run})) is None


def test_plans_are_chosen_from_runs_and_files(run, tmp_path):
    def names(*arguments):
        return [plan["name"] for plan in mmal("simulate", *arguments, "--json").json()["plans"]]

    line, plan = saved(tmp_path, hand_line(current=TODAY)), saved(tmp_path, UNEVEN, "plan.json")
    assert names(run, "--plan", "all") == ["Plan 1", "Plan 2"]
    assert names(run, "--plan", "moved_tasks,today") == ["Plan 2", "Today"]
    assert names(line, "--plan-file", plan) == ["plan.json", "Today"]
    assert names(line, f"{run}:2") == [f"{line}: Today", f"{run}: Plan 2"]


def test_the_tables_say_what_matters(run):
    shown = mmal("simulate", run, "--flow", "stop", "--target", 2000).out
    assert "Units an hour    300\n" in shown and "Chance of 2,000  100.0%" in shown
    assert "+480: more" in shown


@pytest.mark.parametrize(
    ("changes", "flags", "message"),
    [
        ({"current": None}, [], "has no plan of today; simulate the folder that `mmal solve"),
        ({"current": {"balance": [["a"], ["b"]]}}, [], "today's plan cannot be simulated: task c"),
        ({"layout": "u"}, [], "line.json: the u layout cannot be simulated"),
        ({"stations": [{"name": "S1"}, {"name": "S2", "mtbf": 9}]}, [], "stations[1].mttr: is required"),
        ({}, ["--mttr", 5], "--mtbf: is required with mttr"),
        ({}, ["--flow", "push"], "--flow: should be 'utility', 'stop' or 'unpaced'"),
        ({}, ["--shift-hours", "nan"], "--shift-hours: should be a finite number"),
        ({}, ["--plan", "2"], "--plan: chooses among a run's plans"),
    ],
)
def test_bad_input_is_named(tmp_path, changes, flags, message):
    done = mmal("simulate", saved(tmp_path, hand_line(current=TODAY) | changes), *flags)
    assert done.code == 2 and message in done.err and not done.out


def test_a_run_takes_no_flag_that_would_change_its_line(run):
    assert "--takt: applies to a line's own file" in mmal("simulate", run, "--takt", 5).err


def test_the_page_draws_every_part_and_keeps_names_as_text(tab, tmp_path):  # noqa: F811
    line, page = awkwardly_named(), tmp_path / "page.html"
    plan = saved(
        tmp_path, {"sequence": ["=1+1", SCRIPT, SCRIPT], "balance": [["=1+1"], [SCRIPT]]}, "plan.json"
    )
    flags = ["--plan-file", plan, "--cv", 0.3, "--buffers", 3, "--shift-hours", 0.1, "--target", 55]
    result = mmal("simulate", saved(tmp_path, line), *flags, "--html", page, "--json").json()
    assert "For the whole line: cv 0.3." in result["notes"]
    faults = []
    tab.on("pageerror", lambda error: faults.append(error.message))
    tab.on("console", lambda message: faults.append(message.text))
    tab.goto(page.as_uri())
    assert tab.locator("svg").count() == 4 and not faults and tab.evaluate("window.ran") is None
    for shown in result["plans"]:
        tab.get_by_role("button", name=shown["name"]).click()
        assert float(tab.locator("dd").first.text_content()) == pytest.approx(shown["per_hour"], rel=1e-3)
        heights = (
            tab.locator("svg")
            .first.locator("rect")
            .evaluate_all("all => all.map(r => r.height.baseVal.value)")
        )
        shares = [
            each[state] for each in shown["stations"] for state in ("working", "blocked", "starved", "down")
        ]
        assert [2 * height / sum(heights) for height in heights] == pytest.approx(shares, abs=1e-5)
    assert mmal("simulate", tmp_path / "line.json", "--html", page).code == 2
