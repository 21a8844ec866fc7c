"""Features together on the paced line: idle rules, rebalancing, combinations, and keeping to the time."""

import json
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from pathlib import Path

import numpy as np

import islands
from benchmarks.cells import Cells
from benchmarks.combined_cases import idle_rules, numbered, open_line, to_rebalance, with_orders, with_setups
from benchmarks.options import PROJECT, add_backend, add_budget, add_names, add_reference, add_store
from benchmarks.our_runs import held_backend
from benchmarks.tables import print_table
from benchmarks.traces import median, quality, reference_instance, spread, union
from evaluation.exact.solve import solve_exact
from evaluation.readers import ReadOptions, read_instance

IDLE_SECONDS, BRIEF_SECONDS = 4.0, 2.0


class Runs:
    """Runs of `islands.solve`, one for each seed, kept in `Cells`."""

    def __init__(self, args, options):
        self.args, self.reference, self._options = args, args.reference, options
        self.cells = Cells(args.results, args.fresh)

    def of(self, name, instance, seconds, seeds=None):
        """Each run's values and its lower bound."""

        def measure(seed):
            run = islands.solve(instance, seconds=seconds, seed=seed, **self._options)
            return run.values.tolist(), run.info.lower_bound

        keys = [
            ("combinations", name, self.args.backend, seconds, seed)
            for seed in range(seeds or self.args.seeds)
        ]
        found = [self.cells.get(key, lambda key=key: measure(key[-1])) for key in keys]
        return [np.reshape(values, (-1, len(instance.objectives))) for values, _ in found], found[0][1]


def idle(runs):
    line = reference_instance(runs.reference, "line-30x45")
    models = [
        model | {"demand": 10 * model["demand"] + (at == 0)}
        for at, model in enumerate(line.to_json()["models"])
    ]
    long = line.changed(models=models, objectives=["utility_work"])
    results = {
        rule: [
            runs.of(f"{name} {rule}", each.changed(**idle_rules(each).get(rule, {})), IDLE_SECONDS)
            for name, each in (("front", line), ("long", long))
        ]
        for rule in ["none", *idle_rules(line)]
    }
    _, measure = quality(union(front for (fronts, _), _ in results.values() for front in fronts))
    figures = {
        rule: (median(map(measure, fronts)), median(values.min() for values in least), bound)
        for rule, ((fronts, _), (least, bound)) in results.items()
    }
    plain = figures["none"]
    print_table(
        "Idle rules",
        ["Rule", "Hypervolume, against none", "`utility_work` at 301 units", "Against none", "Its bound"],
        [[rule, own[0] / plain[0], own[1], own[1] / plain[1], own[2]] for rule, own in figures.items()],
        f"`line-30x45`, {IDLE_SECONDS:g} s, medians.",
    )


def _moves(fronts, stations):
    """Each run's fewest moved tasks on at most so many stations."""
    return [front[front[:, 0] <= stations, 1].min(initial=np.inf) for front in fronts]


def _range(numbers):
    return f"{median(numbers):g} ({min(numbers):g} to {max(numbers):g})"


def rebalancing(runs):
    rows, seconds = [], runs.args.seconds
    for name, known in json.loads((runs.reference / "cases/rebalancing.json").read_text()).items():
        line = reference_instance(runs.reference, name)
        fronts = runs.of(name, line, seconds)[0]
        ranked = runs.of(f"{name} ranked", line.changed(ranked=True), seconds)[0]
        for count, (best, bound) in known.items():
            fixed = line.changed(stations=numbered(int(count)), objectives=["moved_tasks"])
            alone = [values.min() for values in runs.of(f"{name} on {count}", fixed, seconds)[0]]
            by_rank = _range(_moves(ranked, int(count))) if count == min(known, key=int) else None
            rows.append(
                [f"`{name}`", count, best, bound, _range(_moves(fronts, int(count))), by_rank, _range(alone)]
            )
    header = ["Line", "Stations", "Best known", "Its bound", "On the front", "Ranked", "`--stations`"]
    print_table("Fewest moved tasks", header, rows, f"{seconds:g} s, median (least to greatest).")


def against_exact(runs):
    rows = []
    for layout in ("straight", "u", "two-sided"):
        proven = equal = no_worse = count = 0
        for tasks, change in ((25, 0.9), (30, 1.2), (35, 0.85), (40, 0.9)):
            name, line = f"{layout} {tasks}", to_rebalance(tasks, tasks, layout, change)

            def prove(line=line):
                result = solve_exact(line, 30, workers=2)
                return result.values.tolist(), result.status == "optimal"

            best, is_proven = runs.cells.get(("combinations", "exact", name), prove)
            proven += is_proven
            for front in runs.of(name, line, BRIEF_SECONDS)[0]:
                count, equal = count + 1, equal + (sorted(front.tolist()) == sorted(best))
                no_worse += all(_moves([front], stations)[0] <= moves for stations, moves in best)
        rows.append([layout, proven, count, equal, no_worse])
    header = ["Layout", "Lines proven, of 4", "Runs", "With the same front", "With none worse"]
    print_table(
        "Rebalancing against `exact`",
        header,
        rows,
        f"Generated lines of 25 to 40 tasks, {BRIEF_SECONDS:g} s.",
    )


def combined(runs):
    door = ReadOptions(takt=90, objectives=["stations", "overrun_risk"], ranked=True)
    lines = {
        "`door.csv`, ranked": read_instance(PROJECT / "examples/door.csv", door).instance,
        "`ranked-crash.json`": read_instance(runs.reference / "faults/ranked-crash.json").instance,
    }
    for name, takt, fields in (
        ("parallel", 0.6, {"parallel": True, "objectives": ["operators", "utility_work"]}),
        ("U", 1.6, {"layout": "u", "objectives": ["stations"]}),
        ("two-sided", 1.6, {"layout": "two-sided", "objectives": ["operators"]}),
        ("confidence", 2.0, {"confidence": 0.95, "objectives": ["stations"]}),
    ):
        lines[f"{name}, setups, orders"] = with_orders(with_setups(open_line(80, 1, takt, 8, 100, **fields)))
    rows = []
    for name, line in lines.items():
        (front,), _ = runs.of(name, line, BRIEF_SECONDS, seeds=1)
        least = zip(line.objectives, front.min(axis=0, initial=np.inf), strict=True)
        rows.append([name, len(front), ", ".join(f"{objective} {value:.4g}" for objective, value in least)])
    print_table("Combinations", ["Line", "Plans", "Best values"], rows, f"One seed, {BRIEF_SECONDS:g} s.")


def _timed(flags, seed):
    """Seconds from the command to the first word of a feasible plan, and the seconds of search."""
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "cli",
            "solve",
            *flags,
            f"--seconds={BRIEF_SECONDS}",
            f"--seed={seed}",
        ]
        began, first = time.monotonic(), None
        with subprocess.Popen(
            [*command, f"--out={folder}/run"],
            cwd=PROJECT,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            for line in process.stderr:
                first = first or (time.monotonic() - began if "best " in line else None)
        return first or time.monotonic() - began, islands.load_run(f"{folder}/run").info.search_seconds


def timekeeping(runs):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        flags = {
            "`tasks-4000.csv`, two-sided": [
                runs.reference / "faults/tasks-4000.csv",
                "--takt=150",
                "--layout=two-sided",
            ]
        }
        for name, takt, fields in (
            ("parallel", 0.6, {"parallel": True, "objectives": ["operators"]}),
            ("two-sided", 1.6, {"layout": "two-sided", "objectives": ["stations", "operators"]}),
            (
                "U, confidence",
                2.0,
                {"layout": "u", "confidence": 0.95, "objectives": ["stations", "smoothness"]},
            ),
        ):
            file = Path(folder, f"{len(flags)}.json")
            file.write_text(json.dumps(open_line(1000, 1, takt, 400, 400, **fields).to_json()))
            flags[f"1,000 tasks, 400 models, {name}"] = [file]
        for name, own in flags.items():
            for backend in dict.fromkeys(["auto", runs.args.backend]):
                seeds = range(runs.args.seeds if backend == "auto" else 1)
                command = [*own, f"--backend={backend}"]
                times = [
                    runs.cells.get(
                        ("combinations", "time", name, backend, seed), lambda c=command, s=seed: _timed(c, s)
                    )
                    for seed in seeds
                ]
                rows.append([name, backend, *(spread(list(each)) for each in zip(*times, strict=True))])
    note = f"`mmal solve --seconds {BRIEF_SECONDS:g}`, kernels compiled. Median (least to greatest; seeds)."
    print_table("Keeping to the time", ["Line", "Backend", "First plan (s)", "Search (s)"], rows, note)


PARTS = {each.__name__: each for each in (idle, rebalancing, against_exact, combined, timekeeping)}


def main():
    parser = ArgumentParser(description=__doc__)
    add_reference(parser)
    add_names(parser, "--parts", list(PARTS))
    add_backend(parser, "ray")
    add_budget(parser, seeds=5, seconds=10)
    add_store(parser)
    args = parser.parse_args()
    for part in args.parts:
        with held_backend(args.backend, needed=part != "timekeeping") as options:
            runs = Runs(args, options)
            PARTS[part](runs)
        print(runs.cells.origins(), end="\n\n")


if __name__ == "__main__":
    main()
