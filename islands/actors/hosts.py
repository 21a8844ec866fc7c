"""The actors: thin shells around the members of a run. They import the search only once they are placed."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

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

    def start(self, remote: bool = True) -> dict[str, str]:
        """The versions here, if they may differ from the driver's."""
        return versions() if remote else {}

    def call(self, method: str, *arguments: Any) -> Any:
        return getattr(self._member, method)(*arguments)


class IslandActor(_Host):
    @_uncollected()
    def load(self, job: Any, number: int, state: Any) -> None:
        from evaluation.kinds import objectives_of
        from islands.island import warm_up
        from islands.runtime.island_member import IslandMember
        from operators.space import space_for

        objectives_of(job.instance.kind).update(job.own_objectives)
        space = space_for(job.instance)
        warm_up(space)
        self._member = IslandMember(job, number, space, state)


class ArchiveActor(_Host):
    @_uncollected()
    def load(self, job: Any, _: int, front: Any) -> None:
        from islands.runtime.archive import Archive

        self._member = Archive(job, front)
