"""One Ray actor for each island, and one for the archive."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psutil
import ray
from ray.exceptions import RayActorError, RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from evaluation.errors import InputError
from islands.actors.hosts import ArchiveActor, IslandActor
from islands.actors.sending import put_job
from islands.actors.session import ray_session
from islands.errors import RunFailed
from islands.runtime.backend import Reply
from islands.runtime.job import ARCHIVE, Job
from islands.versions import differences

_ACTOR_BYTES = 150_000_000
_CPU_SHARE = 0.0002
"""Enough to keep an island off nodes without a free CPU. The driver limits how many compute at once."""


class RayBackend:
    """Implements `islands.runtime.backend.Backend`."""

    def __init__(self, job: Job, workers: int | None, remote: bool) -> None:
        cores = int(ray.cluster_resources().get("CPU", 0))
        # An empty cluster may be about to grow.
        self.workers = workers or cores or len(job.settings.islands)
        self._job = put_job(job)
        self._remote = remote
        self._island, self._archive = ray.remote(IslandActor), ray.remote(ArchiveActor)
        self._actors: dict[int, Any] = {}
        self._nodes: dict[int, str] = {}
        self._calls: dict[Any, tuple[int, str]] = {}

    def start(self, member: int) -> None:
        self._kill(member)
        kind = self._archive if member == ARCHIVE else self._island
        actor = kind.options(enable_task_events=False, **self._placement(member)).remote()
        self._actors[member] = actor
        self._calls[actor.start.remote(self._remote)] = member, "start"

    def call(self, member: int, method: str, *arguments: Any) -> None:
        actor = self._actors[member]
        if method == "load":
            self._calls[actor.load.remote(self._job, member, *arguments)] = member, method
        else:
            self._calls[actor.call.remote(method, *arguments)] = member, method

    def wait(self, seconds: float) -> list[Reply]:
        calls = list(self._calls)
        ready, _ = ray.wait(calls, timeout=seconds)
        if ready and len(calls) > 8:
            ready, _ = ray.wait(calls, num_returns=len(calls), timeout=0)
        return [self._reply(call, *self._calls.pop(call)) for call in ready]

    def close(self) -> None:
        for member in list(self._actors):
            self._kill(member)

    def _reply(self, call: Any, member: int, method: str) -> Reply:
        try:
            result = ray.get(call, timeout=10)
        except RayTaskError as error:
            return Reply(member, error=error.cause)
        except RayError as error:
            if method == "start" and "No module named" in str(error):
                raise RunFailed("mmal-islands is not installed on every node of the cluster") from error
            cause = "its process or node is gone" if isinstance(error, RayActorError) else str(error)
            return Reply(member, error=ConnectionError(cause.strip().partition("\n")[0]))
        if method == "start" and self._remote and (changed := differences(result)):
            raise RunFailed(f"a node has {changed}; install the same versions on every node")
        return Reply(member, result)

    def _placement(self, member: int) -> dict[str, Any]:
        """The archive goes beside the driver, and an island to the node with fewest islands per CPU."""
        if member == ARCHIVE:
            return {"num_cpus": 0, "scheduling_strategy": _near(ray.get_runtime_context().get_node_id())}
        nodes = ray.nodes() if self._remote else []
        cores = {node["NodeID"]: node["Resources"].get("CPU", 0) for node in nodes if node["Alive"]}
        if not any(cores.values()):
            return {"num_cpus": _CPU_SHARE}
        placed = Counter(self._nodes.values())
        self._nodes[member] = min(
            filter(cores.__getitem__, cores), key=lambda at: (placed[at] + 1) / cores[at]
        )
        return {"num_cpus": _CPU_SHARE, "scheduling_strategy": _near(self._nodes[member])}

    def _kill(self, member: int) -> None:
        self._nodes.pop(member, None)
        if member in self._actors:
            self._calls = {call: made for call, made in self._calls.items() if made[0] != member}
            ray.kill(self._actors.pop(member))


def _near(node: str) -> NodeAffinitySchedulingStrategy:
    return NodeAffinitySchedulingStrategy(node, soft=True, _spill_on_unavailable=True)


def _check_memory(islands: int) -> None:
    if islands > (most := psutil.virtual_memory().total // _ACTOR_BYTES):
        raise InputError(
            f"{islands:,} islands are {islands:,} processes, and this machine's memory holds about {most:,}; "
            "use fewer, the inline backend, or a cluster",
            "islands",
        )


@contextmanager
def ray_backend(job: Job, address: str | None, workers: int | None) -> Iterator[RayBackend]:
    if address is None and not ray.is_initialized():
        _check_memory(len(job.settings.islands))
    with ray_session(address, workers) as session:
        backend = RayBackend(job, workers, session.remote)
        try:
            yield backend
        finally:
            backend.close()
