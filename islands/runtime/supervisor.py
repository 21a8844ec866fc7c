"""What each member is doing, and its replacement when it fails or falls silent."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from islands.errors import RunFailed
from islands.runtime.backend import Backend
from islands.runtime.job import ARCHIVE
from islands.runtime.run_state import RunState

MAX_FAILURES = 5
"""Of one member in a row, with no new work in between."""

_COMPILE_SECONDS = 900.0
"""A node that has never run this kind of line compiles the kernels while it loads an island."""
_PATIENCE = 20
"""A call is given up after this many times the longest so far, if that is more than `stall_seconds`."""
_LONGEST_TICK = 1.0


@dataclass
class Status:
    """What the supervisor knows of one member."""

    method: str | None = None
    """The call under way."""
    since: float = 0.0
    epoch: int = 0
    """An island's next epoch."""
    failures: int = 0


class Supervisor:
    """Makes the calls to islands and the archive, and replaces members that are lost."""

    def __init__(self, backend: Backend, run_state: RunState, notify: Callable[[str], None]) -> None:
        self.backend, self._run_state, self._notify = backend, run_state, notify
        self.members = {member: Status() for member in range(ARCHIVE, len(run_state.reports))}
        self.idle: set[int] = set()
        """The islands that are ready for a call."""
        self.stepping: set[int] = set()
        self.replacements = 0
        self.replacing = True
        self._longest = 0.0
        self._last_started = self._last_check = self._now = 0.0
        self._last_tick = time.monotonic()

    def start_all(self) -> None:
        for member in self.members:
            self.start(member)

    def go_on(self) -> None:
        """Replace members again, beginning with those that were lost while `replacing` was off."""
        self.replacing = True
        self.backend.go_on()
        for member, status in self.members.items():
            if status.method == "lost":
                self.replacements += 1
                self.start(member)

    def doing(self, *methods: str) -> bool:
        return any(status.method in methods for status in self.members.values())

    def call(self, member: int, method: str, *arguments: Any) -> None:
        self._begin(member, method)
        self.backend.call(member, method, *arguments)

    def results(self, seconds: float) -> Iterator[tuple[int, str | None, Any]]:
        """Wait for replies, and give those to `step`, `state` and `merge`: member, method, result."""
        replies = self.backend.wait(seconds)
        self._tick()
        for member, result, error in replies:
            status = self.members[member]
            method, status.method = status.method, None
            self.stepping.discard(member)
            if error is not None:
                self._replace(member, error)
            elif method == "start":
                self._last_started = self._now
                self._load(member)
            else:
                if member != ARCHIVE:
                    self.idle.add(member)
                if method != "load":
                    self._longest = max(self._longest, self._now - status.since)
                    yield member, method, result
        if self._now - self._last_check > _LONGEST_TICK / 4:
            self._last_check = self._now
            self._check_silence()

    def _tick(self) -> None:
        """Count only time spent listening, so that a suspended laptop wakes to no false alarm."""
        last, self._last_tick = self._last_tick, time.monotonic()
        self._now += min(self._last_tick - last, _LONGEST_TICK)

    def _begin(self, member: int, method: str) -> None:
        self.members[member].method, self.members[member].since = method, self._now
        self.idle.discard(member)
        (self.stepping.add if method == "step" else self.stepping.discard)(member)

    def start(self, member: int) -> None:
        """Give the member a new place, where it goes on from its saved state."""
        self._begin(member, "start")
        self.backend.start(member)

    def _load(self, member: int) -> None:
        run_state = self._run_state
        self.members[member].epoch = run_state.saved_epoch(member)
        self.call(member, "load", run_state.front if member == ARCHIVE else run_state.saved.get(member))

    def _check_silence(self) -> None:
        stall = self._run_state.settings.stall_seconds
        for member, status in self.members.items():
            waited = self._now - status.since
            if status.method == "start":
                if self.replacing and min(waited, self._now - self._last_started) > stall:
                    raise RunFailed(
                        f"the cluster has had no room for {self._name(member)} for {stall:g} s; "
                        "free or add a node with a CPU, or raise stall_seconds"
                    )
            elif status.method is not None and self.backend.can_fall_silent(member):
                usual = _COMPILE_SECONDS if status.method == "load" else _PATIENCE * self._longest
                if waited > max(stall, usual) * 2**status.failures:
                    self._replace(member, TimeoutError(f"no answer for {waited:.0f} s"))

    def _replace(self, member: int, error: Exception) -> None:
        if not self.replacing:
            self.members[member].method = "lost"
            return
        status = self.members[member]
        status.failures += 1
        cause = f"{type(error).__name__}: {error}"
        if status.failures >= MAX_FAILURES:
            raise RunFailed(
                f"{self._name(member)} failed {status.failures} times in a row ({cause})"
            ) from error
        self.replacements += 1
        self._notify(f"Replacing {self._name(member)} ({cause}).")
        self.start(member)

    def _name(self, member: int) -> str:
        islands = self._run_state.settings.islands
        return "the archive" if member == ARCHIVE else f"island {member} ({islands[member]})"
