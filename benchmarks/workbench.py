"""From the command to a usable workbench, and from a drop to the updated page, also during a search."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.options import PROJECT
from benchmarks.tables import hardware, print_table
from cli.workbench.draft import Draft
from evaluation.kinds import parse_instance
from evaluation.precedence import random_predecessors

SIZES = [(400, 1_000, 40), (2_000, 1_000, 200)]
"""Tasks, orders and stations."""
_OPTIONS = [f"option{number}" for number in range(12)]
_STOPWATCH = """() => {
  window.took = new Promise((done) => addEventListener("pointerup", ({ timeStamp }) => {
    const painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp)));
    new MutationObserver(painted).observe(byId("status"), { childList: true });
  }, { once: true }));
}"""


def day(tasks: int, orders: int, stations: int) -> dict[str, Any]:
    """Every order is a variant of its own, and a third of the tasks depend on an option."""
    rng = np.random.default_rng(0)
    times = np.maximum(2, np.rint(rng.lognormal(2.2, 0.6, tasks)))
    conditions = [{"when": str(rng.choice(_OPTIONS))} if rng.random() < 1 / 3 else {} for _ in times]
    interval = round(0.85 * times.sum() / stations)
    data = {
        "kind": "paced",
        "name": "day",
        "objectives": ["overload", "spacing_high", "colour_changes"],
        "takt": interval,
        "station_length": 1.2 * interval,
        "cyclic": False,
        "models": [
            {"name": f"V{at}", "demand": 1, "colour": f"C{rng.integers(8)}"}
            | {"options": [option for option in _OPTIONS if rng.random() < 0.3]}
            for at in range(orders)
        ],
        "orders": [{"name": f"O{at}", "model": f"V{at}"} for at in range(orders)],
        "spacing": [{"option": option, "most": 2, "window": 5} for option in _OPTIONS[:4]],
        "stations": [{"name": f"S{at + 1}"} for at in range(stations)],
        "tasks": [
            {"name": f"T{at}", "time": times[at], "after": [f"T{one}" for one in after]} | conditions[at]
            for at, after in enumerate(random_predecessors(tasks, rng))
        ],
    }
    return data | {"current": Draft.of(parse_instance(data), {}, "").plan}  # type: ignore[arg-type]


def _drops(page: Page, sources: str, targets: str, count: int) -> list[float]:
    """Milliseconds from each release of the mouse to the frame that shows its effect."""
    times = []
    for turn in range(count):
        source = page.locator(sources.format(turn % 4)).first
        source.hover()
        page.mouse.down()
        box = page.locator(targets.format(turn % 4 + 1)).first.bounding_box()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=4)
        page.evaluate(_STOPWATCH)
        page.wait_for_timeout(300)
        page.mouse.up()
        times.append(page.evaluate("window.took"))
    return times


def _session(browser: Browser, data: dict[str, Any], drops: int) -> list[float]:
    tasks = '[data-place="{}"] [data-kind="task"]', '[data-place="{}"] .head'
    orders = '.unit[data-at="{}"]', '.unit[data-at="2{}"]'
    page = browser.new_page(viewport={"width": 1366, "height": 680})
    page.set_default_timeout(90_000)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "day.json").write_text(json.dumps(data))
        command = [sys.executable, "-m", "cli", "edit", f"{folder}/day.json", "--out", f"{folder}/draft"]
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        began = time.monotonic()
        with subprocess.Popen([*command, "--no-open"], cwd=PROJECT, env=environment, **streams) as server:
            try:
                page.goto(server.stdout.readline().decode())
                page.wait_for_selector("#lists .chip")
                usable = time.monotonic() - began
                quiet = _drops(page, *tasks, drops)
                page.get_by_role("tab", name="Sequence").click()
                of_orders = _drops(page, *orders, drops)
                page.get_by_role("tab", name="Stations").click()
                page.locator("#search select").select_option(label="10 min")
                page.get_by_role("button", name="Optimise").click()
                page.get_by_text("You can go on editing").wait_for()
                busy = _drops(page, *tasks, drops)
            finally:
                page.close()
                server.terminate()
    return [usable, median(quiet), max(quiet), median(of_orders), median(busy), max(busy)]


def _assessing(data: dict[str, Any]) -> float:
    """Milliseconds for the evaluator alone to assess the plan."""
    draft, times = Draft.of(parse_instance(data), data["current"], ""), []  # type: ignore[arg-type]
    for _ in range(5):
        began = time.perf_counter()
        draft.line.assess(draft.plan)
        times.append(1000 * (time.perf_counter() - began))
    return median(times)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--drops", type=int, default=12, help="each takes a task from one of four stations")
    parser.add_argument("--size", type=int, nargs=3, action="append", help="tasks, orders and stations")
    parser.add_argument("--browser", default=shutil.which("chromium"), help="default: chromium on PATH")
    args = parser.parse_args()
    rows = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=args.browser)
        for size in args.size or SIZES:
            data = day(*size)
            figures = _session(browser, data, args.drops)
            rows.append([*size, *figures, figures[1] / _assessing(data)])
    header = ["Tasks", "Orders", "Stations", "Usable after (s)", "Drop a task", "Slowest", "Drop an order"]
    header += ["A task, during a search", "Slowest", "Drop a task ÷ assess"]
    note = f"Milliseconds from the drop to the painted page: medians of {args.drops}. {hardware()}."
    print_table("The workbench", header, rows, note)


if __name__ == "__main__":
    main()
