"""Seconds from the command to the start of search, and from there to the first front, with warm caches."""

import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from pathlib import Path
from statistics import median

from benchmarks.options import PROJECT
from benchmarks.tables import hardware, print_table
from islands import load_run


def measure(instance: str, backend: str) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "cli", "solve", instance, "--epochs", "2", "--backend", backend]
        began = time.time()
        subprocess.run([*command, "--out", folder], cwd=PROJECT, check=True, capture_output=True)
        ended, saved, run = time.time(), (Path(folder) / "run.json").stat().st_mtime, load_run(folder)
    # From outside, so that starting Python counts. The final save counts too.
    return saved - began - run.info.search_seconds, run.history["seconds"][0].as_py(), ended - saved


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="line-30x45")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    measure(args.instance, "inline")
    rows = []
    for backend in ("inline", "ray"):
        times = [measure(args.instance, backend) for _ in range(args.repeats)]
        rows.append([backend, *map(median, zip(*times, strict=True))])
    header = ["Backend", "Command to search (s)", "Search to first front (s)", "Exit (s)"]
    print_table(f"Start-up on {args.instance}", header, rows, f"Medians of {args.repeats}. {hardware()}.")


if __name__ == "__main__":
    main()
