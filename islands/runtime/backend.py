"""Where the members of a run work: what every backend offers, and the one that uses a single thread."""

import time
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from islands.runtime.archive import Archive
from islands.runtime.island_member import IslandMember
from islands.runtime.job import ARCHIVE, Job
from operators.space import Space


class Reply(NamedTuple):
    """A member's answer to a call: its result, or the error that ended it."""

    member: int
    result: Any = None
    error: Exception | None = None


class Backend(ABC):
    """A member has at most one call under way. Each call gets one reply, unless `start` comes first."""

    name = "inline"
    """For `run.json`: `ray` once the islands are actors."""
    workers = 1
    """How many islands may compute at once."""
    nodes = 1
    """How many machines hold islands."""
    lost_seconds = 0.0
    """What starting Ray has taken from the search so far. It counts as start-up."""

    @abstractmethod
    def start(self, member: int) -> None:
        """Find a place for the member, dropping the one it had. The reply comes once there is one."""

    @abstractmethod
    def call(self, member: int, method: str, *arguments: Any) -> None:
        """`load` builds the member from an island's state or the archive's plans; the rest are its own."""

    @abstractmethod
    def wait(self, seconds: float) -> list[Reply]:
        """The replies that are ready, waiting this long for the first."""

    def go_on(self) -> None:  # noqa: B027
        """The search begins, or goes on after a pause."""

    def to_move(self, seconds_left: float) -> list[int]:
        """The members that would get a better place if started again. Asked often during the search."""
        return []

    def can_fall_silent(self, member: int) -> bool:
        """Whether a call may go unanswered, as one to another process can."""
        return False


class InlineBackend(Backend):
    """Makes the calls in this thread, when their replies are asked for."""

    def __init__(self, job: Job, space: Space) -> None:
        self._job, self._space = job, space
        self._members: dict[int, Archive | IslandMember] = {}
        self._calls: dict[int, tuple[str, tuple[Any, ...]]] = {}

    def start(self, member: int) -> None:
        self.call(member, "start")

    def call(self, member: int, method: str, *arguments: Any) -> None:
        self._calls[member] = method, arguments

    def wait(self, seconds: float) -> list[Reply]:
        if not self._calls:
            time.sleep(seconds)
            return []
        member = min(self._calls, key=lambda member: self._calls[member][0] == "step")
        return [self._reply(member, *self._calls.pop(member))]

    def _reply(self, member: int, method: str, arguments: tuple[Any, ...]) -> Reply:
        try:
            return Reply(member, self._make(member, method, arguments))
        except Exception as error:
            return Reply(member, error=error)

    def _make(self, member: int, method: str, arguments: tuple[Any, ...]) -> Any:
        if method == "load" and member == ARCHIVE:
            self._members[member] = Archive(self._job, *arguments)
        elif method == "load":
            self._members[member] = IslandMember(self._job, member, self._space_of(member), *arguments)
        elif method != "start":
            return getattr(self._members[member], method)(*arguments)
        return None

    def _space_of(self, island: int) -> Space:
        return self._space
