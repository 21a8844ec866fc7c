"""How many cores a run's default islands should fill."""

from collections.abc import Iterator
from contextlib import contextmanager

from islands.handover import LONG_SECONDS, MOMENT_SECONDS
from islands.runtime.resources import (
    Resources,
    ray_is_installed,
    ray_is_running,
    room_for_workers,
    usable_cores,
)
from islands.stop import Stop

MOST_THREADS = 6
"""Up to a sixth of an island's time is in Python, which only one thread of a process runs at once."""


def fills_cores(stop: Stop, resources: Resources) -> bool:
    """Only a timed run does. One that is limited by a count alone finds the same front on every machine."""
    return stop.seconds is not None and resources.backend != "inline"


def on_cluster(resources: Resources) -> bool:
    """Whether the islands go to a Ray that this run does not start."""
    return resources.backend in ("auto", "ray") and (resources.address is not None or ray_is_running())


def local_cores(stop: Stop, resources: Resources) -> int:
    """How many islands this machine can keep at work in such a run."""
    cores, is_long = resources.workers or usable_cores(), (stop.seconds or 0) > MOMENT_SECONDS + LONG_SECONDS
    if resources.backend == "ray":
        return min(cores, room_for_workers())
    moves_to_ray = resources.backend == "auto" and is_long and ray_is_installed()
    return min(cores, max(MOST_THREADS, room_for_workers() * moves_to_ray))


@contextmanager
def cores_to_fill(stop: Stop, resources: Resources) -> Iterator[int]:
    """A cluster has to be joined to count its cores, and stays joined for the block."""
    if not fills_cores(stop, resources):
        yield 1
    elif not on_cluster(resources):
        yield local_cores(stop, resources)
    else:
        from islands.actors.session import ray_session
        from islands.actors.tasks import cluster_cores

        with ray_session(resources.address, resources.workers):
            yield resources.workers or cluster_cores()
