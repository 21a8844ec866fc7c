"""Plans scored a second on the bundled 30 x 45 line: a plain loop, batched numpy, and local search."""

import time
from argparse import ArgumentParser
from statistics import median

import numpy as np

from benchmarks import plain_loop
from benchmarks.tables import hardware, print_table
from evaluation.readers import read_instance
from operators.pool import make_pool
from operators.space import Walks, space_for

BATCHES = (175, 2000)


def rate(work, seconds):
    """`work` returns how much it did."""
    begun, done = time.perf_counter(), 0
    while (spent := time.perf_counter() - begun) < seconds:
        done += work()
    return done / spent


def annealing(space, moves, rng):
    """A function that cools two random plans from hot to cold, with the effort of `moves` moves altogether.

    It returns the number of moves that were tried.
    """
    sample = space.score(space.decode(rng.random((32, len(space.key_levels)))))
    weights = np.tile(1 / np.maximum(sample.values.std(axis=0), 1e-9), (2, 1))
    walks = Walks(weights, np.full(2, moves // 2), np.full(2, 0.3), np.full(2, 0.01))
    walker = space.improver.walker

    def walk():
        before = walker.tried
        walker.run(sample.genes[:2], walks, make_pool(sample.values[:0], space.width), rng)
        return walker.tried - before

    return walk


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    args = parser.parse_args()

    instance, rng = read_instance("line-30x45")[0], np.random.default_rng(0)
    space, data = space_for(instance), instance.to_json()
    genes = space.decode(rng.random((max(BATCHES), len(space.key_levels))))
    plans = space.to_plans(genes[:100])
    np.testing.assert_allclose(
        [plain_loop.score(data, plan) for plan in plans], space.score(genes[:100]).values
    )

    methods = {"plain Python loop": lambda: len([plain_loop.score(data, plan) for plan in plans])}
    for size in BATCHES:
        methods[f"numpy, batches of {size:,}"] = lambda size=size: len(space.score(genes[:size]))
    methods["local search (moves)"] = annealing(space, 400_000, rng)
    for work in methods.values():
        work()
    rounds = [[rate(work, 0.3) for work in methods.values()] for _ in range(args.rounds)]
    rates = [median(column) for column in zip(*rounds, strict=True)]
    print_table(
        "Plans a second, on one core",
        ["Method", "Plans/s", "Times the plain loop", "Times numpy's best"],
        [
            [name, own, own / rates[0], own / max(rates[1:-1])]
            for name, own in zip(methods, rates, strict=True)
        ],
        f"Medians of {args.rounds} interleaved rounds on {hardware()}.",
    )


if __name__ == "__main__":
    main()
