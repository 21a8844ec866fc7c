"""The default backend: search on the driver's threads at once, and move to Ray if the run is long enough."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from threading import Event
from typing import Any, Self

from islands.runtime.backend import Backend, Reply
from islands.runtime.job import ARCHIVE, Job
from islands.runtime.resources import usable_cores
from islands.runtime.threads import ThreadBackend
from operators.space import Space

MOMENT_SECONDS = 10.0
"""Ray is started only after this long. A run that ends early, as at its lower bound, mostly has by then."""
LONG_SECONDS = 15.0
"""And only with this long left, which is over twice what starting takes."""

_MIXED_POLL_SECONDS = 0.002


class HandOverBackend(Backend):
    """A context manager. Ray starts in the background, and the search goes on without it if that fails."""

    def __init__(
        self, job: Job, space: Space, workers: int | None, notify: Callable[[str], None], use_ray: bool = True
    ) -> None:
        self._job, self._asked_workers, self._notify, self._may_start = job, workers, notify, use_ray
        self._threads = ThreadBackend(job, space, workers or usable_cores())
        self.workers = self._threads.workers
        self._here = set(range(ARCHIVE, len(job.settings.islands)))
        """The members that have not moved."""
        self._ray: Backend | None = None
        self._starter, self._session, self._ended = ThreadPoolExecutor(1, "ray"), ExitStack(), Event()
        self._starting: Future[Backend] | None = None
        self._since: tuple[float, float] | None = None
        """Wall and processor time when the search began, or while Ray starts, when they were last read."""
        self._busy_cores = 1.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        self._ended.set()
        try:
            self._threads.close()
            self._starter.shutdown()
        finally:
            self._session.__exit__(*error)

    def start(self, member: int) -> None:
        if self._ray is not None:
            self._here.discard(member)
            self._threads.drop(member)
        self._home(member).start(member)

    def call(self, member: int, method: str, *arguments: Any) -> None:
        self._home(member).call(member, method, *arguments)

    def wait(self, seconds: float) -> list[Reply]:
        if self._ray is None:
            replies = self._threads.wait(seconds)
            if self._starting is not None:
                self._count_lost_time()
            return replies
        if self._threads.busy:
            return self._threads.wait(_MIXED_POLL_SECONDS) + self._ray.wait(0)
        return self._ray.wait(seconds)

    def go_on(self) -> None:
        """A pause is neither searching that makes Ray worth starting, nor time lost to its start."""
        self._since = None if self._starting is None else _times()

    def to_move(self, seconds_left: float) -> list[int]:
        if self._may_start and self._ray_is_worth_starting(seconds_left):
            self._may_start, self._since = False, _times()
            self._starting = self._starter.submit(self._start_ray)
        elif self._starting is not None and self._starting.done():
            started, self._starting = self._starting, None
            try:
                self._ray = started.result()
                self.name, self.workers = self._ray.name, self._ray.workers
            except Exception as error:
                self._notify(f"The islands stay in this process. {error}")
        return [] if self._ray is None else sorted(self._here)

    def can_fall_silent(self, member: int) -> bool:
        return member not in self._here

    def _home(self, member: int) -> Backend:
        return self._threads if member in self._here or self._ray is None else self._ray

    def _ray_is_worth_starting(self, seconds_left: float) -> bool:
        self._since = self._since or _times()
        wall, processor = (now - then for now, then in zip(_times(), self._since, strict=True))
        if wall <= MOMENT_SECONDS:
            return False
        self._busy_cores = max(processor / wall, 0.1)
        return seconds_left >= LONG_SECONDS

    def _count_lost_time(self) -> None:
        """The search clock runs only as fast as the threads compute, compared with before Ray's start."""
        assert self._since is not None
        (wall_before, processor_before), self._since = self._since, _times()
        worth = (self._since[1] - processor_before) / self._busy_cores
        self.lost_seconds = max(0.0, self.lost_seconds + self._since[0] - wall_before - worth)

    def _start_ray(self) -> Backend:
        from islands.actors.backend import ray_backend

        starting = ray_backend(self._job, None, self._asked_workers, self._notify, self._ended)
        with ExitStack() as attempt:
            backend = attempt.enter_context(starting)
            backend.start_ahead(self._ended)
            self._session.push(attempt.pop_all())
        return backend


def _times() -> tuple[float, float]:
    return time.monotonic(), time.process_time()
