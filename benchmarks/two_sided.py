"""The default islands on the two-sided paper's problems, beside the best known costs and its sequences."""

import json
from argparse import ArgumentParser
from contextlib import nullcontext

import islands
from benchmarks.cells import Cells
from benchmarks.options import add_budget, add_names, add_reference, add_store
from benchmarks.tables import print_table
from benchmarks.traces import CORES, median, reference_instance

PROBLEMS = (*(f"small-{n}" for n in range(1, 6)), *(f"large-{n}" for n in (1, 2, 3, 4, 7, 8)))
PROVEN_HERE = ("large-1", "large-4")
"""Only best known in the reference data, but proven by `mmal exact`."""


def gap(cost: float, best: float) -> str:
    # Adding zero turns the -0.0 that rounding can leave into 0.0.
    return f"{round(100 * (cost / best - 1), 3) + 0.0:.3f}%"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser)
    add_names(parser, "--instances", PROBLEMS)
    add_budget(parser, seeds=5, seconds=5)
    parser.add_argument(
        "--epochs", type=int, help="stop by epochs, which gives the same costs on any machine"
    )
    parser.add_argument("--backend", choices=["ray", "inline"], default="ray")
    add_store(parser)
    args = parser.parse_args()
    cells = Cells(args.results, args.fresh)
    budget = f"{args.epochs} epochs" if args.epochs else f"{args.seconds:g} s"
    stop = islands.Stop(epochs=args.epochs) if args.epochs else islands.Stop(seconds=args.seconds)
    keys = {
        (name, seed): ("two-sided", name, args.backend, budget, seed)
        for name in args.instances
        for seed in range(args.seeds)
    }
    due = [run for run, key in keys.items() if key not in cells]
    from islands.actors.session import ray_session

    on_ray = args.backend == "ray"
    with ray_session(workers=CORES) if due and on_ray else nullcontext():
        for name, seed in due:
            instance = reference_instance(args.reference, f"two-sided-{name}")
            run = islands.solve(
                instance, stop, seed=seed, backend=args.backend, workers=CORES if on_ray else None
            )
            cells[keys[name, seed]] = float(run.values.min())

    known = json.loads((args.reference / "cases/fronts.json").read_text())
    rows = []
    for name in args.instances:
        case, costs = known[f"two-sided-{name}"], [cells[keys[name, seed]] for seed in range(args.seeds)]
        best, paper = case["front"][0][0], case["paper_sequence_rescored_with_best_customer_labels"]
        status = "optimum" if case["how"].startswith("optimal") or name in PROVEN_HERE else "best known"
        ours = [f"{median(costs):.3f}", gap(max(costs), best)]
        rows.append([name, f"{best:.3f} ({status})", *ours, f"{paper:.3f}", gap(paper, best)])
    print_table(
        "Weighted cost on the two-sided paper's problems",
        ["Problem", "Reference", "Islands, median", "Worst gap", "Paper's sequence, rescored", "Its gap"],
        rows,
        f"Default islands, {args.seeds} seeds, {budget} each, on the {args.backend} backend.",
    )
    print(cells.origins())


if __name__ == "__main__":
    main()
