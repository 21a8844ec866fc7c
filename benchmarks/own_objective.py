"""What an objective in Python costs the search, as hypervolume ratios to the best known front.

`always 0` adds such an objective. `in Python` replaces the last objective with its numpy definition alone.
"""

import time
import warnings
from argparse import ArgumentParser

import numpy as np

import islands
from benchmarks.options import add_names, add_reference
from benchmarks.tables import print_table
from benchmarks.traces import reference_front, reference_instance
from evaluation.indicators import hypervolume_ratio
from evaluation.kinds import objectives_of


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_names(parser, "--instances", ["line-30x45"])
    parser.add_argument("--epochs", type=int, default=30)
    parser.add_argument("--seeds", type=int, default=5)
    add_reference(parser)
    args = parser.parse_args()
    warnings.filterwarnings("ignore", "There is no compiled kernel")

    rows = []
    for name in args.instances:
        instance, known = reference_instance(args.reference, name), reference_front(args.reference, name)
        *others, last = instance.objectives
        definition = objectives_of(instance.kind)[last]
        islands.objective(kind=instance.kind, name="zero")(lambda run: np.zeros(run.count))
        islands.objective(kind=instance.kind, name="copy")(lambda run, of=definition: of(run))
        cases = {
            "built in": [*others, last],
            "always 0": [*others, last, "zero"],
            "in Python": [*others, "copy"],
        }
        for case, objectives in cases.items():
            asked, began, ratios = instance.changed(objectives=objectives), time.process_time(), []
            for seed in range(1, args.seeds + 1):
                run = islands.solve(asked, epochs=args.epochs, seed=seed, backend="inline")
                ratios.append(hypervolume_ratio(run.values[:, : len(others) + 1], known))
            spent = (time.process_time() - began) / args.seeds
            rows.append([f"`{name}`", case, float(np.median(ratios)), min(ratios), spent])
    header = ["Instance", "Objectives", "Median", "Least", "CPU s a run"]
    print_table(f"After {args.epochs} epochs, {args.seeds} seeds", header, rows)


if __name__ == "__main__":
    main()
