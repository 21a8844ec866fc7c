"""The report in headless Chromium."""

import re
import shutil
from unittest.mock import ANY

import numpy as np
import pytest

from benchmarks.report import random_run as random_day
from cli.report import data, report_page
from cli.views.paced_stations import waiting
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.terms.varying_times import chances_in_time
from islands.storage import write_result
from tests.cli.combinations import each_combination, instance_and_plan
from tests.cli.workbench.serving import plant
from tests.command_line import mmal
from tests.express_lines import random_express
from tests.quick_runs import FORMULA, SCRIPT, TODAY, awkwardly_named, example, hand_line, random_run, searched


@pytest.fixture(scope="module")
def tab():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        pytest.skip("no Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser.new_page(viewport={"width": 1400, "height": 900}, offline=True)
        browser.close()


@pytest.fixture
def visit(tab, tmp_path):
    """Opens a run's report. The test fails on a script error, a broken chart or a request for anything."""
    faults = []
    listeners = {
        "pageerror": lambda error: faults.append(error.message),
        "console": lambda message: faults.append(message.text),
        "request": lambda request: request.is_navigation_request() or faults.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def visit(run, which=None):
        (tmp_path / "page.html").write_text(report_page(run, which), encoding="utf-8")
        tab.goto((tmp_path / "page.html").as_uri())
        return tab

    yield visit
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not faults


def text(page, selector):
    return page.locator(selector).all_text_contents()


def click_middle(page, element):
    box = element.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def loneliest(points, besides):
    """The dot that no other covers."""
    scaled = points / np.ptp(points, axis=0)
    room = np.sort(np.linalg.norm(scaled[:, None] - scaled, axis=2), axis=1)[:, 1]
    room[besides] = 0
    return int(room.argmax())


def per_unit(page, field):
    """`(units, operators)`"""
    return np.array(page.evaluate(f"state.view.operators.map((o) => o.units.map((unit) => unit.{field}))")).T


@pytest.mark.parametrize("name", ["line-30x45", "express-45x8", "two-sided-30x6"])
def test_picking_a_plan_changes_its_charts(visit, name, tmp_path):
    run = searched(example(name), tmp_path / "run")
    page = visit(run)
    # A plan that ties with the one shown on an objective may have its balance, and so its loads.
    alike = np.isclose(run.values, run.values[page.evaluate("state.row")]).any(axis=1)
    row = loneliest(run.values[:, :2], besides=alike)
    before = page.inner_html("#loads"), page.inner_html("#movement")
    click_middle(page, page.locator("#scatter .dot").nth(row))
    assert text(page, "#plan-title") == [f"Plan {row + 1} of {len(run.values):,}"]
    assert page.inner_html("#loads") != before[0]
    assert name.startswith("express") or page.inner_html("#movement") != before[1]
    shown = [float(value.replace(",", "")) for value in text(page, "#figures > :not(.derived) dd")]
    assert shown == pytest.approx(run.values[row], rel=1e-5)
    mixed = page.inner_html("#loads")
    page.locator("#models button").last.click()
    assert page.inner_html("#loads") != mixed
    kept = np.bincount(run.front["island"], minlength=4)
    assert text(page, "#islands td:last-child") == [f"{count:,}" for count in kept]
    assert page.locator("#convergence path.curve").count() == 1


@each_combination
def test_paced_charts_agree_with_the_scorer(visit, combination):
    instance, plan = instance_and_plan(combination)
    page, line = visit(write_result(None, instance, [plan], method="hand")), line_for(instance)
    run = line.operate(line.read_plans([plan]))
    moves = "utility_work" in line.applicable and instance.is_sequenced
    shown = {
        "loads": line.stations > 0,
        "floor": instance.parallel or instance.layout != "straight",
        "spread": "overrun_risk" in line.applicable,
        "movement": moves,
        "sequence": instance.is_day or (instance.is_sequenced and line.models > 1),
    }
    assert {name: page.is_visible(f"#{name}-section") for name in shown} == shown
    assert page.locator("#precedence .node").count() == line.tasks
    if line.stations:
        assert np.array(page.evaluate("state.view.boards[0].loads")) == pytest.approx(run.load[:, 0])
    for measure, drawn in enumerate(page.evaluate("state.view.boards[0]?.measures ?? []")):
        assert drawn["amounts"] == pytest.approx(run.amounts[measure, 0])
    if moves:
        check_movement(page, run)
    if line.two_sided:
        waits = "(stack) => sum(stack.filter((block) => block.waits).map((block) => block.time))"
        drawn = page.evaluate(f"state.view.boards[0].stacks.map((stacks) => stacks.map({waits}))")
        assert np.array(drawn) == pytest.approx(waiting(run), abs=1e-9)
    if shown["spread"]:
        risks = (1 - chances_in_time(run)[:, 0]).max(axis=0)
        drawn = [float(each.strip("<%")) for each in text(page, "#spread text") if each.endswith("%")]
        assert drawn == pytest.approx(100 * risks, abs=0.1)
    if page.evaluate("Boolean(report.today)"):
        page.locator("#shortcuts button").last.click()
        assert text(page, "#plan-title") != ["Plan 1"]


def check_movement(page, run):
    """Each unit as the operator who takes it has it, and what the operators are left with."""
    places, operators = np.flatnonzero(run.used[0]), page.evaluate("state.view.operators")
    place = places.repeat(run.crew[0, places].astype(int))
    takes = ~per_unit(page, "passed")
    assert (np.add.reduceat(takes, np.searchsorted(place, places), axis=1) == 1).all()
    fields = {"start": run.start[:-1], "time": run.unit_time, "utility": run.unfinished, "idle": run.idle}
    for field, expected in fields.items():
        assert per_unit(page, field)[takes] == pytest.approx(expected[:, 0, place][takes], abs=1e-9), field
    carried = sum(each["carried"] for each in operators if not each["uncounted"])
    assert carried == pytest.approx(run.utility[1].sum(), abs=1e-9)
    marked = (per_unit(page, "utility")[:, :16] > 1e-9).any(axis=0).sum()
    assert page.locator("#movement .utility").count() == marked


def test_a_long_sequence_is_drawn_where_there_is_no_movement(visit):
    models = [{"name": name, "demand": 40} for name in "AB"]
    tasks = [{"name": name, "times": [4, 6]} for name in "ab"]
    data = hand_line(layout="u", models=models, tasks=tasks, objectives=["rate_variation"])
    plan = {"sequence": ["A", "B"] * 40, "balance": [{"entry": [name], "exit": []} for name in "ab"]}
    page = visit(write_result(None, parse_instance(data), [plan], method="hand"))
    assert page.locator("#strip .band").count() == 2 and page.is_hidden("#movement-section")
    assert "Utility" not in page.inner_html("#strip")


@pytest.mark.parametrize("seed", range(3))
def test_express_charts_agree_with_the_scorer(visit, seed):
    run = random_run(random_express(seed), 1)
    times = line_for(run.instance).operate(run.plans[0]).station_time[:, 0]
    for lane, loads in enumerate(visit(run).evaluate("state.view.boards.map((board) => board.loads)")):
        assert np.array(loads) == pytest.approx(times[:, lane, : len(loads[0])])


def test_two_sided_charts_agree_with_the_scorer(visit):
    run = random_run(example("two-sided-30x6").changed(experience=0.05), 1)
    page, operation = visit(run), line_for(run.instance).operate(run.plans[0])
    for field, expected in (("utility", operation.unfinished), ("idle", operation.idle)):
        by_operator = expected[:, 0].transpose(0, 2, 1).reshape(len(expected), -1)
        assert per_unit(page, field) == pytest.approx(by_operator, abs=1e-9)


def test_with_2000_plans_a_pick_leaves_the_front_alone_and_a_range_filters_it(visit):
    page = visit(random_run(example("line-30x45"), 2000))
    assert page.locator("#scatter .dot").count() == 2000
    dot = page.query_selector("#scatter .dot")
    page.get_by_label("Plan number").fill("2000")
    page.keyboard.press("Enter")
    assert text(page, "#plan-title") == ["Plan 2000 of 2,000"]
    assert dot.evaluate("(dot) => dot.isConnected")
    axis = page.locator("#parallel .handle").first.bounding_box()
    page.mouse.move(axis["x"] + 10, axis["y"] + 2)
    page.mouse.down()
    page.mouse.move(axis["x"] + 10, axis["y"] + axis["height"] / 2)
    page.mouse.up()
    values = np.array(page.evaluate("report.values"))[:, 0]
    outside = page.locator("#scatter .dot.outside").count()
    assert outside == pytest.approx((values < (values.min() + values.max()) / 2).sum(), abs=40)


def named_units(page):
    """Each listed unit's position and name."""
    pairs = page.locator("#sequence li").evaluate_all("(all) => all.map((li) => li.innerText.split('\\n'))")
    return [(int(position.replace(",", "")), name) for position, name in pairs]


def drag(page, selector, start, end):
    """Between two shares of the element's width."""
    page.locator(selector).first.scroll_into_view_if_needed()
    box = page.locator(selector).first.bounding_box()
    page.mouse.move(box["x"] + start * box["width"], box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], box["y"] + 5)
    page.mouse.up()


def test_a_day_zooms_to_a_stretch_in_both_charts(visit):
    run = random_day(1000, 200, 60, 2)
    page, line = visit(run), line_for(run.instance)

    def check(first, last):
        plan = run.plans[page.evaluate("state.row")]
        assert named_units(page) == list(enumerate(plan["sequence"], 1))[first - 1 : last]
        sums = [each.split()[1] for each in text(page, "#movement .sum") if each.startswith("utility")]
        expected = line.detail(plan).unfinished[first - 1 : last, :16].sum(axis=0)
        assert [float(each.replace(",", "")) for each in sums] == pytest.approx(expected)
        assert [each.input_value() for each in page.get_by_label("Last unit").all()] == [str(last)] * 2

    check(1, 60)
    drag(page, "#strip rect[fill=transparent]", 0.5005, 0.6995)
    check(501, 700)
    drag(page, "#movement .station", 0.4975, 0.2525)
    check(551, 600)
    page.get_by_label("Later units").last.click()
    check(601, 650)
    page.evaluate("pick(1 - state.row)")
    check(601, 650)
    page.get_by_label("First unit").first.fill("990")
    page.keyboard.press("Enter")
    check(990, 1000)
    page.get_by_label("Zoom out").first.click()
    check(979, 1000)

    page.get_by_label("All units").first.click()
    assert not named_units(page) and page.locator("#movement .ground").count() == 16
    assert page.evaluate(
        "[...document.querySelectorAll('.scroll')].every((p) => p.scrollWidth <= p.clientWidth + 1)"
    )


def test_a_plant_has_its_people_tools_clock_and_pages_for_the_floor(visit, monkeypatch):
    monkeypatch.setattr("cli.report.plant._MOST_ROWS", 0)
    instance = parse_instance(plant(calendar={"start": "06:00"}, objectives=["cycle_time", "moved_tasks"]))
    today = plant()["current"] | {"sequence": [*"RRRBB"]}
    plans = [today | {"balance": [["a", *first], ["c", "d"], ["e", *last]]} for first, last in ("bf", "fb")]
    run = write_result(None, instance, [*plans, today | {"workers": ["W1", "W4", "W3"]}], method="hand")
    page = visit(run, "3")
    assert text(page, "#tasks tbody tr:last-child td")[:5] == ["S3", "W3", ANY, "hoist (new)", "2 of 3"]
    assert text(page, "#loads .total") == ["8", "11", "10"]
    assert text(page, "#launch-list td:nth-child(2)")[:2] == ["06:00:00", "06:00:12"]
    assert "Move task f from S3 to S1" in page.inner_text(".sheet:visible")
    page.get_by_label("Page").select_option("S2")
    assert re.search(r"W2 \(times . 1.1\).*Fit part c\s+P-7\s+5.5", page.inner_text(".sheet:visible"), re.S)
    page.get_by_role("button", name="By value").click()
    assert page.locator("#loads .part").count() == 2
    page.evaluate("window.print = () => {}")
    page.get_by_role("button", name="Print all").click()
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 4
    page.evaluate("pick(1)")
    assert "--plan 2" in page.inner_text("#handover")


def test_names_stay_text(visit):
    page = visit(random_run(parse_instance(awkwardly_named()), 4))
    assert page.title() == SCRIPT and text(page, "h1") == [SCRIPT]
    assert {FORMULA, SCRIPT} <= set(text(page, "#tasks td:first-child"))
    assert page.locator("script").count() == 2 and page.locator("b").count() == 0
    assert page.evaluate("window.ran") is None


def test_today_is_drawn_on_its_own_stations(visit):
    today = {"balance": [["a", "b", "c"], [], ["d"]]}
    plan = {"balance": [["a", "b"], ["c", "d"]]}
    page = visit(write_result(None, parse_instance(hand_line(current=today)), [plan], method="hand"))
    assert "33.3% on today's 15" in text(page, "#figures .better")[0]
    page.get_by_role("button", name="Today").click()
    assert text(page, "#loads .total") == ["15", "0", "5"]
    assert "it has 3 stations" in page.inner_text("#broken")


def test_a_sequence_assumed_for_today_is_neither_drawn_nor_compared(visit):
    line = parse_instance(awkwardly_named() | {"objectives": ["cycle_time", "rate_variation"]})
    page = visit(random_run(line, 4))
    page.get_by_role("button", name="Today").click()
    assert text(page, "#figures > :not(.derived) dd")[1] == "\N{EN DASH}"
    assert page.is_hidden("#movement") and page.is_hidden("#sequence") and page.is_visible("#loads")


def test_an_infeasible_plan_is_marked(visit):
    page = visit(write_result(None, parse_instance(hand_line(max_load=12)), [TODAY], method="hand"))
    assert "No plan that keeps every rule" in page.inner_text("#notices")
    assert "S1" in page.inner_text("#broken")


def test_a_front_too_large_for_a_page_keeps_its_extremes_and_numbers(monkeypatch):
    monkeypatch.setattr(data, "MAX_PLANS", 5)
    run = random_run(example("line-30x45"), 40)
    page = data.report_data(run)
    assert page["values"] == run.values[np.array(page["numbers"]) - 1].tolist()
    assert np.min(page["values"], axis=0).tolist() == run.values.min(axis=0).tolist()
    assert "of the 40 plans" in page["notices"][0]["text"]


def test_the_command_renews_its_own_page_but_no_other_file(tmp_path):
    write_result(tmp_path, parse_instance(hand_line()), [TODAY], method="hand")
    assert [mmal("report", tmp_path).code for _ in range(2)] == [0, 0]
    assert (tmp_path / "report.html").read_text(encoding="utf-8").startswith("<!doctype html>")
    assert mmal("report", tmp_path, "--out", tmp_path / "run.json").code == 2
