"""The workbench in headless Chromium, at a laptop's size, with real drags."""

import re
import shutil
from contextlib import ExitStack

import pytest

from cli.workbench import desk
from tests.cli.workbench.serving import plant, serving
from tests.quick_runs import FORMULA, SCRIPT, awkwardly_named, hand_line

sync_api = pytest.importorskip("playwright.sync_api")
expect = sync_api.expect
PATIENCE = 300_000
"""In milliseconds. A first search compiles its kernels."""


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        pytest.skip("no Chromium on PATH")
    expect.set_options(timeout=30_000)
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser.new_context(viewport={"width": 1366, "height": 680})
        browser.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a line. The test fails on a script error, or a request to anywhere else."""
    faults = []
    with ExitStack() as stack:

        def visit(line=None, client=None):
            client = client or stack.enter_context(serving(tmp_path, line))
            page = browser.new_page()
            stack.callback(page.close)
            page.on("pageerror", lambda error: faults.append(error.stack))
            page.on(
                "request",
                lambda request: request.url.startswith(client.address) or faults.append(request.url),
            )
            page.goto(client.address)
            page.wait_for_selector("#tabs button, #drop")
            return page, client

        yield visit
    assert not faults


def chip(page, name):
    return page.locator("#view button.chip").filter(has_text=re.compile(rf"^\d*{name}(?!\d)"))


def hold_over(page, source, target, height=0.5):
    source.hover()
    box = target.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] * height, steps=3)


def drag(page, source, target, height=0.5):
    hold_over(page, source, target, height)
    page.mouse.up()


def has_loads(page, *loads):
    expect(page.locator("#columns .total")).to_have_text([str(load) for load in loads])


def test_dragging_shows_where_a_task_may_go_and_then_the_effect(visit, monkeypatch):
    monkeypatch.setattr("cli.workbench.targets._SECONDS", 0)
    page, client = visit(plant())
    hold_over(page, page.locator('rect[data-kind="task"][data-at="2"]'), page.locator(".head").nth(0))
    expect(page.locator(".light")).to_have_class(["light full", "light fits", "light full"])
    expect(page.locator("#ghost")).to_contain_text("to S1, load 15")
    page.mouse.up()
    has_loads(page, 15, 5.5, 8)
    expect(page.locator('.column[data-place="0"] .tag')).to_have_text("Over takt")
    expect(page.locator("#figures > div").first).to_contain_text("today 11 (+4)")
    drag(page, chip(page, "c"), chip(page, "a"), 0.1)
    expect(page.locator(".chip.faulty")).to_have_text([re.compile("^c"), re.compile("^a")])
    assert client.bench.desk.draft.plan["balance"][0] == ["c", "a", "b"]
    hold_over(page, chip(page, "e"), page.locator(".head").nth(0))
    page.keyboard.press("Escape")
    page.mouse.up()
    page.get_by_role("button", name="Undo").click()
    page.keyboard.press("Control+z")
    has_loads(page, 10, 11, 8)

    drag(page, chip(page, "W4"), page.locator(".head").nth(1))
    has_loads(page, 10, 10, 8)
    drag(page, chip(page, "W1"), page.locator("#bench"))
    expect(page.locator("#bench .chip")).to_have_text(["W1", "W2"])
    page.get_by_role("tab", name="Sequence").click()
    drag(page, chip(page, "o5"), chip(page, "o2"))
    expect(page.locator(".unit > span")).to_have_text(["o1", "o5", "o2", "o3", "o4"])
    expect(page.locator("#figures .value").nth(1)).to_have_text("3")


def test_the_keyboard_does_the_same_and_the_floor_gets_its_pages(visit):
    page, client = visit(plant())
    page.keyboard.type("/part f")
    for key in ("Enter", "Shift+ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowUp", "p"):
        page.keyboard.press(key)
    expect(page.locator("#status")).to_contain_text("Pin task f")
    expect(chip(page, "f")).to_be_focused()
    assert client.bench.desk.draft.plan["balance"][0] == ["a", "f", "b"]
    page.keyboard.type("/o1")
    for key in ("Enter", "Shift+ArrowRight", "Shift+ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator(".unit > span")).to_have_text(["o2", "o3", "o1", "o4", "o5"])
    page.get_by_role("tab", name="Stations").click()
    page.get_by_role("button", name="By value").click()
    heights = [page.locator(f"rect.{kind}").bounding_box()["height"] for kind in ("value-added", "walking")]
    assert heights[0] == pytest.approx(3 * heights[1], rel=0.01)
    page.get_by_label("Takt").fill("11")
    page.keyboard.press("Enter")
    expect(page.locator("#rules")).to_contain_text("more than the takt of 11")

    page.get_by_role("tab", name="Hand over").click()
    expect(page.locator(".sheet").first).to_contain_text("Move task f from S3 to S1")
    expect(page.locator(".sheet").nth(1)).to_contain_text("new, from S3")
    expect(page.locator(".sheet").nth(2)).to_contain_text(re.compile("W2.*Fit part c.*P-7"))
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 4


def test_a_long_u_line_scrolls_to_a_task_and_takes_drops_on_its_legs(visit):
    tasks = [{"name": f"t{at}", "time": 5} for at in range(60)]
    balance = [{"entry": [task["name"]], "exit": []} for task in tasks]
    page, client = visit(
        hand_line(layout="u", tasks=tasks, stations=[], takt=12, current={"balance": balance})
    )
    page.keyboard.type("/t50\n")
    drag(page, chip(page, "t50"), page.locator('.column[data-place="49"] [data-side="1"]'))
    expect(page.locator("#status")).to_contain_text("Move t50 to S50")
    assert client.bench.desk.draft.plan["balance"][49] == {"entry": ["t49"], "exit": ["t50"]}
    drag(page, chip(page, "t50"), page.locator("#overview .mini").nth(2))
    expect(page.locator("#status")).to_contain_text("Move t50 to S3")


def test_names_stay_text(visit):
    page, _ = visit(awkwardly_named())
    page.locator("#lists .chip").last.click()
    expect(page.locator("#inspector h2")).to_have_text(f"Task {SCRIPT}")
    page.get_by_role("tab", name="Scenarios").click()
    page.get_by_label("Name").fill(SCRIPT)
    page.keyboard.press("Enter")
    expect(page.locator("#comparison th").last).to_have_text(SCRIPT)
    page.get_by_role("tab", name="Hand over").click()
    expect(page.locator(".sheet h3").nth(1)).to_have_text(FORMULA)
    assert (
        page.locator("script").count() == 1
        and not page.locator("b").count()
        and not page.evaluate("window.ran")
    )


def test_another_tab_and_a_lost_server_are_said(visit, tmp_path):
    with serving(tmp_path, plant()) as client:
        page, _ = visit(client=client)
        hold_over(page, chip(page, "b"), page.locator(".head").nth(2))
        client.edit("move task", task="f", station=0)
        page.mouse.up()
        expect(page.locator("#message")).to_contain_text("another tab, so this change was not made")
        has_loads(page, 12, 11, 6)
        client.edit("undo")
        has_loads(page, 10, 11, 8)
    expect(page.locator("#lost")).to_be_visible()


def test_a_dropped_file_is_asked_about_solved_pinned_and_repaired(visit, monkeypatch):
    monkeypatch.setattr(desk, "FIRST_SECONDS", 0.3)
    page, client = visit()
    expect(page.get_by_role("button", name="line-30x45")).to_be_visible()
    rows = "Task,Time,Duration\na,6,1\nb,4,9\nc,3,2\nd,3,7\ne,2,1\nf,2,8\n"
    dropped = page.evaluate_handle("new DataTransfer()")
    dropped.evaluate("(dropped, rows) => dropped.items.add(new File([rows], 'list.csv'))", rows)
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    page.get_by_role("button", name=re.compile(r"'Time' \(B\)")).first.click()
    page.get_by_label("Takt").fill("10")
    page.keyboard.press("Enter")
    expect(page.locator("#dialog")).to_contain_text("'Time' (B)")
    page.keyboard.press("Enter")
    expect(page.locator("#search")).to_contain_text("Best found", timeout=PATIENCE)
    has_loads(page, 10, 10)
    client.last_job()

    other = 1 - ("a" not in client.bench.desk.draft.plan["balance"][0])
    drag(page, chip(page, "a"), page.locator(".head").nth(other))
    page.get_by_role("button", name="Repair").click()
    expect(page.locator("#rules")).to_contain_text("The repair moves", timeout=PATIENCE)
    expect(page.locator("#rules h2")).to_contain_text("Keeps every rule")
    assert "a" in client.bench.desk.draft.plan["balance"][other]

    client.edit("change line", objectives=["smoothness", "stations"])
    client.edit("move task", task="e", station=3)
    client.edit("pin", tasks=["e"])
    page.get_by_role("button", name="Optimise the rest").click()
    client.last_job(lambda job: job["name"] == "optimise" and job.get("values"))
    page.get_by_role("button", name="Stop", exact=True).click()
    assert client.last_job()["seconds"] < 10
    expect(page.locator("#status")).to_contain_text("Optimise")
    assert "e" in client.bench.desk.draft.plan["balance"][3]

    client.change("api/ask", job="optimise", seconds=60)
    client.bench.runner._process.kill()
    expect(page.locator("#search")).to_contain_text("The search failed: its process ended")
