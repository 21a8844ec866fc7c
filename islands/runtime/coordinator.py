"""The loop that keeps islands busy and the archive in order.

Epochs are merged in order, and an island takes its migrants from exactly `lag` epochs before. So the order in
which replies come decides how long a run takes, and nothing of what it finds.
"""

import heapq
import time
from collections.abc import Callable

from islands.runtime.job import ARCHIVE
from islands.runtime.run_state import RunState
from islands.runtime.supervisor import Supervisor
from islands.stop import Reason, Stop

_POLL_SECONDS = 0.1
_ASK_EARLY = 0.8
"""States are asked for at this share of the checkpoint interval, so that they are in by its end."""


def reason_to_stop(stop: Stop, run_state: RunState, seconds: float) -> Reason | None:
    """Every run finishes one epoch, however short its time."""
    if run_state.at_bound:
        return "bound"
    out_of_time = run_state.epochs > 0 and stop.seconds is not None and seconds >= stop.seconds
    counted = stop.counted_out(run_state.epochs, run_state.evaluations, run_state.stagnation)
    return counted or ("seconds" if out_of_time else None)


class Coordinator:
    def __init__(
        self,
        supervisor: Supervisor,
        run_state: RunState,
        stop: Stop,
        workers: int,
        on_epoch: Callable[[], None],
    ) -> None:
        self._supervisor, self._run_state, self._stop = supervisor, run_state, stop
        self._workers, self._on_epoch = workers, on_epoch
        self._owing: set[int] = set()
        """The islands whose state is wanted."""
        self._zero = 0.0

    def assemble(self) -> None:
        """Wait until every member has a place and is warm."""
        while self._supervisor.doing("start", "load"):
            self._listen()

    def search(self, checkpoint: Callable[[], None], interrupted: Callable[[], bool]) -> None:
        """Run until a limit is reached or `interrupted` says so. The search clock runs from here."""
        run_state = self._run_state
        self._zero = time.monotonic() - run_state.seconds
        interval, saved_at, asked = run_state.settings.checkpoint_seconds, run_state.seconds, False
        while not interrupted() and not reason_to_stop(self._stop, run_state, self._clock()):
            if not asked and self._clock() - saved_at >= _ASK_EARLY * interval:
                self._owing, asked = set(range(len(run_state.reports))), True
            self._start_steps()
            self._start_merge()
            if asked and (not self._owing or self._clock() - saved_at >= interval):
                run_state.seconds = saved_at = self._clock()
                asked = False
                run_state.forget_delivered()
                checkpoint()
            self._listen()
        run_state.seconds = self._clock()

    def wind_down(self, seconds: float, keep_states: bool) -> None:
        """Give the calls under way this long to end. An island that misses it is replayed on resuming."""
        supervisor, deadline = self._supervisor, time.monotonic() + seconds
        supervisor.replacing = False
        self._owing = set(range(len(self._run_state.reports))) if keep_states else set()
        while time.monotonic() < deadline:
            self._ask_for_states()
            self._start_merge()
            if not supervisor.doing("step", "state", "merge"):
                break
            self._listen()
        self._run_state.forget_delivered()

    def _clock(self) -> float:
        return time.monotonic() - self._zero

    def _ask_for_states(self) -> None:
        for island in self._owing & self._supervisor.idle:
            if self._supervisor.members[island].epoch > self._run_state.saved_epoch(island):
                self._supervisor.call(island, "state")
            else:
                self._owing.remove(island)

    def _start_steps(self) -> None:
        """Fill the free workers with the islands that are furthest behind."""
        supervisor, run_state = self._supervisor, self._run_state
        self._ask_for_states()
        horizon = run_state.epochs + run_state.settings.lag
        horizon = min(horizon, self._stop.epochs or horizon)
        waiting = ((supervisor.members[island].epoch, island) for island in supervisor.idle)
        for epoch, island in heapq.nsmallest(self._workers - len(supervisor.stepping), waiting):
            if epoch < horizon:
                supervisor.call(island, "step", run_state.migrants(island, epoch))

    def _start_merge(self) -> None:
        run_state = self._run_state
        if self._supervisor.members[ARCHIVE].method is not None or reason_to_stop(self._stop, run_state, 0.0):
            return
        if (found := run_state.next_merge()) is not None:
            self._supervisor.call(ARCHIVE, "merge", run_state.epochs, found)

    def _listen(self) -> None:
        run_state = self._run_state
        for member, method, result in self._supervisor.results(_POLL_SECONDS):
            status = self._supervisor.members[member]
            if method == "state":
                run_state.saved[member] = result
                self._owing.discard(member)
            elif method == "step":
                if run_state.add_report(member, status.epoch, result):
                    status.failures = 0
                status.epoch += 1
            else:
                status.failures = 0
                run_state.close_epoch(result, self._clock())
                self._on_epoch()
