"""The same epochs inline and on Ray: the gain from a second worker, and the cost of migration and waiting."""

import time
from argparse import ArgumentParser
from statistics import median
from typing import Any
from unittest.mock import patch

import islands
from benchmarks.tables import hardware, print_table
from islands.actors.backend import RayBackend
from islands.actors.hosts import IslandActor
from islands.actors.session import ray_session
from islands.runtime.backend import Reply
from islands.runtime.job import ARCHIVE


def timed_actor() -> type:
    class TimedIsland(IslandActor):
        def call(self, method: str, *arguments: Any) -> Any:
            began = time.perf_counter()
            result = super().call(method, *arguments)
            return result, (time.perf_counter() - began) * (method == "step")

    return TimedIsland


def on_ray(instance: str, epochs: int, seed: int, workers: int) -> tuple[float, float]:
    """Search seconds, and the share of the workers' time that was spent outside the islands' steps."""
    reply, stepping = RayBackend._reply, []

    def unwrapped(backend: RayBackend, call: Any, member: int, method: str) -> Reply:
        given = reply(backend, call, member, method)
        if member == ARCHIVE or method not in ("step", "state") or given.error:
            return given
        stepping.append(given.result[1])
        return given._replace(result=given.result[0])

    with (
        patch("islands.actors.backend.IslandActor", timed_actor()),
        patch.object(RayBackend, "_reply", unwrapped),
    ):
        seconds = islands.solve(instance, epochs=epochs, seed=seed, workers=workers).info.search_seconds
    return seconds, 1 - sum(stepping) / (workers * seconds)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="line-30x45")
    parser.add_argument("--epochs", type=int, default=20)
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    inline = []
    measured: dict[int, list[tuple[float, float]]] = {1: [], 2: []}
    with ray_session(workers=2):
        # In turn, so that a machine whose speed drifts favours none.
        for seed in range(args.seeds):
            run = islands.solve(args.instance, epochs=args.epochs, seed=seed, backend="inline")
            inline.append(run.info.search_seconds)
            for count, pairs in measured.items():
                pairs.append(on_ray(args.instance, args.epochs, seed, count))
    rows: list[list[object]] = [["inline", median(inline), None, None]]
    for count, pairs in measured.items():
        gain = median(one[0] / pair[0] for one, pair in zip(measured[1], pairs, strict=True))
        seconds, outside = map(median, zip(*pairs, strict=True))
        rows.append([f"Ray, {count} at once", seconds, gain, f"{outside:.1%}"])
    header = ["Backend", "Search (s)", "Work against one worker", "Migration and waiting"]
    note = f"Four islands, {args.epochs} epochs, medians of {args.seeds} seeds. {hardware()}."
    print_table(f"Workers on {args.instance}", header, rows, note)


if __name__ == "__main__":
    main()
