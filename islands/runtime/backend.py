"""Where the members of a run work: the interface of a backend, and the one that needs no other process."""

from typing import Any, NamedTuple, Protocol

from islands.runtime.archive import Archive
from islands.runtime.island_member import IslandMember
from islands.runtime.job import ARCHIVE, Job
from operators.space import Space


class Reply(NamedTuple):
    member: int
    result: Any = None
    error: Exception | None = None


class Backend(Protocol):
    """A member has at most one call under way. Each call gets one reply, unless `start` comes first."""

    @property
    def workers(self) -> int:
        """How many islands may compute at once."""

    def start(self, member: int) -> None:
        """Find a place for the member, dropping the one it had. The reply comes once there is one."""

    def call(self, member: int, method: str, *arguments: Any) -> None:
        """`load` builds the member from an island's state or the archive's plans; the rest are its own."""

    def wait(self, seconds: float) -> list[Reply]:
        """The replies that are ready, waiting this long for the first."""


class InlineBackend:
    """Makes the calls in this process, when their replies are asked for."""

    workers = 1

    def __init__(self, job: Job, space: Space) -> None:
        self._job, self._space = job, space
        self._members: dict[int, Archive | IslandMember] = {}
        self._calls: dict[int, tuple[str, tuple[Any, ...]]] = {}

    def start(self, member: int) -> None:
        self.call(member, "start")

    def call(self, member: int, method: str, *arguments: Any) -> None:
        self._calls[member] = method, arguments

    def wait(self, seconds: float) -> list[Reply]:
        member = min(self._calls, key=lambda member: self._calls[member][0] == "step")
        method, arguments = self._calls.pop(member)
        try:
            return [Reply(member, self._make(member, method, arguments))]
        except Exception as error:
            return [Reply(member, error=error)]

    def _make(self, member: int, method: str, arguments: tuple[Any, ...]) -> Any:
        if method == "load" and member == ARCHIVE:
            self._members[member] = Archive(self._job, *arguments)
        elif method == "load":
            self._members[member] = IslandMember(self._job, member, self._space, *arguments)
        elif method != "start":
            return getattr(self._members[member], method)(*arguments)
        return None
