"""The loop that keeps islands busy and the archive in order.

Epochs are merged in order, and an island takes its migrants from exactly `lag` epochs before. So the order in
which replies come decides how long a run takes, and nothing of what it finds.
"""

import heapq
import math
import time
from collections.abc import Callable

from islands.runtime.job import ARCHIVE
from islands.runtime.run_state import RunState
from islands.runtime.supervisor import Supervisor
from islands.stop import Reason, Stop

_POLL_SECONDS = 0.03
_OVERTIME = 1.05
"""No step is begun that would end after this multiple of the time limit."""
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
    """Hands out the islands' epochs and the archive's merges, until the stop rule holds."""

    def __init__(self, supervisor: Supervisor, run_state: RunState, on_epoch: Callable[[], None]) -> None:
        self._supervisor, self._run_state, self._stop = supervisor, run_state, Stop()
        self._backend, self._on_epoch = supervisor.backend, on_epoch
        self._owing: set[int] = set()
        """The islands whose state is wanted."""
        self._zero = 0.0
        self._step_began: dict[int, float] = {}
        self._step_seconds: dict[int, float] = {}
        """How long each island's last step took."""

    def assemble(self) -> None:
        """Wait until every member has a place and is warm."""
        while self._supervisor.doing("start", "load"):
            self._listen()

    def search(self, stop: Stop, checkpoint: Callable[[], None], interrupted: Callable[[], bool]) -> None:
        """Run until a limit is reached or `interrupted` says so. It may be called again after `wind_down`.

        The search clock runs from here, and does not count the time since an earlier call.
        """
        run_state, self._stop = self._run_state, stop
        self._supervisor.go_on()
        self._zero = time.monotonic() - run_state.seconds - self._backend.lost_seconds
        interval, saved_at, asked = run_state.settings.checkpoint_seconds, run_state.seconds, False
        while not interrupted() and not reason_to_stop(self._stop, run_state, self._clock()):
            if not asked and self._clock() - saved_at >= _ASK_EARLY * interval:
                self._owing, asked = set(range(len(run_state.reports))), True
            self._move_members()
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
        return time.monotonic() - self._zero - self._backend.lost_seconds

    def _seconds_left(self) -> float:
        """An estimate: a counted limit is reached at the pace so far, and the others may never be."""
        stop, state, clock = self._stop, self._run_state, self._clock()
        counts = (stop.epochs, state.epochs), (stop.evaluations, state.evaluations)
        ends = [state.seconds * limit / done for limit, done in counts if limit and done]
        return min([stop.seconds or math.inf, *ends]) - clock

    def _move_members(self) -> None:
        """Between its epochs, a member that has a better place is saved and started again."""
        for member in self._backend.to_move(self._seconds_left()):
            status = self._supervisor.members[member]
            if status.method is None and status.epoch > self._run_state.saved_epoch(member):
                self._supervisor.call(member, "state")
            elif status.method is None:
                self._supervisor.start(member)

    def _ends_in_time(self, island: int) -> bool:
        """Whether a step begun now is likely to. The first epoch is finished whatever it takes."""
        if self._stop.seconds is None or self._supervisor.members[island].epoch == 0:
            return True
        return self._clock() + self._step_seconds.get(island, 0.0) <= _OVERTIME * self._stop.seconds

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
        for epoch, island in heapq.nsmallest(self._backend.workers - len(supervisor.stepping), waiting):
            if epoch < horizon and self._ends_in_time(island):
                self._step_began[island] = self._clock()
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
                self._step_seconds[member] = self._clock() - self._step_began[member]
                if run_state.add_report(member, status.epoch, result):
                    status.failures = 0
                status.epoch += 1
            else:
                status.failures = 0
                run_state.close_epoch(result, self._clock())
                self._on_epoch()
