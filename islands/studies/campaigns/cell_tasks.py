"""A campaign's cells as Ray tasks, each on one core."""

import time
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, Self

from evaluation.kinds import objectives_of
from islands.actors.sending import put_job
from islands.actors.tasks import StreamingTasks, cluster_cores
from islands.algorithms.own import own_algorithms
from islands.errors import RunFailed
from islands.runtime.job import Job
from islands.studies.campaigns.cells import Cell
from islands.studies.campaigns.folder import CampaignFolder
from islands.studies.campaigns.worker import Delivery, Files, delivery, run_cell
from islands.versions import differences, versions

ATTEMPTS = 3
"""For a cell whose process or node dies. One that raises an error would only raise it again."""


def _deliveries(
    cell: Cell, saved: Files, scratch: Path | None, wanted: dict[str, str] | None, job: Job | None
) -> Iterator[Delivery]:
    """The search has a thread of its own, so that its checkpoints leave while it goes on."""
    if wanted and (changed := differences(wanted)):
        raise RunFailed(f"the driver has {changed}; install the same versions on every node")
    if job:
        job.install()
    outbox: SimpleQueue[Delivery | BaseException] = SimpleQueue()

    def search() -> None:
        try:
            run_cell(cell, saved, scratch, outbox.put)
        except BaseException as error:
            outbox.put(error)

    thread = Thread(target=search, daemon=True)
    thread.start()
    while isinstance(sent := outbox.get(), Delivery):
        yield sent
        if sent.info.status != "partial":
            thread.join()
            return
    raise sent


class CellTasks:
    """True while any cell is waiting or running."""

    def __init__(
        self, cells: Iterable[Cell], folder: CampaignFolder, workers: int | None, remote: bool
    ) -> None:
        self._waiting, self._folder, self._limit, self._remote = deque(cells), folder, workers, remote
        self._tasks = StreamingTasks[Cell](_deliveries, lambda sent: sent.info.status != "partial")
        self._deaths: Counter[str] = Counter()
        self._had_room = time.monotonic()
        self._count_cores()

    def __bool__(self) -> bool:
        return bool(self._waiting or self._tasks.running)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._tasks.cancel()

    @property
    def workers(self) -> int:
        """How many cells may run at once."""
        return min(self._cores, self._limit or self._cores)

    def wait(self) -> Iterator[tuple[Cell, Delivery]]:
        """What arrives within a moment."""
        if time.monotonic() - self._counted > 5:
            self._count_cores()
        # A queued task behind each running one keeps the cores busy while the driver writes.
        window = self._limit if self._limit and self._limit < self._cores else 2 * max(1, self._cores)
        while self._waiting and len(self._tasks.running) < window:
            self._submit(self._waiting.popleft())
        for cell, item in self._tasks.wait():
            if sent := item if isinstance(item, Delivery) else self._after_loss(cell, item):
                yield cell, sent

    def _submit(self, cell: Cell) -> None:
        place = (None, versions()) if self._remote else (self._folder.scratch, None)
        self._tasks.submit(cell, cell, self._folder.saved_files(cell.key), *place, self._own_code(cell))

    def _own_code(self, cell: Cell) -> Any:
        """A reference to a job that holds the user's objectives and algorithms, if the cell has any."""
        known = objectives_of(cell.instance.kind)
        functions = {name: known[name] for name in cell.instance.own_objectives if name in known}
        algorithms = own_algorithms(cell.settings.islands)
        if not (functions or algorithms):
            return None
        return put_job(Job(cell.instance, cell.settings, cell.seed, functions, algorithms))

    def _after_loss(self, cell: Cell, cause: BaseException) -> Delivery | None:
        if isinstance(cause, RunFailed):
            raise RunFailed(str(cause)) from cause
        self._deaths[cell.key] += 1
        if self._deaths[cell.key] < ATTEMPTS:
            self._waiting.appendleft(cell)
            return None
        reason = f"lost {ATTEMPTS} times; {type(cause).__name__}: {str(cause).strip().partition(chr(10))[0]}"
        return delivery(cell, self._folder.saved_files(cell.key), status="failed", error=reason)

    def _count_cores(self) -> None:
        self._cores, self._counted = cluster_cores(), time.monotonic()
        if self._cores:
            self._had_room = self._counted
        elif (
            cell := next(iter(self._tasks.running), None)
        ) and self._counted - self._had_room > cell.settings.stall_seconds:
            raise RunFailed(f"the cluster has had no CPU for {cell.settings.stall_seconds:g} s")
