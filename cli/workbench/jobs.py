"""Long work in a process of its own, so that it can neither slow the edits nor take the server down."""

import os
import signal
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from multiprocessing import get_context
from multiprocessing.connection import Connection
from queue import SimpleQueue
from threading import Event, Lock, Thread, Timer
from typing import Any, Literal

from evaluation.errors import InputError

Tell = Callable[..., None]
"""Takes keywords, which join the job's `news`."""
_PATIENCE_SECONDS = 3.0
"""A job that is compiling does not hear that it should stop."""


@dataclass
class Job:
    """`name` is a module of `work`. `revision` and `line` are those of the draft that it began with."""

    name: str
    revision: str
    line: str
    status: Literal["running", "done", "stopped", "failed"] = "running"
    news: dict[str, Any] = field(default_factory=dict)
    fronts: list[Any] = field(default_factory=list)
    """The last few as Arrow tables, since a click may be on one that has just been replaced."""
    updates: int = 0
    is_stopping: bool = False

    def hear(self, news: dict[str, Any]) -> None:
        """Take in what the work tells."""
        if "front" in news:
            self.fronts = [*self.fronts[-3:], news.pop("front")]
        self.status, self.news = news.pop("status", self.status), self.news | news
        self.updates += 1


class Runner:
    """Runs one job at a time. Its process stays between jobs, with the kernels loaded."""

    def __init__(self) -> None:
        self.job: Job | None = None
        self._lock = Lock()
        self._process: Any = None
        self._pipe: Any = None

    @property
    def is_busy(self) -> bool:
        """Whether a job is under way."""
        return self.job is not None and self.job.status == "running"

    def start(self, job: Job, **arguments: Any) -> None:
        """Returns at once. Raises InputError if another job is under way."""
        with self._lock:
            if self.is_busy:
                raise InputError("another search is under way; stop it first")
            if self._process is None or not self._process.is_alive():
                context = get_context("spawn")
                self._pipe, theirs = context.Pipe()
                self._process = context.Process(target=_serve, args=(theirs,))
                self._process.start()
                theirs.close()
            self.job, self._sent = job, Event()
            Thread(target=self._follow, args=(job, arguments, self._pipe, self._sent), daemon=True).start()

    def stop(self) -> None:
        """Ask the job to end with what it has, and end its process if it does not."""
        with self._lock:
            if (job := self.job) is None or not self.is_busy or job.is_stopping:
                return
            job.is_stopping, process = True, self._process
            if self._sent.is_set():
                with suppress(OSError):
                    self._pipe.send(None)
        timer = Timer(
            _PATIENCE_SECONDS * self._sent.is_set(), lambda: job.status == "running" and process.kill()
        )
        timer.daemon = True
        timer.start()

    def close(self) -> None:
        """End the process."""
        with self._lock:
            if (process := self._process) is None:
                return
            if self.job is not None:
                self.job.is_stopping = True
        process.kill()
        process.join()

    def _follow(self, job: Job, arguments: dict[str, Any], pipe: Connection, sent: Event) -> None:
        try:
            pipe.send((job.name, arguments))
            sent.set()
            while job.status == "running":
                job.hear(pipe.recv())
        except (EOFError, OSError):
            with self._lock:
                process, self._process = self._process, None
            process.join()
            cause = f"its process ended unexpectedly (exit code {process.exitcode})"
            job.hear({"status": "stopped"} if job.is_stopping else {"status": "failed", "error": cause})


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(10)
    waiting: SimpleQueue[tuple[str, dict[str, Any], Event]] = SimpleQueue()
    Thread(target=_listen, args=(pipe, waiting), daemon=True).start()
    while True:
        name, arguments, cancel = waiting.get()
        try:
            work = import_module(f"cli.workbench.work.{name}").work
            ending = {"status": "done"} | work(lambda **news: pipe.send(news), cancel, **arguments)
        except Exception as error:
            if not (cancel.is_set() or isinstance(error, InputError)):
                traceback.print_exc()
            cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            ending = {"status": "stopped"} if cancel.is_set() else {"status": "failed", "error": cause}
        # Threads that wait to pass on a stop end with the job.
        cancel.set()
        pipe.send(ending)


def _listen(pipe: Connection, waiting: "SimpleQueue[Any]") -> None:
    """The pipe closes however the server ends, and this process must not outlive it."""
    cancel = Event()
    try:
        while True:
            if (message := pipe.recv()) is None:
                cancel.set()
            else:
                waiting.put((*message, cancel := Event()))
    finally:
        os._exit(0)
