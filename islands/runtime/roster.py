"""What each member is doing, and its replacement when it fails or falls silent."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from islands.errors import RunFailed
from islands.runtime.crew import Crew
from islands.runtime.job import ARCHIVE
from islands.runtime.ledger import Ledger

MAX_FAILURES = 5
"""Of one member in a row, with no new work in between."""

_COMPILE_SECONDS = 900.0
"""A node that has never run this kind of line compiles the kernels while it loads an island."""
_PATIENCE = 20
"""A call is given up after this many times the longest so far, if that is more than `stall_seconds`."""
_LONGEST_TICK = 1.0


@dataclass
class Duty:
    method: str | None = None
    """The call under way."""
    since: float = 0.0
    epoch: int = 0
    """An island's next epoch."""
    failures: int = 0


class Roster:
    def __init__(self, crew: Crew, ledger: Ledger, notify: Callable[[str], None]) -> None:
        self._crew, self._ledger, self._notify = crew, ledger, notify
        self.duties = {member: Duty() for member in range(ARCHIVE, len(ledger.reports))}
        self.idle: set[int] = set()
        """The islands that are ready for a call."""
        self.stepping: set[int] = set()
        self.replacements = 0
        self.replacing = True
        self._longest = 0.0
        self._last_hired = self._last_check = self._now = 0.0
        self._last_tick = time.monotonic()

    def hire_all(self) -> None:
        for member in self.duties:
            self._hire(member)

    def doing(self, *methods: str) -> bool:
        return any(duty.method in methods for duty in self.duties.values())

    def call(self, member: int, method: str, *arguments: Any) -> None:
        self._begin(member, method)
        self._crew.call(member, method, *arguments)

    def results(self, seconds: float) -> Iterator[tuple[int, str | None, Any]]:
        """Wait for replies, and give those to `step`, `state` and `merge`: member, method, result."""
        replies = self._crew.wait(seconds)
        self._tick()
        for member, result, error in replies:
            duty = self.duties[member]
            method, duty.method = duty.method, None
            self.stepping.discard(member)
            if error is not None:
                self._replace(member, error)
            elif method == "hire":
                self._last_hired = self._now
                self._load(member)
            else:
                if member != ARCHIVE:
                    self.idle.add(member)
                if method != "load":
                    self._longest = max(self._longest, self._now - duty.since)
                    yield member, method, result
        if self._now - self._last_check > _LONGEST_TICK / 4:
            self._last_check = self._now
            self._check_silence()

    def _tick(self) -> None:
        """Count only time spent listening, so that a suspended laptop wakes to no false alarm."""
        last, self._last_tick = self._last_tick, time.monotonic()
        self._now += min(self._last_tick - last, _LONGEST_TICK)

    def _begin(self, member: int, method: str) -> None:
        self.duties[member].method, self.duties[member].since = method, self._now
        self.idle.discard(member)
        (self.stepping.add if method == "step" else self.stepping.discard)(member)

    def _hire(self, member: int) -> None:
        self._begin(member, "hire")
        self._crew.hire(member)

    def _load(self, member: int) -> None:
        ledger = self._ledger
        self.duties[member].epoch = ledger.saved_epoch(member)
        self.call(member, "load", ledger.front if member == ARCHIVE else ledger.saved.get(member))

    def _check_silence(self) -> None:
        stall = self._ledger.settings.stall_seconds
        for member, duty in self.duties.items():
            waited = self._now - duty.since
            if duty.method == "hire":
                if self.replacing and min(waited, self._now - self._last_hired) > stall:
                    raise RunFailed(
                        f"the cluster has had no room for {self._name(member)} for {stall:g} s; "
                        "free or add a node with a CPU, or raise stall_seconds"
                    )
            elif duty.method is not None:
                usual = _COMPILE_SECONDS if duty.method == "load" else _PATIENCE * self._longest
                if waited > max(stall, usual) * 2**duty.failures:
                    self._replace(member, TimeoutError(f"no answer for {waited:.0f} s"))

    def _replace(self, member: int, error: Exception) -> None:
        if not self.replacing:
            self.duties[member].method = "lost"
            return
        duty = self.duties[member]
        duty.failures += 1
        cause = f"{type(error).__name__}: {error}"
        if duty.failures >= MAX_FAILURES:
            raise RunFailed(
                f"{self._name(member)} failed {duty.failures} times in a row ({cause})"
            ) from error
        self.replacements += 1
        self._notify(f"Replacing {self._name(member)} ({cause}).")
        self._hire(member)

    def _name(self, member: int) -> str:
        islands = self._ledger.settings.islands
        return "the archive" if member == ARCHIVE else f"island {member} ({islands[member]})"
