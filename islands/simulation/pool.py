"""Where replications compute. Results come back in the order asked, so the place changes none of them."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from threading import Event
from typing import Any, NamedTuple, Self, TypeVar

from islands.errors import RunFailed
from islands.runtime.resources import Resources, ray_is_running, usable_cores
from islands.versions import differences, versions

T = TypeVar("T")

_POLL_SECONDS = 0.2
_ATTEMPTS = 3


class SimulationProgress(NamedTuple):
    """What is being done, in a few words, and the share of it that is done."""

    stage: str
    share: float


def _remotely(call: Callable[..., Any], wanted: dict[str, str]) -> Iterator[Any]:
    if changed := differences(wanted):
        raise RunFailed(f"the driver has {changed}; install the same versions on every node")
    yield call()


class Pool:
    """A context manager. Kernels free the GIL, so threads fill this machine; Ray is for a cluster."""

    def __init__(
        self,
        resources: Resources,
        on_progress: Callable[[SimulationProgress], None] | None = None,
        cancel: Event | None = None,
    ) -> None:
        self._resources, self._on_progress, self._cancel = resources, on_progress, cancel or Event()
        is_asked = resources.backend == "ray" or resources.address is not None
        self._on_ray = is_asked or (resources.backend == "auto" and ray_is_running())
        self._session = ExitStack()

    def __enter__(self) -> Self:
        if self._on_ray:
            from islands.actors.session import ray_session

            address, workers = self._resources.address, self._resources.workers
            self._session.enter_context(ray_session(address, workers, cancelled=self._cancel))
        return self

    def __exit__(self, *error: Any) -> None:
        self._session.__exit__(*error)

    def map(self, calls: Sequence[Callable[..., T]], stage: str, part: tuple[int, int] = (0, 1)) -> list[T]:
        """Make the calls, which take the keyword `ended`. `part` is which of how many in the stage."""
        results: dict[int, T] = {}
        with ExitStack() as stack:
            for finished in (self._on_cluster if self._on_ray else self._on_threads)(calls, stack):
                results |= finished
                if self._cancel.is_set():
                    raise CancelledError
                if self._on_progress:
                    self._on_progress(
                        SimulationProgress(stage, (part[0] + len(results) / len(calls)) / part[1])
                    )
        return [results[number] for number in range(len(calls))]

    def _on_threads(self, calls: Sequence[Callable[..., T]], stack: ExitStack) -> Iterator[dict[int, T]]:
        workers = 1 if self._resources.backend == "inline" else self._resources.workers or usable_cores()
        threads, ended = ThreadPoolExecutor(min(workers, 4 * usable_cores()), "simulation"), Event()
        stack.callback(threads.shutdown, cancel_futures=True)
        stack.callback(ended.set)
        waiting, running = deque(enumerate(calls)), dict[Future[T], int]()
        while waiting or running:
            while waiting and len(running) < 2 * workers:
                number, call = waiting.popleft()
                running[threads.submit(call, ended=ended)] = number
            done, _ = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            yield {running.pop(future): future.result() for future in done}

    def _on_cluster(self, calls: Sequence[Callable[..., T]], stack: ExitStack) -> Iterator[dict[int, T]]:
        from islands.actors.tasks import StreamingTasks, cluster_cores

        tasks, wanted = StreamingTasks[int](_remotely, lambda _: True), versions()
        stack.callback(tasks.cancel)
        waiting, losses = deque(range(len(calls))), Counter[int]()
        while waiting or tasks.running:
            if not (cores := cluster_cores()):
                raise RunFailed("the cluster has no CPU")
            while waiting and len(tasks.running) < (self._resources.workers or 2 * cores):
                tasks.submit(number := waiting.popleft(), calls[number], wanted)
            finished = {}
            for number, item in tasks.wait():
                if not isinstance(item, BaseException):
                    finished[number] = item
                    continue
                losses[number] += 1
                if isinstance(item, RunFailed) or losses[number] == _ATTEMPTS:
                    raise RunFailed(f"a replication failed: {str(item).strip()}") from item
                waiting.append(number)
            yield finished
