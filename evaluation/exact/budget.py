"""How long and how wide an exact search may run."""

import math
import time
from collections.abc import Callable

from evaluation.errors import InputError

MAX_WORKERS = 1024


class Budget:
    """Counts from its creation. It is used up as soon as `stop` returns true."""

    def __init__(
        self, seconds: float, workers: int = 1, seed: int = 0, stop: Callable[[], bool] | None = None
    ) -> None:
        if not 0 < seconds < math.inf:
            raise InputError(f"should be a number above 0, got {seconds}", "seconds")
        if not 1 <= workers <= MAX_WORKERS:
            raise InputError(f"should be from 1 to {MAX_WORKERS}, got {workers}", "workers")
        if seed < 0:
            raise InputError(f"should be 0 or more, got {seed}", "seed")
        self.seconds = seconds
        self.workers = workers
        self.seed = seed
        self.stop = stop or (lambda: False)
        self.restart()

    def restart(self) -> None:
        """Start the clock again."""
        self._start = time.monotonic()

    @property
    def spent(self) -> float:
        """Seconds since the clock started."""
        return time.monotonic() - self._start

    @property
    def left(self) -> float:
        """Seconds that remain; zero once `stop` returns true."""
        return 0.0 if self.stop() else max(0.0, self.seconds - self.spent)

    @property
    def ending(self) -> str:
        """Why a search that has no budget left ended."""
        return "the search was interrupted" if self.stop() else f"the {self.seconds:g} s allowed ran out"


def too_large(count: str, limit: int, what: str) -> InputError:
    """The error for `count` of `what`, where a method can take `limit`."""
    most = _spelt(limit).removeprefix("over ")
    return InputError(
        f"too large to solve exactly: {count} {what}, and the limit is {most}; use `mmal solve`"
    )


def check_size(count: int, limit: int, what: str) -> None:
    """Raise `too_large` if `count` is past `limit`."""
    if count > limit:
        raise too_large(_spelt(count), limit, what)


def _spelt(count: int) -> str:
    return f"{count:,}" if count < 10**15 else f"over 10^{math.floor(math.log10(count))}"
