"""Seconds from the command to its first front and to its end, with the kernel cache filled and empty."""

import os
import re
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from statistics import median
from typing import NamedTuple

from benchmarks.options import PROJECT, add_names, add_reference
from benchmarks.tables import hardware, print_table

_CACHES = ("filled", "empty")


class Times(NamedTuple):
    first_front: float
    first_epoch: float
    answer: float


def measure(words: list[str], cache: str) -> Times:
    """From outside, by when each line is printed, so that Python's start and exit count."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"MMAL_CACHE_DIR": f"{folder}/cache"} if cache == "empty" else {})
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        command = [sys.executable, "-m", "cli", "solve", *words, "--out", f"{folder}/run"]
        streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        began = time.monotonic()
        with subprocess.Popen(command, cwd=PROJECT, env=environment, text=True, **streams) as process:
            lines = [(time.monotonic() - began, line) for line in process.stderr]
        ended = time.monotonic() - began
    if process.returncode:
        sys.exit("".join(line for _, line in lines))
    front, epoch = (
        next(at for at, line in lines if re.search(pattern, line))
        for pattern in (r"first front|epoch \d", r"epoch \d")
    )
    return Times(front, epoch, ended)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser)
    add_names(parser, "--caches", _CACHES)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    graph = args.reference / "benchmarks/scholl/graphs/TONGE70.IN2"
    questions = {"takt": [str(graph), "--takt", "320", "--objectives", "stations"], "10 s": ["line-30x45"]}
    rows = []
    for cache in args.caches:
        cases = [(name, "auto") for name in questions]
        if cache == "filled":
            cases += [("takt", "inline"), ("takt", "ray")]
            for words in questions.values():
                measure([*words, "--epochs", "1"], cache)
        rounds = [
            [measure([*questions[name], "--backend", backend], cache) for name, backend in cases]
            for _ in range(args.repeats)
        ]
        for case, times in zip(cases, zip(*rounds, strict=True), strict=True):
            rows.append([*case, cache, *map(median, zip(*times, strict=True))])
    header = ["Question", "Backend", "Kernel cache", "First front (s)", "First epoch (s)", "Answer (s)"]
    print_table("Start-up", header, rows, f"Medians of {args.repeats} interleaved rounds. {hardware()}.")


if __name__ == "__main__":
    main()
