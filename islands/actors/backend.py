"""One Ray actor for each island, and one for the archive."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from threading import Event
from typing import Any

import ray
from ray.exceptions import RayActorError, RayError, RayTaskError

from evaluation.errors import InputError
from islands.actors.hosts import ArchiveActor, IslandActor
from islands.actors.placement import crowded_out, emptiest
from islands.actors.private import near
from islands.actors.sending import put_job
from islands.actors.session import ray_session
from islands.errors import RunFailed
from islands.runtime.backend import Backend, Reply
from islands.runtime.job import ARCHIVE, Job
from islands.runtime.resources import room_for_workers
from islands.runtime.supervisor import MAX_FAILURES
from islands.versions import differences

_CPU_SHARE = 0.0002
"""Enough to keep an island off nodes without a free CPU. The driver limits how many compute at once."""
_SURVEY_SECONDS = 2.0


class RayBackend(Backend):
    """On a cluster it spreads the islands over the nodes, also over those that join during the run."""

    name = "ray"

    def __init__(self, job: Job, workers: int | None, remote: bool, notify: Callable[[str], None]) -> None:
        self._islands, self._asked_workers = len(job.settings.islands), workers
        self._job, self._remote, self._notify = put_job(job), remote, notify
        self._island, self._archive = ray.remote(IslandActor), ray.remote(ArchiveActor)
        self._actors: dict[int, Any] = {}
        self._prepared: set[int] = set()
        """The members whose actor was started ahead, and has not been used."""
        self._calls: dict[Any, tuple[int, str]] = {}
        self._homes: dict[int, str] = {}
        self._moving: set[int] = set()
        self._surveyed, self._told = -_SURVEY_SECONDS, ""
        self._known_nodes: set[str] = set()
        self._count_workers(_node_cores())

    def start(self, member: int) -> None:
        if member not in self._prepared:
            self._kill(member)
            kind = self._archive if member == ARCHIVE else self._island
            self._actors[member] = kind.options(enable_task_events=False, **self._placement(member)).remote()
        self._prepared.discard(member)
        self._calls[self._actors[member].start.remote(self._remote)] = member, "start"

    def start_ahead(self, cancelled: Event) -> None:
        """Start every actor and load its kernels, so that a later `start` and `load` take no time."""
        failures = dict.fromkeys(range(ARCHIVE, self._islands), 0)
        for member in failures:
            self._prepare(member)
        while self._calls:
            if cancelled.is_set():
                raise CancelledError
            for member, _, error in self.wait(0.05):
                if error is not None:
                    failures[member] += 1
                    if failures[member] == MAX_FAILURES:
                        raise RunFailed(f"Ray's actors could not start ({type(error).__name__}: {error})")
                    self._prepare(member)
        self._prepared = set(failures)

    def to_move(self, seconds_left: float) -> list[int]:
        if self._remote and time.monotonic() - self._surveyed > _SURVEY_SECONDS:
            self._survey()
        return sorted(self._moving)

    def can_fall_silent(self, member: int) -> bool:
        return True

    def call(self, member: int, method: str, *arguments: Any) -> None:
        actor = self._actors[member]
        if method == "load":
            self._calls[actor.load.remote(self._job, member, *arguments)] = member, method
        else:
            self._calls[actor.call.remote(method, *arguments)] = member, method

    def wait(self, seconds: float) -> list[Reply]:
        if not (calls := list(self._calls)):
            time.sleep(seconds)
            return []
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
        if method == "start" and self._remote:
            node, installed = result
            if changed := differences(installed):
                raise RunFailed(f"a node has {changed}; install the same versions on every node")
            if member != ARCHIVE:
                self._homes[member] = node
        return Reply(member, result)

    def _prepare(self, member: int) -> None:
        self.start(member)
        self._forget_calls(member)
        self._calls[self._actors[member].prepare.remote(self._job)] = member, "prepare"

    def _survey(self) -> None:
        """Once every island has a node: plan moves if the nodes have changed, or else say where they are."""
        if self._moving or any(method == "start" for _, method in self._calls.values()):
            return
        self._surveyed, cores = time.monotonic(), _node_cores()
        self._count_workers(cores)
        if set(cores) != self._known_nodes:
            self._known_nodes, self._moving = set(cores), crowded_out(cores, self._homes)
        self.nodes = len(set(self._homes.values()))
        news = f"Nodes in use: {self.nodes} of {len(cores)}. The cluster's CPUs: {sum(cores.values()):g}."
        if self._islands > sum(cores.values()):
            news += " Islands will move to any node that joins."
        if not self._moving and news != self._told:
            self._told = news
            self._notify(news)

    def _count_workers(self, cores: dict[str, float]) -> None:
        # An empty cluster may be about to grow.
        self.workers = self._asked_workers or int(sum(cores.values())) or self._islands

    def _placement(self, member: int) -> dict[str, Any]:
        """The archive goes beside the driver, and an island to the node with fewest islands per CPU."""
        if member == ARCHIVE:
            return {"num_cpus": 0, "scheduling_strategy": near(ray.get_runtime_context().get_node_id())}
        if not (self._remote and (cores := _node_cores())):
            return {"num_cpus": _CPU_SHARE}
        self._homes[member] = emptiest(cores, self._homes)
        return {"num_cpus": _CPU_SHARE, "scheduling_strategy": near(self._homes[member])}

    def _kill(self, member: int) -> None:
        self._homes.pop(member, None)
        self._moving.discard(member)
        if member in self._actors:
            self._forget_calls(member)
            ray.kill(self._actors.pop(member))

    def _forget_calls(self, member: int) -> None:
        self._calls = {call: made for call, made in self._calls.items() if made[0] != member}


def _node_cores() -> dict[str, float]:
    """The live nodes that have a CPU."""
    alive = (node for node in ray.nodes() if node["Alive"])
    return {node["NodeID"]: cores for node in alive if (cores := node["Resources"].get("CPU"))}


def _check_memory(islands: int) -> None:
    if islands > (most := room_for_workers()):
        raise InputError(
            f"{islands:,} islands are {islands:,} processes, and the memory holds about {most:,}; "
            "use fewer, the threads backend, or a cluster",
            "islands",
        )


@contextmanager
def ray_backend(
    job: Job,
    address: str | None,
    workers: int | None,
    notify: Callable[[str], None],
    cancelled: Event | None = None,
) -> Iterator[RayBackend]:
    """A backend in a `ray_session`, whose actors end with the block."""
    if address is None and not ray.is_initialized():
        _check_memory(len(job.settings.islands))
    with ray_session(address, workers, cancelled=cancelled) as session:
        backend = RayBackend(job, workers, session.remote, notify)
        try:
            yield backend
        finally:
            backend.close()
