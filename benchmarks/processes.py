"""Finding and ending the processes that a benchmark or test started."""

import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

from islands import Progress

ISLAND = "ray::IslandActor"
ARCHIVE = "ray::ArchiveActor"


def titled(title: str, under: int | None = None) -> list[psutil.Process]:
    """The descendants of a process, or of this one, whose title starts so."""
    found = []
    with suppress(psutil.Error):
        for child in psutil.Process(under).children(recursive=True):
            with suppress(psutil.Error):
                if " ".join(child.cmdline()).startswith(title):
                    found.append(child)
    return found


class PeakMemory:
    """The most that any island has had resident, shared libraries included. Linux only."""

    def __init__(self) -> None:
        self.megabytes, self._looked = 0.0, 0.0

    def look(self, progress: Progress) -> None:
        """For `on_progress`."""
        if progress.seconds > self._looked + 1:
            self._looked = progress.seconds
            for island in titled(ISLAND):
                lines = Path(f"/proc/{island.pid}/status").read_text().splitlines()
                peak = next(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))
                self.megabytes = max(self.megabytes, peak / 1024)


def kill(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def survivors(processes: Iterable[psutil.Process], seconds: float) -> list[psutil.Process]:
    """Those that still run after up to this long."""
    left, deadline = list(processes), time.monotonic() + seconds
    while (left := [process for process in left if _runs(process)]) and time.monotonic() < deadline:
        time.sleep(0.1)
    return left


def _runs(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
