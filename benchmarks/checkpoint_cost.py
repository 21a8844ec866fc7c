"""The share of a run's time that goes to checkpoints. Inline, where all search waits for them."""

import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import islands
from benchmarks.tables import hardware, print_table
from islands.driver import Driver
from islands.runtime.island_member import IslandMember


def timed(function: Callable[..., Any], times: list[float]) -> Callable[..., Any]:
    def run(*arguments: Any) -> Any:
        began = time.perf_counter()
        result = function(*arguments)
        times.append(time.perf_counter() - began)
        return result

    return run


def measure(instance: str, seconds: float) -> list[object]:
    writing: list[float] = []
    states: list[float] = []
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(Driver, "_checkpoint", timed(Driver._checkpoint, writing)),
        patch.object(IslandMember, "state", timed(IslandMember.state, states)),
    ):
        run = islands.solve(instance, seconds=seconds, backend="inline", out=folder)
        size = (Path(folder) / "checkpoint.arrow").stat().st_size / 1e6
    spent = sum(writing) + sum(states)
    each = 1000 * spent / len(writing) if writing else None
    return [instance, len(run.front), size, len(writing), each, f"{spent / run.info.search_seconds:.2%}"]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=["line-30x45", "cost-30x45"])
    parser.add_argument("--seconds", type=float, default=18)
    args = parser.parse_args()
    header = ["Instance", "Plans", "Checkpoint (MB)", "Checkpoints", "Each (ms)", "Share of search"]
    rows = [measure(instance, args.seconds) for instance in args.instances]
    print_table("Checkpoints", header, rows, f"Default settings, {args.seconds:g} s. {hardware()}.")


if __name__ == "__main__":
    main()
