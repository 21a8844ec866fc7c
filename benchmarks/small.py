"""The time that one island of each algorithm takes, at its defaults, to find the exact small fronts."""

import math
from argparse import ArgumentParser

import numpy as np

import islands
from benchmarks.cells import Cells
from benchmarks.options import add_budget, add_names, add_reference, add_store
from benchmarks.tables import print_table
from benchmarks.traces import median, reference_front, reference_instance
from evaluation.arrays import Floats
from evaluation.line import Instance
from islands.algorithms.parameters import ALGORITHMS

SMALL = ("line-small", "integrated-small", "cost-small", "stoppage-small")
ROUNDING = 1e-6
"""The reference fronts are printed to six decimals."""


class _FoundError(Exception):
    """Ends a run."""


def is_exact(front: Floats, exact: Floats) -> bool:
    same = np.abs(front[:, None] - exact).max(axis=2) <= ROUNDING
    return bool(same.any(axis=0).all() and same.any(axis=1).all())


def time_to_exact(instance: Instance, exact: Floats, algorithm: str, seconds: float, seed: int) -> float:
    """Seconds of search; infinite if `seconds` are not enough."""

    def watch(progress: islands.Progress) -> None:
        if progress.feasible and progress.seconds <= seconds and is_exact(progress.values, exact):
            raise _FoundError(progress.seconds)

    try:
        islands.solve(
            instance, seconds=seconds, seed=seed, islands=algorithm, backend="inline", on_progress=watch
        )
    except _FoundError as found:
        return found.args[0]
    return math.inf


def summary(times: list[float]) -> str:
    if missed := times.count(math.inf):
        return f"missed in {missed} of {len(times)}"
    return f"{median(times):.3f} ({max(times):.3f})"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser)
    add_names(parser, "--instances", SMALL)
    add_names(parser, "--algorithms", ALGORITHMS)
    add_budget(parser, seeds=5, seconds=2)
    add_store(parser)
    args = parser.parse_args()
    cells = Cells(args.results, args.fresh)

    def times(name: str, algorithm: str) -> list[float]:
        instance, exact = reference_instance(args.reference, name), reference_front(args.reference, name)
        assert exact is not None
        keys = [("small", name, args.seconds, algorithm, seed) for seed in range(args.seeds)]
        for key in cells.missing(keys):
            cells[key] = time_to_exact(instance, exact, algorithm, args.seconds, int(key[-1]))
        return [cells[key] for key in keys]

    print_table(
        "Seconds of search to the exact front",
        ["Algorithm", *(f"`{name}`" for name in args.instances)],
        [[f"`{one}`", *(summary(times(name, one)) for name in args.instances)] for one in args.algorithms],
        f"Median (slowest) of {args.seeds} seeds: one island on one core, for at most {args.seconds:g} s.",
    )
    print(cells.origins())


if __name__ == "__main__":
    main()
