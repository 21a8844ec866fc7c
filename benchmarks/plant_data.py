"""Options, people, measures and tools: the public worker set and the reference days, by default settings."""

import csv
import resource
from argparse import ArgumentParser
from functools import partial
from itertools import groupby
from statistics import mean, median

import numpy as np

import islands
from benchmarks.cells import Cells
from benchmarks.options import add_names, add_reference, add_store
from benchmarks.tables import print_table
from benchmarks.traces import reference_instance
from evaluation.kinds import line_for, parse_instance
from evaluation.readers import read_instance

LINES = ("people-30", "people-150", "options-small", "options-1000x400", "all-small", "all-300x150")
WORKER_SECONDS, DAY_SECONDS, MERGED_VARIANTS = 10.0, 20.0, 500


def spread(values, form=",.0f"):
    return f"{median(values):{form}} ({min(values):{form}} to {max(values):{form}})"


def checked_cycle(file, plan):
    """The plan's cycle time, from the file itself and by code that shares nothing with the solver."""
    (count,), *rows = (line.split() for line in file.read_text().splitlines() if line.strip())
    times, arcs = rows[: int(count)], [arc for arc in rows[int(count) :] if arc[0] != "-1"]
    station = {task: at for at, tasks in enumerate(plan["balance"]) for task in tasks}
    staffed = [(tasks, name) for tasks, name in zip(plan["balance"], plan["workers"], strict=True) if tasks]
    assert len(station) == len(times) and all(station[one] <= station[other] for one, other in arcs)
    assert len({name for _, name in staffed}) == len(staffed)
    return max(
        sum(float(times[int(task) - 1][int(name[1:]) - 1]) for task in tasks) for tasks, name in staffed
    )


def solve_workers(file, best, seed):
    """It ends early on reaching the best known value."""
    reached = []

    def watch(progress):
        if progress.notice is None and progress.feasible and progress.values.min() <= best:
            reached.append(progress.seconds)
            raise islands.RunInterrupted

    try:
        run = islands.solve(
            read_instance(file).instance, seconds=WORKER_SECONDS, seed=seed, on_progress=watch
        )
    except islands.RunInterrupted as ending:
        if not reached:
            raise
        run = ending.run
    value = checked_cycle(file, run.plans[0])
    assert value == run.values[0, 0] and run.info.lower_bound <= min(value, best) + 1e-6
    return {"value": value, "bound": run.info.lower_bound, "seconds": run.info.search_seconds}


def workers(args, cells):
    folder = args.reference / "benchmarks/workers"
    cases = list(csv.DictReader((folder / "values.csv").read_text().splitlines()))
    for seed in range(args.seeds):
        for case in cases:
            file, best = folder / case["file"], float(case["upper"])
            found = cells.get(("workers", file.stem, seed), partial(solve_workers, file, best, seed))
            case.setdefault("runs", []).append(found)

    def row(name, own):
        best = np.array([float(case["upper"]) for case in own])
        value, bound, seconds = (
            np.array([median(run[key] for run in case["runs"]) for case in own])
            for key in ("value", "bound", "seconds")
        )
        beam = np.array([float(case["beam_mean"]) for case in own])
        gaps = (f"{100 * mean(each / best - 1):.2f}" for each in (value, beam))
        return [
            name,
            len(own),
            int((value <= best).sum()),
            *gaps,
            f"{mean(bound / best):.2f}",
            f"{mean(seconds):.1f}",
        ]

    families = groupby(cases, lambda case: case["file"].rpartition("-")[0])
    rows = [row(name, list(own)) for name, own in families]
    rows += [row("Not tuned on", [case for case in cases if _is_fresh(case["file"])]), row("All", cases)]
    print_table(
        "Worker assignment",
        ["Family", "Files", "At the best known", "Gap (%)", "Their beam (%)", "Bound ÷ best", "Seconds"],
        rows,
    )


def _is_fresh(name):
    """The large files that had no part in choosing the beam's prices."""
    return name.startswith(("tonge", "wee-mag")) and name.endswith("7.txt")


def first_fronts(args, cells):
    def measure(name, seed):
        times = []

        def watch(progress):
            if progress.notice is None and progress.feasible:
                times.append(progress.seconds)

        islands.solve(reference_instance(args.reference, name), seconds=2, seed=seed, on_progress=watch)
        return min(times, default=np.inf)

    rows = []
    for name in LINES:
        times = [
            cells.get(("first-front", name, seed), partial(measure, name, seed)) for seed in range(args.seeds)
        ]
        rows.append([f"`{name}`", spread(times, ".2f")])
    print_table("First fronts", ["Instance", "A feasible front after (s)"], rows)


def written_out(instance):
    """The day with a time for each variant. The rarest variants become the nearest of their colour."""
    line, data = line_for(instance), instance.to_json()
    kept = np.sort(np.argsort(-line.demand, kind="stable")[:MERGED_VARIANTS])
    colours = np.array([model.colour for model in instance.models])
    distance = np.array([np.abs(line.times[kept] - times).sum(axis=1) for times in line.times])
    distance += 1e9 * (colours[:, None] != colours[kept]) - (np.arange(line.models)[:, None] == kept)
    demand = np.bincount(distance.argmin(axis=1), line.demand, len(kept)).astype(int).tolist()
    data["models"] = [data["models"][at] | {"demand": units} for at, units in zip(kept, demand, strict=True)]
    data["tasks"] = [
        {"name": task["name"], "after": task["after"], "times": times}
        for task, times in zip(data["tasks"], line.times[kept].T.tolist(), strict=True)
    ]
    return parse_instance(data | {"orders": []})


def least_overload(instance, seed, seconds):
    """The value, and its plan."""
    run = islands.solve(instance, seconds=seconds, seed=seed)
    overload = run.values[:, instance.objectives.index("overload")]
    return float(overload.min()), run.plans[overload.argmin()]


def sequenced(day, balance, seed):
    """The least overload of the day on a given balance, in half the time."""
    line = line_for(day)
    loads = line.detail({"balance": balance, "orders": line.day.order_names}).load.tolist()
    return least_overload(day.changed(tasks=[], station_times=loads), seed, DAY_SECONDS / 2)[0]


def options(args, cells):
    day = reference_instance(args.reference, "options-1000x400")

    def together(seed):
        overload = least_overload(day, seed, DAY_SECONDS)[0]
        return [overload, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]

    def merged(seed):
        overload, plan = least_overload(written_out(day), seed, DAY_SECONDS)
        return [overload, sequenced(day, plan["balance"], seed)]

    def mean_first(seed):
        run = islands.solve(day.changed(objectives=["cycle_time"]), seconds=DAY_SECONDS / 2, seed=seed)
        return [sequenced(day, run.plans[0]["balance"], seed)]

    own, written, even = (
        np.array(
            [cells.get(("options", way.__name__, seed), partial(way, seed)) for seed in range(args.seeds)]
        ).T
        for way in (together, merged, mean_first)
    )
    rows = {
        "Balanced and sequenced together": own[0],
        "Balanced for the mean, then sequenced": even[0],
        f"Merged to {MERGED_VARIANTS} variants, on that day": written[0],
        "That balance, sequenced for the true day": written[1],
    }
    note = f"All islands together took at most {own[1].max():,.0f} MB."
    print_table(
        "Options on tasks", ["Way", "Least `overload`"], [[way, spread(rows[way])] for way in rows], note
    )


PARTS = {"options": options, "first-fronts": first_fronts, "workers": workers}


def main():
    parser = ArgumentParser(description=__doc__)
    add_reference(parser)
    add_store(parser)
    add_names(parser, "--parts", list(PARTS))
    parser.add_argument("--seeds", type=int, default=5, help="default: %(default)s")
    args = parser.parse_args()
    cells = Cells(args.results, args.fresh)
    for part in args.parts:
        PARTS[part](args, cells)
    print(cells.origins())


if __name__ == "__main__":
    main()
