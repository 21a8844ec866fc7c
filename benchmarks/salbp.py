"""Fewest stations and shortest cycles on the public benchmark sets, with default settings.

Starting a run's actors takes longer than solving most cases. So each case is first tried briefly on one
core, two cases at a time, and only those left unsolved get their whole time on Ray with two workers. An
epoch gives the same plans on either backend, so two workers would reach the first group no later.
"""

from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import mean, median
from typing import Any, NamedTuple

import islands
from benchmarks.cells import Cells, Key
from benchmarks.options import add_budget, add_names, add_reference, add_store
from benchmarks.salbp_cases import Case, cases_of, checked_value
from benchmarks.tables import print_table
from evaluation.readers import ReadOptions, read_instance

SHARES = {
    "salbp-1": 1.0,
    "salbp-2": 1.0,
    "otto-100": 0.6,
    "otto-1000": 1.0,
    "scholl-open": 1.0,
    "setups-1": 1.0,
    "setups-2": 1.0,
}
"""Each set's share of `--seconds`."""
DEFAULT_SETS = ("salbp-1", "salbp-2", "otto-100", "otto-1000")
WORKERS = 2
BRIEF_SHARE = 0.3

Result = dict[str, Any]


class Trial(NamedTuple):
    group: str
    case: Case
    seed: int
    seconds: float

    @property
    def key(self) -> Key:
        return "salbp", self.group, self.case.name, self.seed, self.seconds

    @property
    def enough(self) -> int:
        """The value that ends the run early. Without a proven optimum the run goes on, except with setups."""
        return self.case.best_known if self.case.proven or self.group.startswith("setups") else 0


def solve(trial: Trial, backend: str = "inline") -> Result:
    case = trial.case
    goal = "stations" if case.takt else "cycle_time"
    options = ReadOptions(objectives=[goal], takt=case.takt, stations=case.stations)
    reached: list[tuple[float, float]] = []

    def watch(progress: islands.Progress) -> None:
        if progress.notice is None and progress.feasible:
            reached.append((float(progress.values.min()), progress.seconds))
            if reached[-1][0] <= trial.enough:
                raise islands.RunInterrupted

    try:
        run = islands.solve(
            read_instance(case.file, options).instance,
            seconds=trial.seconds * (BRIEF_SHARE if backend == "inline" else 1),
            seed=trial.seed,
            backend=backend,
            workers=None if backend == "inline" else WORKERS,
            on_progress=watch,
        )
    except islands.RunInterrupted as ending:
        if ending.run is None or not reached or reached[-1][0] > trial.enough:
            raise
        run = ending.run
    value, bound = checked_value(case, run.plans[0]["balance"]), run.info.lower_bound or 0
    if value != run.values[0, 0] or bound > min(value, case.best_known) + 1e-6:
        raise ValueError(
            f"{case.name}: reported {run.values[0, 0]} and bound {bound}, but the plan has {value}"
        )
    if case.proven and value < case.best_known:
        raise ValueError(f"{case.name}: {value} is below the proven optimum")
    # An epoch that was under way at the limit may end after it, and does not count.
    in_time = [(found, at) for found, at in reached if at <= trial.seconds] or reached[:1]
    value = round(in_time[-1][0])
    seconds = next(at for found, at in in_time if round(found) == value)
    return {"value": value, "bound": bound, "seconds": seconds, "backend": backend}


def measure(trials: list[Trial], cells: Cells, all_on_ray: bool) -> None:
    brief = [trial for trial in trials if trial.key not in cells and trial.enough and not all_on_ray]
    if brief:
        solve(brief[0])  # Compiles once, not in both processes.
        pool = ProcessPoolExecutor(WORKERS, get_context("spawn"))
        try:
            for trial, result in zip(brief, pool.map(solve, brief), strict=True):
                if result["value"] <= trial.enough:
                    cells[trial.key] = result
        finally:
            pool.shutdown(cancel_futures=True)
    if left := [trial for trial in trials if trial.key not in cells]:
        from islands.actors.session import ray_session

        with ray_session(workers=WORKERS):
            for trial in left:
                cells[trial.key] = solve(trial, "ray")


def summary(trials: list[Trial], cells: Cells) -> list[object]:
    results = [(trial.case, cells[trial.key]) for trial in trials]
    seconds = [result["seconds"] for _, result in results]
    return [
        trials[0].group,
        "proven" if trials[0].case.proven else "best known",
        f"{trials[0].seconds:g}",
        len(results),
        sum(result["value"] <= case.best_known for case, result in results),
        sum(result["value"] < case.best_known for case, result in results),
        f"{mean(100 * (result['value'] / case.best_known - 1) for case, result in results):.4f}",
        sum(result["value"] <= result["bound"] + 1e-6 for _, result in results),
        median(seconds),
        max(seconds),
        sum(result["backend"] == "ray" for _, result in results),
    ]


def report(trials: list[Trial], cells: Cells) -> None:
    groups: dict[tuple[str, bool], list[Trial]] = {}
    for trial in trials:
        groups.setdefault((trial.group, trial.case.proven), []).append(trial)
    header = [
        "Set",
        "Published value",
        "Limit (s)",
        "Runs",
        "Reached",
        "Beaten",
        "Mean gap (%)",
        "At own bound",
    ]
    print_table(
        "Fewest stations and shortest cycles",
        [*header, "Median time (s)", "Longest (s)", "Runs on Ray"],
        [summary(group, cells) for group in groups.values()],
        "A run ends early on reaching a proven optimum (with setups, the published value). Times are search"
        " time to the final value. Runs not on Ray reached it on one core; the others had two workers."
        f" Every plan was checked by independent code. {cells.origins()}",
    )
    rows = [
        [
            trial.group,
            trial.case.name,
            trial.seed,
            trial.case.best_known,
            value,
            round(cells[trial.key]["bound"]),
        ]
        for trial in trials
        if (value := cells[trial.key]["value"]) != trial.case.best_known
    ]
    if rows:
        header = ["Set", "Case", "Seed", "Published", "Found", "Lower bound"]
        print_table("Results that differ from the published value", header, rows)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser)
    add_budget(parser, seeds=1, seconds=5)
    add_names(parser, "--sets", list(SHARES), DEFAULT_SETS)
    add_store(parser)
    parser.add_argument(
        "--match", default="", help="only cases with this text in their name, such as KILBRID"
    )
    parser.add_argument("--all-on-ray", action="store_true", help="skip the brief try on one core")
    args = parser.parse_args()
    trials = [
        Trial(group, case, seed, args.seconds * SHARES[group])
        for group in args.sets
        for case in cases_of(group, args.reference / "benchmarks")
        for seed in range(args.seeds)
        if args.match.lower() in case.name.lower()
    ]
    if not trials:
        parser.error(f"no case has {args.match!r} in its name")
    cells = Cells(args.results, args.fresh)
    measure(trials, cells, args.all_on_ray)
    report(trials, cells)


if __name__ == "__main__":
    main()
