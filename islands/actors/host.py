"""The actor: a thin shell around one member of a run."""

from typing import Any

from islands.versions import versions


class Host:
    """It imports the search only on loading, so that being placed is quick."""

    def __init__(self) -> None:
        self._member: Any = None

    def hire(self) -> dict[str, str]:
        return versions()

    def load(self, job: Any, member: int, start: Any) -> None:
        from islands.island import warm_up
        from islands.runtime.members import ARCHIVE, Archive, IslandMember
        from operators.space import space_for

        if member == ARCHIVE:
            self._member = Archive(job, start)
        else:
            space = space_for(job.instance)
            warm_up(space)
            self._member = IslandMember(job, member, space, start)

    def call(self, method: str, *arguments: Any) -> Any:
        return getattr(self._member, method)(*arguments)
