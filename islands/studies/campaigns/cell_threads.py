"""A campaign's cells on threads of the driver."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Event

from islands.runtime.signals import Signals
from islands.studies.campaigns.cells import Cell
from islands.studies.campaigns.folder import CampaignFolder
from islands.studies.campaigns.worker import Delivery, run_cell

_POLL_SECONDS = 0.05


def run_on_threads(
    cells: Iterable[Cell],
    folder: CampaignFolder,
    workers: int,
    keep: Callable[[Cell, Delivery], None],
    signals: Signals,
) -> None:
    """Only the calling thread calls `keep`. After a signal, it also gets the cells that were under way."""
    outbox, cancel = SimpleQueue[tuple[Cell, Delivery] | BaseException](), Event()
    waiting = list(cells)

    def work(cell: Cell) -> None:
        try:
            run_cell(
                cell,
                folder.saved_files(cell.key),
                folder.scratch,
                lambda sent: outbox.put((cell, sent)),
                cancel,
            )
        except BaseException as error:
            outbox.put(error)

    def take() -> int:
        """How many cells have ended."""
        with suppress(Empty):
            if isinstance(item := outbox.get(timeout=_POLL_SECONDS), BaseException):
                raise item
            keep(*item)
            return item[1].info.status != "partial"
        return 0

    pool, left = ThreadPoolExecutor(workers, "cell"), len(waiting)
    signals.deferred = True
    try:
        for cell in waiting:
            pool.submit(work, cell)
        while left and signals.received is None:
            left -= take()
    finally:
        cancel.set()
        pool.shutdown(cancel_futures=True)
        signals.deferred = False
    while not outbox.empty():
        take()
    signals.check()
