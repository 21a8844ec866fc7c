"""The actors: thin shells around the members of a run. They import the search only once they are placed."""

from typing import Any

from islands.versions import versions


class _Host:
    _member: Any

    def hire(self) -> dict[str, str]:
        return versions()

    def call(self, method: str, *arguments: Any) -> Any:
        return getattr(self._member, method)(*arguments)


class IslandActor(_Host):
    def load(self, job: Any, number: int, state: Any) -> None:
        from islands.island import warm_up
        from islands.runtime.island_member import IslandMember
        from operators.space import space_for

        space = space_for(job.instance)
        warm_up(space)
        self._member = IslandMember(job, number, space, state)


class ArchiveActor(_Host):
    def load(self, job: Any, _: int, front: Any) -> None:
        from islands.runtime.archive import Archive

        self._member = Archive(job, front)
