"""The simulator's speed against the tests' SimPy model, its memory, and how often its intervals hold."""

import time
import tracemalloc
from argparse import ArgumentParser
from math import exp
from statistics import median

from benchmarks.tables import hardware, print_table
from evaluation.paced import PacedInstance
from evaluation.simulation.line import simulated_line
from evaluation.simulation.replication import Draw, replicate
from islands import simulate
from tests.simpy_line import simpy_line
from tests.simulated_lines import mixed, serial

FLOWS = ("utility", "stop", "unpaced")
DEMAND = (300, 200, 150, 100, 100, 50, 50, 50)


def speeds(data, flow, simpy_units):
    """Units a second, and the rate found, for each. Ours is a whole call, whose warm-up is not counted."""
    model = simpy_line(data, flow, seed=0)
    model.run(200)
    began = time.process_time()
    rate, _ = model.run(simpy_units)
    theirs, began = simpy_units / (time.process_time() - began), time.process_time()
    plan = simulate(PacedInstance.model_validate(data), flow=flow, backend="inline").plan
    seconds = time.process_time() - began
    return theirs, plan.units / seconds, seconds, rate * 3600, plan.per_hour


def speed_table(stations, tasks, rounds, simpy_units):
    data, rows = mixed(0, stations, DEMAND, tasks, extras=False), []
    for flow in FLOWS:
        simulate(serial([60, 60], cv=0.1), flow=flow)
        theirs, ours, *rest = map(
            median, zip(*(speeds(data, flow, simpy_units) for _ in range(rounds)), strict=True)
        )
        rows.append([flow, theirs, ours, ours / theirs, *rest])
    print_table(
        f"{stations} stations, {stations * tasks} tasks and {sum(DEMAND):,} units a day, on one core",
        ["Flow", "SimPy, units/s", "Ours", "Ratio", "Our seconds", "SimPy, units an hour", "Ours"],
        rows,
        f"Medians of {rounds} interleaved rounds on {hardware()}.",
    )


def memory_table(stations, tasks, days):
    data, rows = mixed(0, stations, DEMAND, tasks, extras=False), []
    for flow in FLOWS:
        line, peaks = simulated_line(PacedInstance.model_validate(data), data["current"], flow), []
        replicate(line, Draw((0,), 0, 100), None)
        for count in days:
            tracemalloc.start()
            replicate(line, Draw((0,), 0, count * line.units), 28_800.0)
            peaks.append(tracemalloc.get_traced_memory()[1] / 2**20)
            tracemalloc.stop()
        rows.append([flow, *peaks])
    print_table("Peak MB of one replication", ["Flow", *(f"{count:,} days" for count in days)], rows)


def coverage_table(seeds):
    late, failing = exp(-60 / 40), [{"mtbf": 3000, "mttr": 120}, {"mtbf": 72_000, "mttr": 3600}]
    cases = {
        "`unpaced`: two exponential stations, 4 places": (serial([60, 60], 1), "unpaced", 4, 6 / 7 / 60),
        "`unpaced`: the same, 100 places": (serial([60, 60], 1), "unpaced", 100, 102 / 103 / 60),
        "`unpaced`: three exponential stations": (serial([60] * 3, 1), "unpaced", 0, 22 / 39 / 60),
        "`stop`: two exponential stations": (
            serial([40, 40], 1),
            "stop",
            0,
            1 / (60 + 80 * late - 20 * late**2),
        ),
        "`utility`: short and rare long failures": (
            serial([60, 60], 0, failing),
            "utility",
            0,
            1 / 60 / 1.09,
        ),
    }
    rows = []
    for name, (line, flow, buffer, truth) in cases.items():
        plans = [simulate(line, flow=flow, buffer=buffer, seed=seed).plan for seed in range(seeds)]
        held = sum(plan.rate_interval[0] <= truth <= plan.rate_interval[1] for plan in plans)
        rows.append([name, f"{held / seeds:.1%}"])
    print_table(f"Intervals that hold the exact rate, of {seeds:,} seeds", ["Line", "Share"], rows)


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=["speed", "memory", "coverage"])
    parser.add_argument("--stations", type=int, default=60)
    parser.add_argument("--tasks", type=int, default=5, help="at each station")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--simpy-units", type=int, default=1000)
    parser.add_argument("--seeds", type=int, default=200)
    args = parser.parse_args()
    if "speed" in args.tables:
        speed_table(args.stations, args.tasks, args.rounds, args.simpy_units)
    if "memory" in args.tables:
        memory_table(args.stations, args.tasks, (30, 1000))
    if "coverage" in args.tables:
        coverage_table(args.seeds)


if __name__ == "__main__":
    main()
