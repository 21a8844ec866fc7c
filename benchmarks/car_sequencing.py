"""Renault's plant days against a special-purpose annealer, and CSPLib's files against their listed values.

The annealer, and the scorer that checks our plans, are `baselines/renault.py` in the reference folder.
It needs a C compiler. A CSPLib run ends on reaching the listed value.
"""

import csv
import runpy
from argparse import ArgumentParser, Namespace
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import islands
from benchmarks.cells import Cells
from benchmarks.options import add_budget, add_names, add_reference, add_store
from benchmarks.tables import print_table
from benchmarks.traces import CORES, median
from evaluation.readers import read_instance

SMALL_CARS = 100
"""Larger CSPLib files get six times the seconds."""


def _listed(args: Namespace, folder: str, column: str) -> list[dict[str, str]]:
    text = (args.reference / "benchmarks" / folder / "values.csv").read_text(encoding="utf-8")
    return [row for row in csv.DictReader(text.splitlines()) if args.match in row[column]]


def _our_day(peer: dict[str, Any], folder: Path, seconds: float, seed: int) -> list[int]:
    """The ranked values of our plan, by the peer's scorer."""
    instance, day = read_instance(folder).instance, peer["read"](folder)
    run = islands.solve(instance, seconds=seconds, seed=seed, workers=CORES)
    cars = dict(zip((order.name for order in instance.orders), day["orders"], strict=True))
    values = peer["ranked"](day, [cars[name] for name in run.launch_list()["order"].to_pylist()])
    if values != run.values[0].tolist():
        raise SystemExit(f"{folder}: we report {run.values[0]}, and the plan scores {values}")
    return values


def renault(cells: Cells, args: Namespace, part: str) -> None:
    peer = runpy.run_path(str(args.reference / "baselines/renault.py"))
    days = [row["day"] for row in _listed(args, "renault", "day") if row["set"] == part]
    cases = [(day, seed) for day in days for seed in range(args.seeds)]
    folder = args.reference / "benchmarks/renault" / part
    core_seconds = args.annealer_seconds or CORES * args.seconds

    def anneal(key: tuple) -> None:
        day = peer["read"](folder / key[2])
        cells[key] = peer["ranked"](day, peer["baseline"](day, core_seconds, key[-1] + 1))

    keys = [("renault-annealer", part, day, core_seconds, seed) for day, seed in cases]
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(anneal, cells.missing(keys)))
    rows, tally = [], Counter[str]()
    for (day, seed), key in zip(cases, keys, strict=True):
        measure = partial(_our_day, peer, folder / day, args.seconds, seed)
        ours, theirs = cells.get(("renault", part, day, args.seconds, seed), measure), cells[key]
        verdict = "better" if ours < theirs else "worse" if ours > theirs else "equal"
        tally.update([verdict, *["worse on the first rank"] * (ours[0] > theirs[0])])
        rows.append([f"`{day}`", *(", ".join(map(str, values)) for values in (ours, theirs)), verdict])
    verdicts = ("better", "equal", "worse", "worse on the first rank")
    note = "Ours is " + ", ".join(f"{verdict} in {tally[verdict]}" for verdict in verdicts) + "."
    title = f"Renault's set {part}, {args.seconds:g} s on {CORES} cores against {core_seconds:g} s on one"
    print_table(title, ["Day", "Ours", "Annealer", "Ours is"], rows, note)


def crowded_windows(file: Path, sequence: list[str]) -> int:
    """A CSPLib sequence's value, by code that shares nothing with the product."""
    lines = [line.split() for line in file.read_text(encoding="utf-8").splitlines()]
    _, most, window, *classes = [list(map(int, line)) for line in lines if line and line[0][0] != "%"]
    if Counter(sequence) != Counter({f"C{index}": count for index, count, *_ in classes}):
        raise SystemExit(f"{file}: the sequence does not hold each car once")
    options = {f"C{index}": own for index, _, *own in classes}
    return sum(
        sum(options[car][option] for car in sequence[start : start + size]) > limit
        for option, (limit, size) in enumerate(zip(most, window, strict=True))
        for start in range(len(sequence) - size + 1)
    )


def _our_file(file: Path, listed: int, seconds: float, seed: int) -> list[float]:
    """The least value within the time, and when it was reached."""
    reached: list[tuple[float, float]] = []

    def watch(progress: islands.Progress) -> None:
        if progress.notice is None and progress.feasible and progress.seconds <= seconds:
            reached.append((float(progress.values.min()), progress.seconds))
            if reached[-1][0] <= listed:
                raise islands.RunInterrupted

    instance = read_instance(file).instance
    try:
        run = islands.solve(instance, seconds=seconds, seed=seed, workers=CORES, on_progress=watch)
    except islands.RunInterrupted as ending:
        if ending.run is None:
            raise
        run = ending.run
    if (value := crowded_windows(file, run.plans[0]["sequence"])) != run.values.min():
        raise SystemExit(f"{file}: we report {run.values.min()}, and the plan scores {value}")
    return list(min(reached))


def csplib(cells: Cells, args: Namespace) -> None:
    results: dict[int, list[tuple[str, int, float, float]]] = {}
    for row in _listed(args, "csplib", "file"):
        cars, listed = int(row["cars"]), int(row["crowded_windows"])
        file, seconds = args.reference / "benchmarks/csplib" / row["file"], args.seconds
        seconds *= 6 if cars > SMALL_CARS else 1
        for seed in range(args.seeds):
            key = ("csplib", row["file"], seconds, seed)
            value, at = cells.get(key, partial(_our_file, file, listed, seconds, seed))
            results.setdefault(cars, []).append((row["instance"], listed, value, at))
    rows = []
    for cars, runs in results.items():
        times = [at for _, listed, value, at in runs if value <= listed]
        missed = [f"{name}: {value:g} for {listed}" for name, listed, value, _ in runs if value > listed]
        rows.append([cars, len(runs), len(times), median(times), max(times, default=None), "; ".join(missed)])
    header = ["Cars", "Runs", "Reached", "Median time (s)", "Longest (s)", "Missed"]
    print_table("CSPLib", header, rows, "Every plan was checked by independent code.")


PARTS = {"A": partial(renault, part="A"), "B": partial(renault, part="B"), "csplib": csplib}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser)
    add_names(parser, "--sets", list(PARTS))
    add_budget(parser, seeds=1, seconds=10)
    add_store(parser)
    parser.add_argument("--annealer-seconds", type=float, help="default: our core-seconds")
    parser.add_argument("--match", default="", help="only days and files with this text in their name")
    args = parser.parse_args()
    cells = Cells(args.results, args.fresh)
    for name in args.sets:
        PARTS[name](cells, args)
    print(cells.origins())


if __name__ == "__main__":
    main()
