"""A plant's day: overload against a special-purpose annealer, exact ends, the other ends, and a whole week.

The annealer is `baselines/overload.py` in the reference folder, and needs a C compiler.
"""

import runpy
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from time import perf_counter

import islands
from benchmarks.cells import Cells
from benchmarks.options import add_backend, add_budget, add_names, add_reference, add_store
from benchmarks.our_runs import held_backend, traced_run
from benchmarks.processes import PeakMemory
from benchmarks.tables import print_table
from benchmarks.traces import CORES, Trace, median, reference_instance, reference_path
from benchmarks.versus import Row
from evaluation.kinds import line_for
from evaluation.line import Instance
from evaluation.paced.generator import generate

DAYS = ("day-300", "day-1000", "day-3000")
GENERATED = {"day-3000": (3000, 1, 60, 200, 301, "day"), "week-20000": (20_000, 1, 60, 200, 302, "day")}
"""No setting was tuned on these seeds."""
OBJECTIVES = ("overload", "utility_work")
OUR_SHARES, ANNEALER_SHARES = (0.1, 0.25, 1.0), (0.1, 1.0)
"""Of a run's core-seconds."""


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser, optional=True)
    add_names(parser, "--parts", list(PARTS))
    add_names(parser, "--days", DAYS)
    add_names(parser, "--fronts", ["plant-120x400", "example-day-1000x60", "orders-600"])
    add_budget(parser, seeds=5, seconds=10)
    add_backend(parser, "ray")
    add_store(parser)
    args = parser.parse_args()
    cells = Cells(args.results, args.fresh)
    for part in args.parts:
        PARTS[part](cells, args)
    print(cells.origins())


def _instance(args: Namespace, name: str, *objectives: str) -> Instance:
    instance = generate(*GENERATED[name]) if name in GENERATED else reference_instance(args.reference, name)
    return instance.changed(objectives=list(objectives)) if objectives else instance


def _runs(cells: Cells, args: Namespace, cases: list[tuple[str, ...]]) -> dict[tuple[str, ...], list[Trace]]:
    """A case is an instance's name, and any objectives that replace its own."""
    keys = {
        (case, seed): ("plant", args.backend, args.seconds, "+".join(case), seed)
        for case, seed in product(cases, range(args.seeds))
    }
    times = [share * args.seconds for share in OUR_SHARES]
    with held_backend(args.backend, bool(cells.missing(keys.values()))) as options:
        for (case, seed), key in keys.items():
            if key not in cells:
                cells[key] = traced_run(_instance(args, *case), times, seed=seed, **options).to_json()
    return {case: [Trace.from_json(cells[keys[case, seed]]) for seed in range(args.seeds)] for case in cases}


def _annealed(cells: Cells, args: Namespace, name: str, seconds: float) -> list[dict[str, float]]:
    """For each seed, the annealer's plan scored by our definitions. It has one core, so two run at once."""
    instance, seeds = _instance(args, name), range(args.seeds)
    baseline = runpy.run_path(str(reference_path(args.reference, "baselines/overload.py")))["baseline"]
    data = instance.to_json()
    data["launch_interval"] = round(data["launch_interval"])
    data["stations"] = [{"length": round(station["length"])} for station in data["stations"]]
    data["station_times"] = [[round(time) for time in row] for row in data["station_times"]]
    due = cells.missing(("annealer", name, seconds, seed) for seed in seeds)
    with ThreadPoolExecutor(CORES) as pool:
        found = pool.map(lambda key: baseline(data, seconds, key[-1]), due)
        for key, (overload, plan) in zip(due, found, strict=True):
            values = line_for(instance).assess(plan).objectives
            if values["overload"] != overload:
                raise SystemExit(
                    f"{name}: the annealer reports {overload}, and we score {values['overload']}"
                )
            cells[key] = {objective: values[objective] for objective in OBJECTIVES}
    return [cells["annealer", name, seconds, seed] for seed in seeds]


def _least(runs: list[Trace], seconds: float, column: int = 0) -> float:
    return median(run.front_at(seconds)[:, column].min(initial=float("inf")) for run in runs)


def against_annealer(cells: Cells, args: Namespace) -> None:
    whole, rows = CORES * args.seconds, []
    for name in args.days:
        theirs = [_annealed(cells, args, name, share * whole) for share in ANNEALER_SHARES]
        for (_, objective), runs in _runs(cells, args, [(name, each) for each in OBJECTIVES]).items():
            brief, long = (median(values[objective] for values in seeds) for seeds in theirs)
            ours = [_least(runs, share * args.seconds) for share in OUR_SHARES]
            ratios = [ours[0] / brief, ours[1] / long, ours[2] / long]
            rows.append([f"`{name}`", f"`{objective}`", brief, long, *ours, *ratios])
    short, quarter, _ = (f"{share * whole:g}" for share in OUR_SHARES)
    header = [f"Annealer, {short}", f"Annealer, {whole:g}", *(f"Ours, {s * whole:g}" for s in OUR_SHARES)]
    header += [f"{short} ÷ {short}", f"{quarter} ÷ {whole:g}", f"{whole:g} ÷ {whole:g}"]
    note = f"Medians of {args.seeds} seeds, by core-seconds. The last columns are ours over the annealer's."
    print_table("Against the annealer", ["Instance", "Objective", *header], rows, note)


def exact_ends(cells: Cells, args: Namespace) -> None:
    def measure(name: str, objective: str) -> list[object]:
        instance = _instance(args, name, objective)
        run = islands.solve(instance, seconds=args.seconds, backend="inline")
        return [float(run.values.min()), run.info.stopped_by, run.info.search_seconds]

    cases = [
        ("level-1000", "rate_variation"),
        ("plant-120x400", "rate_variation"),
        ("line-30x45", "changeover"),
    ]
    rows = [[*case, *cells.get(("exact-end", *case), partial(measure, *case))] for case in cases]
    print_table(
        "Objectives solved exactly", ["Instance", "Objective", "Value", "Stopped at", "Search (s)"], rows
    )


def other_ends(cells: Cells, args: Namespace) -> None:
    def rows(name: str) -> Iterator[Row]:
        objectives = _instance(args, name).objectives
        runs = _runs(cells, args, [(name,), *((name, objective) for objective in objectives)])
        for column, objective in enumerate(objectives):
            end, alone = (
                _least(runs[name,], args.seconds, column),
                _least(runs[name, objective], args.seconds),
            )
            difference = f"{end / alone - 1:+.1%}" if alone else f"{end:+g}"
            yield [f"`{name}`", f"`{objective}`", f"{end:,.1f}", f"{alone:,.1f}", difference]

    header = ["Instance", "Objective", "The front's end", "Alone", "Difference"]
    note = f"Medians of {args.seeds} seeds, {args.seconds:g} s each."
    print_table("Ends of a front", header, [row for name in args.fronts for row in rows(name)], note)


def week(cells: Cells, args: Namespace) -> None:
    def measure(objectives: tuple[str, ...]) -> list[float]:
        instance, peak, began = _instance(args, "week-20000", *objectives), PeakMemory(), perf_counter()
        info = islands.solve(
            instance, seconds=seconds, backend="ray", workers=CORES, on_progress=peak.look
        ).info
        return [info.search_seconds, perf_counter() - began, info.epochs, peak.megabytes]

    seconds, rows = 3 * args.seconds, []
    for objectives in (("overload",), ("utility_work", "rate_variation")):
        key = ("week", seconds, "+".join(objectives))
        rows.append([", ".join(objectives), *cells.get(key, partial(measure, objectives))])
    header = ["Objectives", "Search (s)", "With start-up (s)", "Epochs", "Largest island (MB)"]
    print_table(f"20,000 units, asked for {seconds:g} s on Ray", header, rows)


PARTS = {"annealer": against_annealer, "exact": exact_ends, "ends": other_ends, "week": week}

if __name__ == "__main__":
    main()
