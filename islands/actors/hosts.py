"""The actors: thin shells around the members of a run. They import the search only once they are placed."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ray

from islands.versions import versions


@contextmanager
def _uncollected() -> Iterator[None]:
    """What is loaded lasts as long as the process, so the garbage collector need never look at it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


class _Host:
    _member: Any

    def start(self, remote: bool = True) -> tuple[str, dict[str, str]] | None:
        """On a cluster: this node, and the versions here, which may differ from the driver's."""
        return (ray.get_runtime_context().get_node_id(), versions()) if remote else None

    def call(self, method: str, *arguments: Any) -> Any:
        return getattr(self._member, method)(*arguments)


class IslandActor(_Host):
    """Hosts one island on Ray."""

    _space: Any = None

    @_uncollected()
    def prepare(self, job: Any) -> None:
        """The slow part of `load`, which needs no state."""
        from islands.island import warm_up
        from operators.space import space_for

        if self._space is None:
            job.install()
            self._space = space_for(job.instance)
            warm_up(self._space)

    def load(self, job: Any, number: int, state: Any) -> None:
        self.prepare(job)
        from islands.runtime.island_member import IslandMember

        self._member = IslandMember(job, number, self._space, state)


class ArchiveActor(_Host):
    """Hosts the archive on Ray."""

    @_uncollected()
    def prepare(self, _: Any) -> None:
        """The slow part of `load`, which needs no state."""
        from islands.runtime.archive import Archive

        self._archive = Archive

    def load(self, job: Any, _: int, front: Any) -> None:
        self.prepare(job)
        self._member = self._archive(job, front)
