"""Running one cell. Its run folder travels as bytes, so a cluster needs no shared disk."""

import platform
import tempfile
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from threading import Event
from typing import Annotated, Literal, NamedTuple

import psutil
from pydantic import AwareDatetime, Field, StringConstraints

from evaluation.errors import InputError
from evaluation.records import Record
from islands.api import resume, solve
from islands.progress import Progress
from islands.storage.folder import CHECKPOINTS, DURABLE
from islands.studies.campaigns.cells import Cell

Files = dict[str, bytes]


class Hardware(Record):
    """The machine that ran a cell."""

    host: str
    processor: str
    cores: int
    memory_gb: float
    system: str


class CellInfo(Record):
    """`cell.json`. Wall and processor time are those since it was last resumed."""

    key: str
    status: Literal["finished", "partial", "failed"]
    error: str | None = None
    resumed: bool = False
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    ended: AwareDatetime = Field(default_factory=lambda: datetime.now(UTC))
    hardware: Hardware | None = None
    checksums: dict[Annotated[str, StringConstraints(pattern=r"^\w[\w.]*$")], int] = Field(
        default_factory=dict
    )


class Delivery(NamedTuple):
    """A cell's state, and its run folder's files by name."""

    info: CellInfo
    files: Files


def delivery(cell: Cell, files: Files, **fields: object) -> Delivery:
    """The files with their checksums. `fields` are further fields of CellInfo."""
    checksums = {name: zlib.crc32(data) for name, data in files.items()}
    return Delivery(CellInfo.model_validate({"key": cell.key, "checksums": checksums} | fields), files)


def run_cell(
    cell: Cell,
    saved: Files,
    scratch: Path | None,
    deliver: Callable[[Delivery], None],
    cancel: Event | None = None,
) -> None:
    """Go on from `saved`, if that holds a checkpoint. Delivers every checkpoint, and then the result."""
    wall, cpu = time.monotonic(), time.thread_time()
    with tempfile.TemporaryDirectory(prefix="mmal-cell-", dir=scratch) as name:
        folder, resumed, last_seen = Path(name), False, None

        def send(status: str, error: str | None = None) -> None:
            unwanted = CHECKPOINTS if status == "finished" else CHECKPOINTS[1:]
            files = {
                each.name: each.read_bytes() for each in folder.glob("[!.]*") if each.name not in unwanted
            }
            spent = {"wall_seconds": time.monotonic() - wall, "cpu_seconds": time.thread_time() - cpu}
            deliver(
                delivery(
                    cell, files, status=status, error=error, resumed=resumed, hardware=hardware(), **spent
                )
            )

        def on_progress(_: Progress) -> None:
            nonlocal last_seen
            stamp = (folder / CHECKPOINTS[0]).stat().st_mtime_ns
            if last_seen not in (None, stamp):
                send("partial")
            last_seen = stamp

        durable = DURABLE.set(False)
        try:
            for file, data in saved.items():
                (folder / file).write_bytes(data)
            if resumed := CHECKPOINTS[0] in saved:
                try:
                    run = resume(folder, backend="inline", on_progress=on_progress, cancel=cancel)
                except InputError:
                    # A checkpoint that this release cannot read costs the cell its progress, and no more.
                    resumed = False
            if not resumed:
                for stale in folder.iterdir():
                    stale.unlink()
                run = solve(
                    cell.instance,
                    cell.stop,
                    seed=cell.seed,
                    settings=cell.settings,
                    out=folder,
                    backend="inline",
                    on_progress=on_progress,
                    cancel=cancel,
                )
        except KeyboardInterrupt:
            send("partial")
            raise
        except Exception as error:
            send("failed", f"{type(error).__name__}: {error}")
        else:
            send("finished" if run.info.status == "finished" else "partial")
        finally:
            DURABLE.reset(durable)


@cache
def hardware() -> Hardware:
    """This machine's description."""
    processor = platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return Hardware(
        host=platform.node(),
        processor=processor,
        cores=psutil.cpu_count() or 1,
        memory_gb=round(psutil.virtual_memory().total / 2**30, 1),
        system=platform.platform(),
    )
