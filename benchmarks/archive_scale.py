"""Bytes and CPU time per island-epoch with real actors, and from them where the archive and driver saturate.

Both are single processes. With `n` islands, each on its own core, one is busy for `n x cost` of every epoch.
"""

import pickle
import time
from argparse import ArgumentParser
from typing import Any
from unittest.mock import patch

import psutil

import islands
from benchmarks.processes import ARCHIVE, ISLAND, survivors, titled
from benchmarks.tables import hardware, print_table
from islands.actors.session import ray_session
from islands.runtime.run_state import RunState
from islands.settings import ISLANDS_PER_STEP

_MIX = ("nsga2", "mopso", "ga", "ma")


def cpu_seconds(processes: list[psutil.Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def measure(instance: str, count: int, epochs: int, steps: int) -> list[Any]:
    """Per island-epoch: kB from and to an island, and CPU ms in it, the archive and the driver."""
    traffic: dict[str, list[Any]] = {"found": [], "migrants": []}
    add_report, migrants, marks = RunState.add_report, RunState.migrants, []

    def noting_report(run_state: RunState, island: int, epoch: int, report: Any) -> bool:
        traffic["found"].append(report)
        return add_report(run_state, island, epoch, report)

    def noting_migrants(run_state: RunState, island: int, epoch: int) -> Any:
        traffic["migrants"].append(migrants(run_state, island, epoch))
        return traffic["migrants"][-1]

    def mark(progress: islands.Progress) -> None:
        if not progress.notice and progress.epoch in (1, epochs):
            before = time.process_time()
            actors = [cpu_seconds(titled(title)) for title in (ISLAND, ARCHIVE)]
            marks.append([*actors, before if marks else time.process_time()])

    names = [_MIX[island % len(_MIX)] for island in range(count)]
    settings = islands.Settings(islands=names, epoch_steps=steps, stall_seconds=600)
    with patch.multiple(RunState, add_report=noting_report, migrants=noting_migrants):
        islands.solve(instance, epochs=epochs, settings=settings, on_progress=mark)
    survivors([*titled(ISLAND), *titled(ARCHIVE)], 30)
    sizes = [sum(len(pickle.dumps(each)) for each in sent) / len(sent) / 1000 for sent in traffic.values()]
    costs = [1000 * (last - first) / (count * (epochs - 1)) for first, last in zip(*marks, strict=True)]
    return [count, steps, *sizes, *costs, *(round(costs[0] / max(cost, 1e-3)) for cost in costs[1:])]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="line-30x45")
    parser.add_argument("--islands", type=int, nargs="+", default=[4, 16, 64])
    parser.add_argument("--epochs", type=int, default=5)
    parser.add_argument("--steps", type=int, default=1, help="island steps per epoch")
    args = parser.parse_args()
    with ray_session():
        rows = [measure(args.instance, count, args.epochs, args.steps) for count in args.islands]
    header = ["Islands", "Steps", "Sent (kB)", "Received (kB)", "Island (ms)", "Archive (ms)", "Driver (ms)"]
    header += ["Archive saturates at", "Driver saturates at"]
    note = (
        f"Per island-epoch, in CPU time, over the first {args.epochs} epochs, when the front changes most. "
        f"By default an epoch has a step for every {ISLANDS_PER_STEP} islands. {hardware()}."
    )
    print_table(f"The archive's load on {args.instance}", header, rows, note)


if __name__ == "__main__":
    main()
