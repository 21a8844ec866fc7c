"""The jobs. Each module's `work(tell, cancel, ...)` runs in the jobs' process, and returns its news."""

import os


def spare_cores() -> int:
    """All but one, which is left for the server and the browser."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, cores - 1)
