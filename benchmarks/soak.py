"""Memory, object store and file sizes over a long run on Ray."""

import tempfile
from argparse import ArgumentParser
from pathlib import Path

import psutil
import ray

import islands
from benchmarks.driver import light_settings
from benchmarks.processes import ARCHIVE, ISLAND, titled
from benchmarks.tables import hardware, print_table

_SAMPLES = 10


def megabytes(processes: list[psutil.Process]) -> list[float]:
    return [process.memory_info().rss / 1e6 for process in processes]


def sample(progress: islands.Progress, folder: Path) -> list[object]:
    island_sizes, archive = megabytes(titled(ISLAND)), sum(megabytes(titled(ARCHIVE)))
    services = sum(megabytes(titled(""))) - sum(island_sizes) - archive
    store = ray.cluster_resources()["object_store_memory"] - ray.available_resources()["object_store_memory"]
    files = [(folder / f"{name}.arrow").stat().st_size for name in ("checkpoint", "history", "migrations")]
    memory = [*megabytes([psutil.Process()]), max(island_sizes), archive, services]
    counts = [round(progress.seconds / 60, 1), progress.epoch, len(progress.values)]
    return [*counts, *memory, *(size / 1e6 for size in (store, *files))]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="line-30x45")
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--moves", type=int, default=100_000, help="of local search per epoch")
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    light = light_settings("nsga2,mopso,ga,ma", args.moves)
    rows: list[list[object]] = []
    with tempfile.TemporaryDirectory() as folder:

        def watch(progress: islands.Progress) -> None:
            if progress.seconds >= (len(rows) + 1) * 60 * args.minutes / _SAMPLES:
                rows.append(sample(progress, Path(folder)))

        settings = islands.make_settings(overrides=light)
        seconds = 60 * args.minutes + 5
        islands.solve(
            args.instance,
            seconds=seconds,
            settings=settings,
            out=folder,
            backend="ray",
            workers=args.workers,
            on_progress=watch,
        )
    header = ["Minute", "Epoch", "Plans", "Driver", "Largest island", "Archive", "Ray's services"]
    header += ["Object store", "Checkpoint", "History", "Migrations"]
    print_table(
        f"A long run of {args.instance}", header, rows, f"Sizes in MB; memory is resident. {hardware()}."
    )


if __name__ == "__main__":
    main()
