"""Improve the best known fronts of the bundled examples with every kept run, and with new ones if asked."""

from argparse import ArgumentParser

import numpy as np

import islands
from benchmarks.cells import Cells
from benchmarks.options import add_names, add_store
from benchmarks.our_runs import default_runs
from benchmarks.tables import print_table
from benchmarks.traces import EXAMPLES, best_known_path, reference_front, reference_instance, union


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_names(parser, "--instances", EXAMPLES)
    parser.add_argument("--epochs", type=int, default=0, help="of one more run on each, inline")
    parser.add_argument("--seed", type=int, default=1000, help="of that run")
    add_store(parser)
    args = parser.parse_args()

    cells, rows = Cells(args.results), []
    for name in args.instances:
        instance, known = reference_instance(None, name), reference_front(None, name)
        fronts = [run.final for run in default_runs(cells, name)] + ([] if known is None else [known])
        fronts += [
            np.array(front) for side in ("earlier", "present") for front in cells.under("release", side, name)
        ]
        if args.epochs:
            fronts.append(
                islands.solve(instance, epochs=args.epochs, seed=args.seed, backend="inline").values
            )
        front, header = union(fronts), ",".join(instance.objectives)
        np.savetxt(best_known_path(name), front, "%.12g", ",", header=header, comments="")
        rows.append([f"`{name}`", None if known is None else len(known), len(front)])
    print_table("Best known fronts", ["Instance", "Points before", "Points now"], rows)


if __name__ == "__main__":
    main()
