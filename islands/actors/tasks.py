"""Ray tasks of one core each, which send results while they run."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

import ray
from ray.exceptions import RayError, RayTaskError

from islands.errors import RunFailed

Label = TypeVar("Label")

_POLL_SECONDS = 0.5


def cluster_cores() -> int:
    """The CPUs of all nodes that are up."""
    return int(ray.cluster_resources().get("CPU", 0))


class StreamingTasks(Generic[Label]):
    """Calls of one generator function. `is_last` says which of the items it yields ends a call."""

    def __init__(self, function: Callable[..., Iterator[Any]], is_last: Callable[[Any], bool]) -> None:
        self._task = ray.remote(num_cpus=1, max_retries=0, enable_task_events=False)(function)
        self._is_last = is_last
        self._running: dict[Any, Label] = {}

    @property
    def running(self) -> list[Label]:
        """The labels of the calls that are queued or under way."""
        return list(self._running.values())

    def submit(self, label: Label, *arguments: Any) -> None:
        """Queue a call, whose items will come with `label`."""
        self._running[self._task.remote(*arguments)] = label

    def wait(self) -> Iterator[tuple[Label, Any]]:
        """The items that arrive within a moment. A call that fails or is lost ends with its exception."""
        ready, _ = ray.wait(list(self._running), timeout=_POLL_SECONDS)
        if ready and len(self._running) > 8:
            ready, _ = ray.wait(list(self._running), num_returns=len(self._running), timeout=0)
        for stream in ready:
            try:
                item = ray.get(next(stream))
            except (RayError, StopIteration) as error:
                if "No module named" in str(error):
                    raise RunFailed("mmal-islands is not installed on every node of the cluster") from error
                item = error.cause if isinstance(error, RayTaskError) else error
            ended = isinstance(item, BaseException) or self._is_last(item)
            yield self._running.pop(stream) if ended else self._running[stream], item

    def cancel(self) -> None:
        """End every call."""
        for stream in self._running:
            ray.cancel(stream, force=True)
