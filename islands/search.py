"""A search that its caller advances, stops and saves."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from threading import Event, RLock
from typing import Any, Self

from evaluation.errors import InputError
from evaluation.line import Instance, Plan
from evaluation.records import parse
from islands.api import new_run
from islands.driver import Driver
from islands.progress import OnProgress
from islands.run import Run
from islands.runtime.resources import Resources
from islands.settings import Settings
from islands.stop import Stop
from islands.storage.folder import RunFolder


class Search:
    """A run whose islands stay ready between calls, until `close` or the end of its `with` block.

    The keywords are those of `solve`. Any thread may call it: `stop` acts at once, and other calls queue.
    """

    def __init__(
        self,
        instance: Instance | str | PathLike[str],
        *,
        start: Plan | Sequence[Plan] | None = None,
        pinned: Mapping[str, Any] | None = None,
        seed: int = 0,
        settings: Settings | None = None,
        islands: str | Sequence[str] | None = None,
        backend: str = "auto",
        workers: int | None = None,
        address: str | None = None,
    ) -> None:
        self._resources = parse(Resources, {"backend": backend, "workers": workers, "address": address})
        job, space, self._state, info = new_run(
            instance, Stop().or_default(), start, pinned, seed, settings, islands
        )
        self._cancel, self._lock = Event(), RLock()
        self._driver = Driver(job, space, self._state, info, None, None, self._cancel)
        self._busy = self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def step(self, epochs: int = 1, *, on_progress: OnProgress | None = None) -> Run:
        """Search for `epochs` more, and return the run so far: that of `solve` with as many epochs in all."""
        return self._advance(parse(Stop, {"epochs": epochs}), on_progress)

    def run(self, seconds: float | None = None, *, on_progress: OnProgress | None = None) -> Run:
        """Search for `seconds` more, by default 10, and return the run so far."""
        return self._advance(parse(Stop, {"seconds": seconds}), on_progress)

    def stop(self) -> None:
        """Make the `step` or `run` under way return what it has; with none under way, the next one."""
        self._cancel.set()

    def save(self, folder: str | PathLike[str], *, overwrite: bool = False) -> Run:
        """Write the run so far as a run folder, which `resume` can go on with. It works after `close` too."""
        with self._turn(), RunFolder(folder).create(overwrite) as created:
            return self._driver.copy_to(created)

    def close(self) -> None:
        """Stop, and free the islands' threads or actors."""
        self._closed = True
        self.stop()
        with self._turn():
            self._driver.close()

    def _advance(self, more: Stop, on_progress: OnProgress | None) -> Run:
        with self._turn():
            if self._closed:
                raise InputError("this search is closed; save it and resume the folder, or begin a new one")
            more, state = more.or_default(), self._state
            total = Stop(
                seconds=more.seconds and state.seconds + more.seconds,
                epochs=more.epochs and state.epochs + more.epochs,
            )
            self._driver.extend(total, on_progress)
            try:
                return self._driver.run(self._resources, time.monotonic(), stay=True)
            finally:
                self._cancel.clear()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with self._lock:
            if self._busy:
                raise InputError("may call stop, but no other method of its search", "on_progress")
            self._busy = True
            try:
                yield
            finally:
                self._busy = False
