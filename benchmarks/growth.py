"""Time and memory against the size of a generated paced line."""

from argparse import ArgumentParser
from pathlib import Path

import numpy as np

import islands
from benchmarks.processes import ISLAND, titled
from benchmarks.tables import hardware, print_table
from benchmarks.throughput import annealing, rate
from evaluation.paced.generator import generate
from islands.actors.session import ray_session
from operators.space import space_for

SIZES = ("products", "tasks", "stations", "models")
TOGETHER = [(30, 45, 8, 8), (90, 135, 24, 16), (300, 450, 80, 40)]
ONE_BY_ONE = [(300, 45, 8, 8), (30, 450, 8, 8), (30, 450, 80, 8), (40, 45, 8, 40)]


def costs(instance):
    """Nanoseconds for a move, and for numpy to score a whole plan."""
    space, rng = space_for(instance), np.random.default_rng(0)
    genes = space.decode(rng.random((256, len(space.key_levels))))
    walk = annealing(space, 600_000, rng)
    walk()
    return 1e9 / rate(walk, 600_000, 0.7), 1e9 / rate(lambda: space.score(genes), len(genes), 0.3)


def peak_megabytes(process):
    """The most that a process has had resident, shared libraries included. Linux only."""
    lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024


def run_figures(instance, seconds):
    peaks, looked = [0.0], [0.0]

    def look(progress):
        if progress.seconds > looked[-1] + 1:
            looked.append(progress.seconds)
            peaks.extend(peak_megabytes(island) for island in titled(ISLAND))

    run = islands.solve(instance, seconds=seconds, workers=2, on_progress=look)
    info = run.info
    return [info.startup_seconds, info.search_seconds / info.epochs, len(run.values), max(peaks)]


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=15.0, help="of each run")
    args = parser.parse_args()

    instances = {size: generate(**dict(zip(SIZES, size, strict=True))) for size in TOGETHER + ONE_BY_ONE}
    measured = {size: costs(instance) for size, instance in instances.items()}
    first = measured[TOGETHER[0]][0]
    header = [name.capitalize() for name in SIZES]
    print_table(
        "The cost of a move",
        [*header, "Move (ns)", "Times the first row", "Moves per numpy scoring"],
        [[*size, move, move / first, plan / move] for size, (move, plan) in measured.items()],
    )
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
