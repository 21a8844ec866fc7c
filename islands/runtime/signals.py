"""Ctrl-C and termination signals during a run."""

import signal
import threading
from types import FrameType
from typing import Any, Self

from islands.errors import RunInterrupted

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Signals:
    """Raises RunInterrupted at once, or while `deferred` only notes the signal, so that state stays whole.

    A signal that the process ignores, as under nohup, stays ignored.
    """

    def __init__(self) -> None:
        self.received: int | None = None
        self.deferred = False
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in _SIGNALS:
                if (previous := signal.getsignal(number)) not in (signal.SIG_IGN, None):
                    self._previous[number] = previous
                    signal.signal(number, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        for number, previous in self._previous.items():
            signal.signal(number, previous)

    def check(self) -> None:
        if self.received is not None:
            raise RunInterrupted(self.received)

    def _handle(self, number: int, _: FrameType | None) -> None:
        self.received = self.received or number
        if not self.deferred:
            self.check()
