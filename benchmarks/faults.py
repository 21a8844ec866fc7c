"""Kill drivers, islands, archives and nodes at seeded random moments, and compare with unbroken runs."""

import sys
import time
from argparse import ArgumentParser
from collections import Counter

import numpy as np
from numpy.random import Generator

import islands
from benchmarks.driver import Driver, light_settings, solve
from benchmarks.own_cluster import OwnCluster
from benchmarks.processes import ARCHIVE, ISLAND, kill, titled
from benchmarks.tables import print_table

TARGETS = ("driver", "island", "archive", "node")
_CHANCES = (0.2, 0.4, 0.25, 0.15)
_EPOCHS = 150
_MIXES = ("nsga2,mopso,ma", "ga,moaco,pso")
_TOPOLOGIES = ("shared", "shared", "ring")


def strike(target: str, cluster: OwnCluster, driver: Driver, rng: Generator) -> bool:
    """Whether there was something to hit."""
    if driver.process.poll() is not None:
        return False
    if target == "driver":
        driver.kill()
    elif target == "node":
        busy = [number for number, node in cluster.nodes.items() if titled(ISLAND, node.pid)]
        if not busy:
            return False
        cluster.kill_node(busy[rng.integers(len(busy))])
        cluster.add_nodes(1)
    else:
        if not (actors := titled(ISLAND if target == "island" else ARCHIVE)):
            return False
        kill([actors[rng.integers(len(actors))]])
    return True


def broken_run(cluster: OwnCluster, number: int, faults: int, rng: Generator) -> tuple[Counter, int, bool]:
    """The faults that hit, the actors replaced, and whether the result equals the unbroken one."""
    topology = _TOPOLOGIES[number % len(_TOPOLOGIES)]
    settings = light_settings(_MIXES[number % len(_MIXES)], 20_000, topology=topology, checkpoint_seconds=1)
    options = {"instance": "line-30x45", "settings": settings, "seed": number, "epochs": _EPOCHS}
    out, hits = cluster.folder / f"run{number}", Counter[str]()
    driver = Driver(out, cluster.environment, address=cluster.address, **options)
    try:
        for epoch in np.sort(rng.integers(1, _EPOCHS - 20, faults)):
            target, delay = str(rng.choice(TARGETS, p=_CHANCES)), rng.uniform(0, 0.2)
            driver.reach(epoch)
            time.sleep(delay)
            hits[target] += strike(target, cluster, driver, rng)
            if target == "driver":
                driver.kill()
                driver = Driver(out, cluster.environment, address=cluster.address, **options)
        driver.finish()
    finally:
        driver.kill()
    run, unbroken = islands.load_run(out), solve(backend="inline", **options)
    same = run.front.equals(unbroken.front) and run.migrations.equals(unbroken.migrations)
    return hits, run.info.replacements, same and run.info.evaluations == unbroken.info.evaluations


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=50)
    parser.add_argument("--per-run", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rows: list[list[object]] = []
    left, all_same = args.faults, True
    with OwnCluster() as cluster:
        cluster.add_nodes(2)
        while left and all_same:
            rng = np.random.default_rng([args.seed, len(rows)])
            hits, replaced, all_same = broken_run(cluster, len(rows), min(left, args.per_run), rng)
            left -= hits.total()
            rows.append(
                [len(rows), *(hits[target] for target in TARGETS), replaced, "yes" if all_same else "NO"]
            )
            print(rows[-1], file=sys.stderr)
    header = ["Run", *(f"{target.title()} kills" for target in TARGETS), "Actors replaced", "Same result"]
    print_table(f"{args.faults - left} faults", header, rows, f"Three islands and {_EPOCHS} epochs a run.")
    sys.exit(not all_same)


if __name__ == "__main__":
    main()
