"""Fewest stations on U-lines, and fewest stations and operators on two-sided lines, with default settings.

Each case runs on one core, and ends on reaching the listed value, unless --whole-time is given.
"""

from argparse import ArgumentParser
from statistics import median
from typing import Any

import islands
from benchmarks.cells import Cells
from benchmarks.layout_cases import Case, cases_of, checked_counts
from benchmarks.options import add_budget, add_names, add_reference, add_store
from benchmarks.tables import print_table
from evaluation.readers import ReadOptions, read_instance
from operators.space import space_for

COUNTS = ("stations", "operators")


def solve(case: Case, seed: int, seconds: float, whole_time: bool) -> dict[str, Any]:
    """The counts of the plan with the fewest stations, the time it took, and the run's lower bounds."""
    options = ReadOptions(layout="u", takt=case.takt) if case.layout == "u" else ReadOptions()
    instance = read_instance(case.file, options).instance
    reached: list[tuple[tuple[int, ...], float]] = []

    def watch(progress: islands.Progress) -> None:
        if progress.notice is None and progress.feasible:
            best = min(tuple(map(round, row)) for row in progress.values.tolist())
            reached.append((best, progress.seconds))
            if not whole_time and all(own <= listed for own, listed in zip(best, case.listed, strict=True)):
                raise islands.RunInterrupted

    try:
        run = islands.solve(
            instance, seconds=seconds, seed=seed, backend="inline", workers=1, on_progress=watch
        )
    except islands.RunInterrupted as ending:
        if ending.run is None:
            raise
        run = ending.run
    for plan, values in zip(run.plans, run.values.tolist(), strict=True):
        if checked_counts(case, plan["balance"]) != tuple(values):
            raise ValueError(f"{case.name}: reported {values}, but the plan has other counts")
    bounds = [
        round(run.info.lower_bound or space_for(instance.changed(objectives=[name])).lower_bound)
        for name in instance.objectives
    ]
    if any(
        bound > min(best, listed)
        for bound, best, listed in zip(bounds, run.values.min(axis=0), case.listed, strict=True)
    ):
        raise ValueError(f"{case.name}: the bounds {bounds} are too high")
    # An epoch that was under way at the limit may end after it, and does not count.
    found = ([counts for counts, at in reached if at <= seconds] or [reached[0][0]])[-1]
    return {
        "found": found,
        "bounds": bounds,
        "seconds": next(at for counts, at in reached if counts == found),
    }


def report(results: list[tuple[Case, dict[str, Any]]], note: str) -> None:
    rows = []
    for layout in dict.fromkeys(case.layout for case, _ in results):
        own = [(case, result) for case, result in results if case.layout == layout]
        seconds = [result["seconds"] for _, result in own]
        for at, count in enumerate(COUNTS[: len(own[0][0].listed)]):
            gaps = [result["found"][at] - case.listed[at] for case, result in own]
            proven = sum(result["found"][at] <= result["bounds"][at] for _, result in own)
            reached, beaten = sum(gap <= 0 for gap in gaps), sum(gap < 0 for gap in gaps)
            rows.append([layout, count, len(own), reached, beaten, proven, median(seconds), max(seconds)])
    header = [
        "Layout",
        "Count",
        "Runs",
        "Reached",
        "Beaten",
        "At own bound",
        "Median time (s)",
        "Longest (s)",
    ]
    print_table(
        "U-lines and two-sided lines", header, rows, f"Every plan was checked by independent code. {note}"
    )
    if differing := [
        [
            case.layout,
            case.name,
            *(", ".join(map(str, each)) for each in (case.listed, result["found"], result["bounds"])),
        ]
        for case, result in results
        if tuple(result["found"]) != case.listed
    ]:
        print_table(
            "Results that differ from the listed value",
            ["Layout", "Case", "Listed", "Found", "Bound"],
            differing,
        )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser)
    add_budget(parser, seeds=1, seconds=5)
    add_names(parser, "--sets", ["u", "two-sided"])
    add_store(parser)
    parser.add_argument("--match", default="", help="only cases with this text in their name, such as P205")
    parser.add_argument(
        "--whole-time", action="store_true", help="go on past a listed value that is not proven"
    )
    args = parser.parse_args()
    cells, results = Cells(args.results, args.fresh), []
    for layout in args.sets:
        for case in cases_of(layout, args.reference / "benchmarks"):
            for seed in range(args.seeds if args.match.lower() in case.name.lower() else 0):
                whole_time = args.whole_time and case.listed != case.bounds
                key = ("layouts", layout, case.name, seed, args.seconds, "whole" if whole_time else "listed")
                if key not in cells:
                    cells[key] = solve(case, seed, args.seconds, whole_time)
                results.append((case, cells[key]))
    if not results:
        parser.error(f"no case has {args.match!r} in its name")
    report(results, cells.origins())


if __name__ == "__main__":
    main()
