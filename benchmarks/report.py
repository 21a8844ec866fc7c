"""Seconds for a report to be written, to open in Chromium, and to redraw, by the size of the run."""

import shutil
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.tables import hardware, print_table
from cli.report import report_page
from evaluation.kinds import parse_instance
from islands import Run
from islands.storage import write_result

SIZES = [(30, 8, 10, 800), (1_000, 200, 60, 1), (1_000, 200, 60, 800), (20_000, 200, 60, 200)]
"""Units, models, stations and plans. The first, the papers' size, is the yardstick."""
_PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def random_run(units: int, models: int, stations: int, plans: int) -> Run:
    """Random sequences for a line with station times."""
    rng = np.random.default_rng(0)
    launched = np.arange(units) % models
    instance = {
        "kind": "paced",
        "name": "report",
        "objectives": ["overload", "stoppage_risk"],
        "launch_interval": 120,
        "station_length": 156,
        "models": [{"name": f"V{at}", "demand": int(each)} for at, each in enumerate(np.bincount(launched))],
        "stations": [{"name": f"S{at + 1}"} for at in range(stations)],
        "station_times": rng.integers(85, 150, (models, stations)).tolist(),
    }
    sequences = [{"sequence": [f"V{model}" for model in rng.permutation(launched)]} for _ in range(plans)]
    return write_result(None, parse_instance(instance), sequences, method="chance")


def _painted(page: Page, action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    page.evaluate(_PAINTED)
    return time.perf_counter() - began


def _visit(browser: Browser, file: Path) -> list[float]:
    page = browser.new_page(viewport={"width": 1400, "height": 900}, offline=True)
    steps = [partial(page.evaluate, script) for script in ("pick(0)", "zoom(0, Infinity)")]
    seconds = [_painted(page, step) for step in [partial(page.goto, file.as_uri()), *steps]]
    page.close()
    return seconds


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--browser", default=shutil.which("chromium"), help="default: chromium on PATH")
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser, file = playwright.chromium.launch(executable_path=args.browser), Path(folder, "report.html")
        for size in SIZES:
            run = random_run(*size)
            began = time.perf_counter()
            file.write_text(report_page(run), encoding="utf-8")
            written = time.perf_counter() - began
            visits = [_visit(browser, file) for _ in range(args.repeats)]
            rows.append([*size, file.stat().st_size / 1e6, written, *map(median, zip(*visits, strict=True))])
    header = ["Units", "Models", "Stations", "Plans", "MB", "Write", "Open", "Pick a plan", "Zoom out"]
    opening = header.index("Open")
    rows = [[*row, row[opening] / rows[0][opening]] for row in rows]
    note = f"Seconds; in the browser, medians of {args.repeats}. {hardware()}."
    print_table("Reports", [*header, "Open ÷ first row"], rows, note)


if __name__ == "__main__":
    main()
