"""Whether islands earn their keep: the default mix, that mix without migration, and each algorithm alone.

Every run has one core for the same time, on the inline backend, and two go at once.
"""

from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import wilcoxon

from benchmarks.cells import Cells
from benchmarks.options import add_budget, add_names, add_reference, add_store
from benchmarks.our_runs import traced_run
from benchmarks.tables import print_table
from benchmarks.traces import CORES, EXAMPLES, LARGE, Trace, reference_instance, union
from evaluation.arrays import Floats
from evaluation.indicators import Reference
from islands import Settings
from islands.algorithms.parameters import ALGORITHMS

MIX = Settings().islands
SETUPS = (
    {"mix": Settings(), "no-migration": Settings(topology="none")}
    | {name: Settings(islands=[name] * len(MIX)) for name in ALGORITHMS}
    | {f"one-{name}": Settings(islands=[name]) for name in ALGORITHMS}
)
USUAL = ("mix", "no-migration", *ALGORITHMS, "one-ma")


def run(reference: Path, name: str, seconds: float, setup: str, seed: int) -> dict[str, Any]:
    instance = reference_instance(reference, name)
    return traced_run(instance, [seconds], seed=seed, settings=SETUPS[setup], backend="inline").to_json()


def ratios(fronts: list[list[Floats]]) -> Floats:
    """`(setups, seeds)`: the hypervolume of each front over that of their union."""
    if not len(best := union(front for row in fronts for front in row)):
        return np.zeros((len(fronts), len(fronts[0])))
    ratio = Reference(best).hypervolume_ratio
    return np.array([[ratio(front) for front in row] for row in fronts])


def record(mix: Floats, other: Floats) -> tuple[str, str, float | None]:
    """Over pairs of runs: the mix's mean lead, its wins, ties and losses, and the signed-rank test's p."""
    lead = (mix - other).ravel().round(9)
    wins, losses = int((lead > 0).sum()), int((lead < 0).sum())
    chance = float(wilcoxon(lead).pvalue) if lead.any() else None
    return f"{lead.mean():+.4f}", f"{wins} / {lead.size - wins - losses} / {losses}", chance


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser, optional=True)
    add_names(parser, "--instances", [*EXAMPLES, *LARGE], LARGE)
    add_names(parser, "--setups", list(SETUPS), USUAL)
    add_budget(parser, seeds=5, seconds=20)
    add_store(parser)
    args = parser.parse_args()

    cells, seeds = Cells(args.results, args.fresh), range(args.seeds)
    setups = list(dict.fromkeys(["mix", *args.setups]))
    pool = ProcessPoolExecutor(CORES, get_context("spawn"))
    try:
        due = {
            key: pool.submit(run, args.reference, name, args.seconds, setup, seed)
            for seed, name, setup in product(seeds, args.instances, setups)
            if (key := ("mix", name, args.seconds, setup, seed)) not in cells
        }
        for key, future in due.items():
            cells[key] = future.result()
    finally:
        pool.shutdown(cancel_futures=True)

    def finals(name: str, setup: str) -> list[Floats]:
        return [Trace.from_json(cells["mix", name, args.seconds, setup, seed]).final for seed in seeds]

    table = np.stack([ratios([finals(name, setup) for setup in setups]) for name in args.instances], axis=1)
    medians = np.median(table, axis=2)
    rows = []
    for row, setup in enumerate(setups):
        shown = [f"{ratio:.3f}" for ratio in [*medians[row], medians[row].mean()]]
        rows.append([setup, *shown, *(record(table[0], table[row]) if row else (None, None, None))])
    print_table(
        f"Hypervolume ratio after {args.seconds:g} core-seconds",
        [
            "Islands",
            *(f"`{name}`" for name in args.instances),
            "Mean",
            "Mix's lead",
            "Wins / ties / loses",
            "p",
        ],
        rows,
        f"Medians of {args.seeds} seeds, against the union of all runs in the column. The mix is "
        f"{', '.join(MIX)}. An algorithm's name stands for {len(MIX)} islands of it, with migration, and "
        "`one-` for a single island. Runs are paired by instance and seed; p is Wilcoxon's, two-sided.",
    )
    print(cells.origins())


if __name__ == "__main__":
    main()
