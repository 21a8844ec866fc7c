"""Islands on threads of the driver. Kernels free the GIL, so these use several cores and start at once."""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any

from islands.island import warm_up
from islands.runtime.backend import InlineBackend, Reply
from islands.runtime.job import ARCHIVE, Job
from operators.space import Space, space_of


class ThreadBackend(InlineBackend):
    """Loads and steps islands on `workers` threads. The other calls are short, and are made inline."""

    name = "threads"

    def __init__(self, job: Job, space: Space, workers: int) -> None:
        super().__init__(job, space)
        self.workers = min(workers, len(job.settings.islands))
        self._pool = ThreadPoolExecutor(self.workers, "island")
        self._running: set[Future[Reply]] = set()

    @property
    def busy(self) -> bool:
        """Whether a reply is still to come."""
        return bool(self._calls or self._running)

    def call(self, member: int, method: str, *arguments: Any) -> None:
        if member != ARCHIVE and method in ("load", "step"):
            self._running.add(self._pool.submit(self._reply, member, method, arguments))
        else:
            super().call(member, method, *arguments)

    def wait(self, seconds: float) -> list[Reply]:
        if not self._running:
            return super().wait(seconds)
        done, self._running = wait(self._running, 0 if self._calls else seconds, FIRST_COMPLETED)
        return [future.result() for future in done] or super().wait(0)

    def drop(self, member: int) -> None:
        """Free the memory of a member that has no call under way."""
        self._members.pop(member, None)

    def close(self) -> None:
        """Wait for the steps under way, since a thread cannot be stopped."""
        self._pool.shutdown(cancel_futures=True)

    def _space_of(self, island: int) -> Space:
        """Kernels work in a space's own scratch arrays, so islands that run at once cannot share one."""
        if island == 0 or self.workers == 1:
            return self._space
        warm_up(space := space_of(self._space.line), local_search=False)
        return space
