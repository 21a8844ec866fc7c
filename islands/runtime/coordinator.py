"""The loop that keeps islands busy and the archive in order.

Epochs are merged in order, and an island takes its migrants from exactly `lag` epochs before. So the order in
which replies come decides how long a run takes, and nothing of what it finds.
"""

import heapq
import time
from collections.abc import Callable

from islands.runtime.job import ARCHIVE
from islands.runtime.ledger import Ledger
from islands.runtime.roster import Roster
from islands.stop import Reason, Stop

_POLL_SECONDS = 0.1
_ASK_EARLY = 0.8
"""States are asked for at this share of the checkpoint interval, so that they are in by its end."""


def reason_to_stop(stop: Stop, ledger: Ledger, seconds: float) -> Reason | None:
    """Every run finishes one epoch, however short its time."""
    if ledger.at_bound:
        return "bound"
    out_of_time = ledger.epochs > 0 and stop.seconds is not None and seconds >= stop.seconds
    counted = stop.counted_out(ledger.epochs, ledger.evaluations, ledger.stagnation)
    return counted or ("seconds" if out_of_time else None)


class Coordinator:
    def __init__(
        self, roster: Roster, ledger: Ledger, stop: Stop, workers: int, on_epoch: Callable[[], None]
    ) -> None:
        self._roster, self._ledger, self._stop = roster, ledger, stop
        self._workers, self._on_epoch = workers, on_epoch
        self._owing: set[int] = set()
        """The islands whose state is wanted."""
        self._zero = 0.0

    def assemble(self) -> None:
        """Wait until every member has a place and is warm."""
        while self._roster.doing("hire", "load"):
            self._listen()

    def search(self, checkpoint: Callable[[], None], interrupted: Callable[[], bool]) -> None:
        """Run until a limit is reached or `interrupted` says so. The search clock runs from here."""
        ledger = self._ledger
        self._zero = time.monotonic() - ledger.seconds
        interval, saved_at, asked = ledger.settings.checkpoint_seconds, ledger.seconds, False
        while not interrupted() and not reason_to_stop(self._stop, ledger, self._clock()):
            if not asked and self._clock() - saved_at >= _ASK_EARLY * interval:
                self._owing, asked = set(range(len(ledger.reports))), True
            self._start_steps()
            self._start_merge()
            if asked and (not self._owing or self._clock() - saved_at >= interval):
                ledger.seconds = saved_at = self._clock()
                asked = False
                ledger.forget_delivered()
                checkpoint()
            self._listen()
        ledger.seconds = self._clock()

    def wind_down(self, seconds: float, keep_states: bool) -> None:
        """Give the calls under way this long to end. An island that misses it is replayed on resuming."""
        roster, deadline = self._roster, time.monotonic() + seconds
        roster.replacing = False
        self._owing = set(range(len(self._ledger.reports))) if keep_states else set()
        while time.monotonic() < deadline:
            self._ask_for_states()
            self._start_merge()
            if not roster.doing("step", "state", "merge"):
                break
            self._listen()
        self._ledger.forget_delivered()

    def _clock(self) -> float:
        return time.monotonic() - self._zero

    def _ask_for_states(self) -> None:
        for island in self._owing & self._roster.idle:
            if self._roster.duties[island].epoch > self._ledger.saved_epoch(island):
                self._roster.call(island, "state")
            else:
                self._owing.remove(island)

    def _start_steps(self) -> None:
        """Fill the free workers with the islands that are furthest behind."""
        roster, ledger = self._roster, self._ledger
        self._ask_for_states()
        horizon = ledger.epochs + ledger.settings.lag
        horizon = min(horizon, self._stop.epochs or horizon)
        waiting = ((roster.duties[island].epoch, island) for island in roster.idle)
        for epoch, island in heapq.nsmallest(self._workers - len(roster.stepping), waiting):
            if epoch < horizon:
                roster.call(island, "step", ledger.migrants(island, epoch))

    def _start_merge(self) -> None:
        ledger = self._ledger
        if self._roster.duties[ARCHIVE].method is not None or reason_to_stop(self._stop, ledger, 0.0):
            return
        if (found := ledger.next_merge()) is not None:
            self._roster.call(ARCHIVE, "merge", ledger.epochs, found)

    def _listen(self) -> None:
        ledger = self._ledger
        for member, method, result in self._roster.results(_POLL_SECONDS):
            duty = self._roster.duties[member]
            if method == "state":
                ledger.saved[member] = result
                self._owing.discard(member)
            elif method == "step":
                if ledger.add_report(member, duty.epoch, result):
                    duty.failures = 0
                duty.epoch += 1
            else:
                duty.failures = 0
                ledger.close_epoch(result, self._clock())
                self._on_epoch()
