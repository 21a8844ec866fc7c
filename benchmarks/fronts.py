"""Front quality against time at the default settings, with two workers.

The tables cover every run that is kept, so a few long runs and more short ones can be made in turn.
"""

from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path

from benchmarks.cells import Cells
from benchmarks.options import add_backend, add_budget, add_names, add_reference, add_store
from benchmarks.our_runs import MARKS, default_runs, measure_defaults
from benchmarks.tables import print_table
from benchmarks.traces import (
    EXAMPLES,
    LARGE,
    Trace,
    median,
    quality,
    reference_front,
    reference_instance,
    spread,
    union,
)
from benchmarks.versus import Row, best_values, print_versus
from evaluation.arrays import Floats


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser, optional=True)
    add_names(parser, "--instances", [*EXAMPLES, *LARGE], EXAMPLES)
    add_backend(parser)
    add_budget(parser, seeds=5, seconds=60)
    add_store(parser)
    parser.add_argument(
        "--peer-seconds", type=float, default=60.0, help="which kept runs of benchmarks.peers to compare with"
    )
    args = parser.parse_args()

    measure_defaults(Cells(args.results, args.fresh), args)
    kept = Cells(args.results)
    runs = {name: default_runs(kept, name, args.backend) for name in args.instances}
    longest = max(run.seconds for some in runs.values() for run in some)
    marks = sorted({mark for mark in MARKS if mark <= longest} | {longest})
    at_marks = [f"{mark:g} s" for mark in marks]
    print_table(
        "Quality by seconds of search",
        ["Instance", "Against", "Measure", *at_marks],
        [row for name in runs for row in _ratio_rows(args.reference, name, runs[name], marks)],
        "Median (least to greatest; seeds). The union includes the runs that are measured against it.",
    )
    print_table(
        "Best value of each objective",
        ["Instance", "Objective", *at_marks, "Union of our runs", "Best known front"],
        [row for name in runs for row in _best_rows(args.reference, name, runs[name], marks)],
        "Medians over seeds.",
    )
    print_table(
        "Start-up and work",
        ["Instance", "Start-up (s)", "First front (s)", "Evaluations/s", "Plans"],
        [_work_row(name, runs[name]) for name in runs],
        "Medians over seeds. Runs on Ray share one Ray session. The first front is in seconds of search.",
    )
    print_versus(kept, args, args.peer_seconds)
    print(kept.origins())


def _fronts_at(runs: list[Trace], mark: float) -> list[Floats]:
    return [run.front_at(mark) for run in runs if run.seconds >= mark]


def _ratio_rows(reference: Path, name: str, runs: list[Trace], marks: list[float]) -> Iterator[Row]:
    own = f"union of our runs ({len(runs)}, {sum(run.seconds for run in runs):g} s in all)"
    known = reference_front(reference, name)
    title, front = (own, union(run.final for run in runs)) if known is None else ("best known front", known)
    if not len(front):
        yield [f"`{name}`", title, None, *["no feasible plan"] * len(marks)]
        return
    what, measure = quality(front)
    yield [f"`{name}`", title, what, *(spread([*map(measure, _fronts_at(runs, mark))]) for mark in marks)]


def _best_rows(reference: Path, name: str, runs: list[Trace], marks: list[float]) -> Iterator[Row]:
    objectives, known = reference_instance(reference, name).objectives, reference_front(reference, name)
    groups = [_fronts_at(runs, mark) for mark in marks]
    groups += [[union(run.final for run in runs)], [] if known is None else [known]]
    columns = [best_values(fronts) or [None] * len(objectives) for fronts in groups]
    for objective, *values in zip(objectives, *columns, strict=True):
        yield [f"`{name}`", f"`{objective}`", *values]


def _work_row(name: str, runs: list[Trace]) -> Row:
    return [
        f"`{name}`",
        median(run.startup for run in runs),
        median(run.fronts[1][0] for run in runs if len(run.final)),
        median(run.evaluations / run.seconds for run in runs),
        f"{median(len(run.final) for run in runs):g}",
    ]


if __name__ == "__main__":
    main()
