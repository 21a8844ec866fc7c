"""Runs of `islands.solve`, with the fronts that they had on the way."""

import sys
from bisect import bisect_left
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

import islands
from benchmarks.cells import Cells
from benchmarks.traces import CORES, Trace, reference_instance
from evaluation.arrays import Floats
from evaluation.line import Instance

MARKS = (0.6, 10.0, 60.0)
"""The seconds of search at which fronts are compared."""
SNAPSHOT_RATIO = 1.1


def traced_run(instance: Instance, times: Sequence[float], **options: Any) -> Trace:
    """Search until the last of `times`, which ascend, and keep the last front in hand by each of them."""
    fronts: dict[int, tuple[float, Floats]] = {-1: (0.0, np.empty((0, len(instance.objectives))))}

    def keep(progress: islands.Progress) -> None:
        if progress.notice:
            print(progress.notice, file=sys.stderr)
        elif progress.feasible and progress.seconds <= times[-1]:
            fronts[bisect_left(times, progress.seconds)] = progress.seconds, progress.values

    info = islands.solve(instance, seconds=times[-1], on_progress=keep, **options).info
    return Trace(times[-1], info.startup_seconds, info.evaluations, list(fronts.values()))


def measure_defaults(cells: Cells, reference: Path, names: Sequence[str], seeds: int, seconds: float) -> None:
    """Run the default settings on Ray, for each instance and seed that has no run this long yet."""
    keys = [("default", name, seed) for seed in range(seeds) for name in names]
    if not (due := [key for key in keys if key not in cells or cells[key]["seconds"] < seconds]):
        return
    steps = 0.01 * SNAPSHOT_RATIO ** np.arange(np.log(seconds / 0.01) / np.log(SNAPSHOT_RATIO))
    times = sorted(time for time in {*steps.tolist(), *MARKS, seconds / 100, seconds} if time <= seconds)
    began = perf_counter()
    from islands.actors.session import ray_session

    with ray_session(workers=CORES):
        ray_start = {"ray_start": perf_counter() - began}
        for kind, name, seed in due:
            trace = traced_run(reference_instance(reference, name), times, seed=seed, workers=CORES)
            cells[kind, name, seed] = trace.to_json() | ray_start


def default_runs(cells: Cells, name: str) -> list[Trace]:
    """All that are kept for an instance: the longest run of each seed."""
    return [Trace.from_json(cell) for cell in cells.under("default", name)]
