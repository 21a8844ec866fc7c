"""Time and memory against the size of a generated paced line."""

from argparse import ArgumentParser

import numpy as np

import islands
from benchmarks.processes import PeakMemory
from benchmarks.tables import hardware, print_table
from benchmarks.throughput import annealing, rate
from evaluation.paced.generator import generate
from islands.actors.session import ray_session
from operators.space import space_for

SIZES = ("products", "tasks", "stations", "models")
TOGETHER = [(30, 45, 8, 8), (90, 135, 24, 16), (300, 450, 80, 40)]
DAYS = [(units, 1, 60, 200) for units in (300, 1000, 3000, 20_000)]


def move_cost(instance):
    """Nanoseconds for a move that a walk tries."""
    walk = annealing(space_for(instance), 1_000_000, np.random.default_rng(0))
    walk()
    return 1e9 / rate(walk, 0.5)


def run_figures(instance, seconds):
    peak = PeakMemory()
    run = islands.solve(instance, seconds=seconds, backend="ray", workers=2, on_progress=peak.look)
    info = run.info
    return [info.startup_seconds, info.search_seconds / info.epochs, len(run.values), peak.megabytes]


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=15.0, help="of each run")
    args = parser.parse_args()

    instances = {size: generate(*size) for size in TOGETHER}
    header, rows = [name.capitalize() for name in SIZES], []
    for style, sizes in (("line", TOGETHER), ("day", DAYS)):
        costs = [move_cost(generate(*size, style=style)) for size in sizes]
        rows += [[style, *size, cost, cost / costs[0]] for size, cost in zip(sizes, costs, strict=True)]
    print_table("The cost of a move", ["Style", *header, "Move (ns)", "Times the style's first row"], rows)
    with ray_session(workers=2):
        rows = [[*size, *run_figures(instances[size], args.seconds)] for size in TOGETHER]
    print_table(
        f"Default runs of {args.seconds:g} s on Ray",
        [*header, "Islands' start (s)", "Epoch (s)", "Plans", "Largest island (MB)"],
        rows,
        f"Measured on {hardware()}.",
    )


if __name__ == "__main__":
    main()
