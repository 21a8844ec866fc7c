"""Runs of `islands.solve`, with the fronts that they had on the way."""

import sys
from argparse import Namespace
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import numpy as np

import islands
from benchmarks.cells import Cells
from benchmarks.traces import CORES, Trace, reference_instance
from evaluation.arrays import Floats
from evaluation.line import Instance

MARKS = (2.0, 10.0, 60.0)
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


@contextmanager
def held_backend(backend: str, needed: bool = True) -> Iterator[dict[str, Any]]:
    """The options for `islands.solve` on two workers. Runs on Ray share one session."""
    from islands.actors.session import ray_session

    with ray_session(workers=CORES) if needed and backend == "ray" else nullcontext():
        yield {"backend": backend, "workers": CORES}


def measure_defaults(cells: Cells, args: Namespace) -> None:
    """Run the default settings, for each instance and seed that has no run this long yet."""
    keys = [("default", name, args.backend, seed) for seed in range(args.seeds) for name in args.instances]
    due = [key for key in keys if key not in cells or cells[key]["seconds"] < args.seconds]
    seconds = args.seconds
    steps = 0.01 * SNAPSHOT_RATIO ** np.arange(np.log(seconds / 0.01) / np.log(SNAPSHOT_RATIO))
    times = sorted(time for time in {*steps.tolist(), *MARKS, seconds / 100, seconds} if time <= seconds)
    with held_backend(args.backend, bool(due)) as options:
        for key in due:
            instance = reference_instance(args.reference, key[1])
            cells[key] = traced_run(instance, times, seed=key[-1], **options).to_json()


def default_runs(cells: Cells, name: str, *backend: str) -> list[Trace]:
    """All that are kept for an instance, on one backend or any: the longest run of each seed."""
    return [Trace.from_json(cell) for cell in cells.under("default", name, *backend)]
