"""How busy a campaign of many short runs keeps the cores: `python -m benchmarks.campaign_load`."""

import argparse
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.tables import hardware, print_table
from evaluation.readers import read_instance
from islands import Stop, make_settings
from islands.runtime.resources import Resources, usable_cores
from islands.studies.campaigns.cells import Campaign
from islands.studies.campaigns.runner import Runner

ALGORITHMS = ("nsga2", "mopso", "ga", "ma")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="rounded up to a multiple of four")
    parser.add_argument("--seconds", type=float, default=0.2, help="of search in each run")
    parser.add_argument("--workers", type=int, default=usable_cores())
    parser.add_argument("--instance", default="line-30x45")
    args = parser.parse_args()
    campaign = Campaign(
        [read_instance(args.instance).instance],
        {name: make_settings(overrides={"islands": name}) for name in ALGORITHMS},
        range(-(-args.runs // len(ALGORITHMS))),
        Stop(seconds=args.seconds),
    )
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        psutil.cpu_percent()
        with Runner(Resources(workers=args.workers)) as runner:
            _, results, tally = runner.run(campaign, Path(folder))
        wall, machine = time.monotonic() - began, psutil.cpu_percent()
    searched = sum(result.run.search_seconds for result in results.values() if result.run)
    shares = [f"{seconds / (wall * args.workers):.1%}" for seconds in (tally.busy_seconds, searched)]
    print_table(
        "Campaign load",
        ["Runs", "Failed", "Workers", "Wall time (s)", "Busy in runs", "Searching", "Machine busy"],
        [[tally.total, tally.failed, args.workers, wall, *shares, f"{machine:.1f}%"]],
        f"Runs of {args.seconds:g} s on {args.instance}. Shares of workers x wall time, with loading"
        " the kernels, and starting and stopping Ray. Busy is the runs' processor time (target 85%);"
        f" searching is the part that their budgets count. {hardware()}.",
    )


if __name__ == "__main__":
    main()
