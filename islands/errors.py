"""How a run ends early. `run` holds the results so far, which are also in its folder if it has one."""

import signal
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from islands.run import Run


class RunFailed(RuntimeError):  # noqa: N818
    """The machinery gave out: an island kept failing, the cluster had no room, or the disk is full."""

    run: "Run | None" = None


class RunInterrupted(KeyboardInterrupt):
    """Ctrl-C or a termination signal."""

    run: "Run | None" = None

    def __init__(self, signal_number: int = signal.SIGINT) -> None:
        super().__init__(signal_number)
        self.signal_number = signal_number
