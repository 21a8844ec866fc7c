"""One sitting of a run: from starting its members to saving what they found."""

import math
import time
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from typing import Any

from evaluation.errors import InputError
from evaluation.jit import on_compile
from islands.errors import RunFailed, RunInterrupted
from islands.island import warm_up
from islands.progress import OnProgress, Progress
from islands.run import Run, RunInfo, Status
from islands.runtime.coordinator import Coordinator, reason_to_stop
from islands.runtime.crew import Crew, InlineCrew
from islands.runtime.job import Job
from islands.runtime.ledger import Ledger
from islands.runtime.place import Place
from islands.runtime.roster import Roster
from islands.runtime.signals import Signals
from islands.storage.checkpoints import checkpoint_table
from islands.storage.folder import RunFolder
from islands.storage.tables import FrontTable, history_table, migration_table
from operators.space import Space

COMPILING = "Compiling the search kernels. This happens once, and takes a minute or two."

_WIND_DOWN_SECONDS = 10.0
_HURRIED_SECONDS = 2.0


class Sitting:
    def __init__(
        self,
        job: Job,
        space: Space,
        ledger: Ledger,
        info: RunInfo,
        folder: RunFolder | None,
        on_progress: OnProgress | None,
    ) -> None:
        assert info.stop is not None
        self._job, self._space, self._ledger, self._info = job, space, ledger, info
        self._stop, self._folder, self._on_progress = info.stop, folder, on_progress
        self._front = FrontTable(space, job.settings.islands)
        self._roster: Roster | None = None
        self._history_written = -1
        self._raised: BaseException | None = None

    def run(self, place: Place, began: float) -> Run:
        """Search, and save however that ends. `began` is when start-up began, by `time.monotonic`."""
        with Signals() as signals, ExitStack() as running:
            try:
                self._save("running")
                if not reason_to_stop(self._stop, self._ledger, self._ledger.seconds):
                    self._search(place, began, signals, running)
                if not reason_to_stop(self._stop, self._ledger, self._ledger.seconds):
                    signals.check()
                return self._save("finished")
            except BaseException as error:
                signals.deferred = True
                # Compiling and starting Ray may turn an interruption into some other error.
                ending = error if signals.received is None else RunInterrupted(signals.received)
                self._save_after(ending)
                if ending is error:
                    raise
                raise ending from None

    def notify(self, notice: str | None = None) -> None:
        if self._on_progress is not None:
            ledger = self._ledger
            counts = ledger.epochs, ledger.seconds, ledger.evaluations
            values = ledger.front.values.copy()
            self._on_progress(Progress(*counts, values, ledger.feasible, ledger.lower_bound, notice))

    def _search(self, place: Place, began: float, signals: Signals, running: ExitStack) -> None:
        crew = running.enter_context(self._crew(place))
        self._roster = Roster(crew, self._ledger, self.notify)
        self._roster.hire_all()
        # While the actors' processes start, and before any of them loads a kernel.
        with on_compile(lambda: self.notify(COMPILING)):
            warm_up(self._space)
        signals.check()
        coordinator = Coordinator(self._roster, self._ledger, self._stop, crew.workers, self._after_epoch)
        coordinator.assemble()
        signals.deferred = True
        startup = self._info.startup_seconds + time.monotonic() - began
        self._update(backend=place.backend, workers=crew.workers, startup_seconds=startup)
        coordinator.search(self._checkpoint, lambda: bool(signals.received or self._raised))
        if signals.received is not None:
            # The same signal may be taking Ray down, and this process with it.
            self._save("interrupted")
        seconds = _WIND_DOWN_SECONDS if signals.received is None else _HURRIED_SECONDS
        coordinator.wind_down(seconds, keep_states=self._folder is not None)
        if self._raised is not None:
            raise self._raised

    def _after_epoch(self) -> None:
        """What the caller's function raises is held back until the islands' states are in."""
        try:
            if self._raised is None:
                self.notify()
        except BaseException as error:
            self._raised = error

    def _crew(self, place: Place) -> AbstractContextManager[Crew]:
        if place.backend == "inline":
            return nullcontext(InlineCrew(self._job, self._space))
        from islands.actors.crew import ray_crew

        return ray_crew(self._job, place.address, place.workers)

    def _update(self, **fields: Any) -> None:
        self._info = self._info.model_copy(update=fields)

    def _checkpoint(self) -> None:
        if self._folder is not None:
            self._save("running")

    def _save_after(self, ending: BaseException) -> None:
        status: Status = "interrupted" if isinstance(ending, KeyboardInterrupt) else "failed"
        run = self._result(status, str(ending) if status == "failed" else None)
        if isinstance(ending, RunFailed | RunInterrupted):
            ending.run = run
        # After a failure, the first error is the one to report.
        with suppress(RunFailed, InputError) if status == "failed" else nullcontext():
            self._write(run)

    def _save(self, status: Status) -> Run:
        run = self._result(status)
        self._write(run)
        return run

    def _write(self, run: Run) -> None:
        if self._folder is None:
            return
        kept = self._ledger.history.kept
        newest = kept[-1].epoch if kept else 0
        # The history is the largest file, and late in a run it seldom gains a row.
        with_history = run.info.status != "running" or newest != self._history_written
        self._folder.write(run, checkpoint_table(self._ledger.state(), run.info), with_history)
        self._history_written = newest

    def _result(self, status: Status, error: str | None = None) -> Run:
        ledger = self._ledger
        if self._roster is not None:
            self._update(replacements=self._info.replacements + self._roster.replacements)
            self._roster.replacements = 0
        self._update(
            status=status,
            error=error,
            stopped_by=reason_to_stop(self._stop, ledger, math.inf) if status == "finished" else None,
            epochs=ledger.epochs,
            evaluations=ledger.evaluations,
            search_seconds=ledger.seconds,
            lower_bound=ledger.lower_bound,
        )
        return Run(
            self._job.instance,
            self._info,
            self._front.build(ledger.front, ledger.origin, ledger.found_in),
            history_table(ledger.history.rows, len(self._space.objectives)),
            migration_table(ledger.migrations, ledger.epochs),
            None if self._folder is None else self._folder.path,
        )
