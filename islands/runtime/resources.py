"""Where a run computes. None of it changes the result."""

import math
import os
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Literal, Self

import psutil
from pydantic import Field, model_validator

from evaluation.errors import InputError
from evaluation.records import Name, PositiveCount, Record

NO_RAY = "Ray is not installed, so the search runs in this process. The result is the same."

_RAY_BYTES, _WORKER_BYTES = 450_000_000, 150_000_000
"""The driver with Ray's services, and each further process, without the libraries that they share."""
_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


class Resources(Record):
    """`backend` is `ray`, `threads`, `inline` or `auto`: threads at first, and Ray if the run lasts."""

    backend: Literal["auto", "ray", "threads", "inline"] = "auto"
    workers: Annotated[PositiveCount, Field(le=1_000_000)] | None = None
    address: Name | None = None

    @model_validator(mode="after")
    def _cluster_needs_ray(self) -> Self:
        if self.address is not None and self.backend in ("threads", "inline"):
            raise InputError(
                f"names a Ray cluster, so it cannot go with the {self.backend} backend", "address"
            )
        if (self.address is not None or self.backend == "ray") and not ray_is_installed():
            cause = "needs Ray, which is not installed; leave this out to search in this process"
            raise InputError(cause, "backend" if self.address is None else "address")
        return self


def ray_is_installed() -> bool:
    """Ray has no build for some systems, and is left out there."""
    with suppress(ImportError, ValueError):
        return find_spec("ray") is not None
    return False


def ray_is_running() -> bool:
    """Whether this process is connected to Ray. Does not import it."""
    # Another thread may be halfway through importing it.
    return bool(getattr(sys.modules.get("ray"), "is_initialized", bool)())


def usable_cores() -> int:
    """The cores this process may run on, or fewer under a container's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min([cores, *map(_quota, _control_groups("cpu"))]))


def usable_memory() -> int:
    """The machine's memory in bytes, or less under a container's limit."""
    limits = [psutil.virtual_memory().total]
    for group in _control_groups("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(int((group / name).read_text()))
    return min(limits)


def room_for_workers() -> int:
    """How many of Ray's workers fit in memory, beside the driver and Ray's own services."""
    return max(0, (usable_memory() - _RAY_BYTES) // _WORKER_BYTES)


def _control_groups(controller: str) -> list[Path]:
    """This process's groups in both versions of cgroups, and all above them, since each may set a quota."""
    folders = [_GROUPS, _GROUPS / controller]
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                folders += [_GROUPS / controllers / each for each in (group, *group.parents)]
    return folders


def _quota(group: Path) -> float:
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((group / name).read_text() for name in files).split())
            if quota > 0 and period > 0:
                return quota / period
    return math.inf
