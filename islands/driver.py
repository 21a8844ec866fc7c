"""The driver of a run: from starting its members to saving what they found."""

import math
import time
import warnings
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext, suppress
from dataclasses import replace
from threading import Event
from typing import Any

from evaluation.errors import InputError
from islands.errors import RunFailed, RunInterrupted
from islands.first_run import preview_first_plans, ready_kernels
from islands.handover import HandOverBackend
from islands.own_objectives import slow_search_notice
from islands.progress import OnProgress, Progress
from islands.run import Run, RunInfo, Status
from islands.runtime.backend import Backend, InlineBackend
from islands.runtime.blas import single_threaded_blas
from islands.runtime.coordinator import Coordinator, reason_to_stop
from islands.runtime.job import Job
from islands.runtime.resources import NO_RAY, Resources, ray_is_installed, ray_is_running, usable_cores
from islands.runtime.run_state import RunState
from islands.runtime.signals import Signals
from islands.runtime.supervisor import Supervisor
from islands.runtime.threads import ThreadBackend
from islands.stop import Stop
from islands.storage.checkpoints import checkpoint_table
from islands.storage.folder import RunFolder, WriteRefused
from islands.storage.tables import FrontTable, history_table, migration_table
from operators.population import Population
from operators.space import Space

_WIND_DOWN_SECONDS = 10.0
_HURRIED_SECONDS = 2.0


class Driver:
    """Carries one run to its end, reports its progress, and writes its folder.

    Setting `cancel`, from any thread, ends the search early with what it has.
    """

    def __init__(
        self,
        job: Job,
        space: Space,
        run_state: RunState,
        info: RunInfo,
        folder: RunFolder | None,
        on_progress: OnProgress | None,
        cancel: Event | None = None,
    ) -> None:
        assert info.stop is not None
        self._job, self._space, self._run_state, self._info = job, space, run_state, info
        self._stop, self._folder, self._on_progress = info.stop, folder, on_progress
        self._front = FrontTable(space, job.settings.islands)
        self._cancel = cancel or Event()
        self._members = ExitStack()
        self._supervisor: Supervisor | None = None
        self._coordinator: Coordinator | None = None
        """There is one while the members are up."""
        self._startup = info.startup_seconds
        self._history_written = -1
        self._raised: BaseException | None = None

    def run(self, resources: Resources, began: float, stay: bool = False) -> Run:
        """Search, and save however that ends. `began` is when start-up began, by `time.monotonic`.

        With `stay`, the members wait for another `run` or for `close`, unless this one raises.
        """
        with Signals() as signals, single_threaded_blas(), ExitStack() as running:
            running.push(self._members)
            try:
                if self._folder is not None:
                    self._save("running")
                if not self._is_done():
                    self._search(resources, began, signals, stay)
                if not self._is_done():
                    signals.check()
                run = self._save(
                    "interrupted" if self._cancel.is_set() and not self._is_done() else "finished"
                )
                if stay:
                    running.pop_all()
                return run
            except BaseException as error:
                signals.deferred = True
                # Compiling and starting Ray may turn an interruption into some other error.
                ending = error if signals.received is None else RunInterrupted(signals.received)
                self._save_after(ending)
                if ending is error:
                    raise
                raise ending from None

    def extend(self, stop: Stop, on_progress: OnProgress | None) -> None:
        """Set the limits and the listener of the next `run`."""
        self._stop, self._on_progress, self._raised = stop, on_progress, None
        self._update(stop=stop)

    def copy_to(self, folder: RunFolder) -> Run:
        """Write the run as it stands between two calls of `run`."""
        status = self._info.status if self._info.status != "running" else "interrupted"
        run = replace(self._result(status, self._info.error), folder=folder.path)
        folder.write(run, checkpoint_table(self._run_state.state(), run.info))
        return run

    def close(self) -> None:
        """Let go of the members that stayed."""
        self._members.close()

    def notify(self, notice: str | None = None) -> None:
        if self._on_progress is not None:
            run_state = self._run_state
            counts = run_state.epochs, run_state.seconds, run_state.evaluations
            values = run_state.front.values.copy()
            self._on_progress(Progress(*counts, values, run_state.feasible, run_state.lower_bound, notice))

    def _is_done(self) -> bool:
        return reason_to_stop(self._stop, self._run_state, self._run_state.seconds) is not None

    def _start(self, resources: Resources, began: float, signals: Signals) -> Coordinator:
        if slow := slow_search_notice(self._space):
            self.notify(slow)
            if self._on_progress is None:
                warnings.warn(slow, stacklevel=5)
        if not self._run_state.epochs and self._on_progress is not None:
            preview_first_plans(self._space, self._preview)
        backend = self._members.enter_context(self._backend(resources))
        self._supervisor = Supervisor(backend, self._run_state, self.notify)
        self._supervisor.start_all()
        # While the actors' processes start, and before any of them loads a kernel.
        begins_here = not self._run_state.epochs and backend.name != "ray"
        ready_kernels(self._job, self._space, self.notify, self._preview if begins_here else None)
        signals.check()
        coordinator = Coordinator(self._supervisor, self._run_state, self._after_epoch)
        coordinator.assemble()
        self._startup = self._info.startup_seconds + time.monotonic() - began
        self._members.callback(setattr, self, "_coordinator", None)
        return coordinator

    def _search(self, resources: Resources, began: float, signals: Signals, stay: bool) -> None:
        coordinator = self._coordinator = self._coordinator or self._start(resources, began, signals)
        signals.deferred = True
        coordinator.search(
            self._stop,
            self._checkpoint,
            lambda: bool(signals.received or self._raised or self._cancel.is_set()),
        )
        if signals.received is not None:
            # The same signal may be taking Ray down, and this process with it.
            self._save("interrupted")
        keep_states, cancelled = stay or self._folder is not None, self._cancel.is_set()
        seconds = _HURRIED_SECONDS if signals.received or cancelled else _WIND_DOWN_SECONDS
        # Members that stay answer their calls in the next run, so a cancelled one need not wait for them.
        coordinator.wind_down(0.0 if stay and cancelled else seconds, keep_states)
        if self._raised is not None:
            raise self._raised

    def _preview(self, front: Population) -> None:
        """Tell of a front that is not the archive's. One that breaks a rule is not worth telling of."""
        if self._on_progress is None or not len(front) or front.violation.any():
            return
        least = zip(self._space.objectives, front.values.min(axis=0).round(2), strict=True)
        best = ", ".join(f"{name} {value:,.12g}" for name, value in least)
        plans = f"{len(front):,} plan{'s' * (len(front) > 1)}"
        notice = f"A first front, before local search: {plans}; best {best}"
        self._on_progress(Progress(0, 0.0, 0, front.values.copy(), True, self._run_state.lower_bound, notice))

    def _after_epoch(self) -> None:
        """What the caller's function raises is held back until the islands' states are in."""
        try:
            if self._raised is None:
                self.notify()
        except BaseException as error:
            self._raised = error

    def _backend(self, resources: Resources) -> AbstractContextManager[Backend]:
        if resources.backend == "inline":
            return nullcontext(InlineBackend(self._job, self._space))
        if resources.backend == "threads":
            return closing(ThreadBackend(self._job, self._space, resources.workers or usable_cores()))
        if resources.backend == "auto" and resources.address is None and not ray_is_running():
            if not (use_ray := ray_is_installed()):
                self.notify(NO_RAY)
            return HandOverBackend(self._job, self._space, resources.workers, self.notify, use_ray)
        from islands.actors.backend import ray_backend

        return ray_backend(self._job, resources.address, resources.workers, self.notify)

    def _update(self, **fields: Any) -> None:
        self._info = self._info.model_copy(update=fields)

    def _checkpoint(self) -> None:
        if self._folder is None:
            return
        try:
            self._save("running")
        except WriteRefused as refusal:
            self.notify(f"{refusal}. The search goes on, and tries again at the next checkpoint.")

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
        kept = self._run_state.history.kept
        newest = kept[-1].epoch if kept else 0
        # The history is the largest file, and late in a run it seldom gains a row.
        with_history = run.info.status != "running" or newest != self._history_written
        self._folder.write(run, checkpoint_table(self._run_state.state(), run.info), with_history)
        self._history_written = newest

    def _result(self, status: Status, error: str | None = None) -> Run:
        run_state = self._run_state
        if self._supervisor is not None:
            backend = self._supervisor.backend
            startup = self._startup + backend.lost_seconds
            self._update(
                backend=backend.name, workers=backend.workers, nodes=backend.nodes, startup_seconds=startup
            )
            self._update(replacements=self._info.replacements + self._supervisor.replacements)
            self._supervisor.replacements = 0
        self._update(
            status=status,
            error=error,
            stopped_by=reason_to_stop(self._stop, run_state, math.inf) if status == "finished" else None,
            epochs=run_state.epochs,
            evaluations=run_state.evaluations,
            search_seconds=run_state.seconds,
            lower_bound=run_state.lower_bound,
        )
        return Run(
            self._job.instance,
            self._info,
            self._front.build(run_state.front, run_state.origin, run_state.found_in),
            history_table(run_state.history.rows, len(self._space.objectives)),
            migration_table(run_state.migrations, run_state.epochs),
            None if self._folder is None else self._folder.path,
        )
