"""How a run ends early. `run` holds the results so far, which are also in its folder if it has one."""

import errno
import signal
from typing import TYPE_CHECKING

from evaluation.errors import InputError

if TYPE_CHECKING:
    from islands.run import Run

_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


def is_disk_fault(error: OSError) -> bool:
    """Whether the disk is full or failing, as opposed to the path being wrong."""
    return error.errno in _DISK_FAULTS


class RunFailed(RuntimeError):  # noqa: N818
    """The machinery gave out: an island kept failing, the cluster had no room, or the disk is full."""

    run: "Run | None" = None


def unwritable(path: object, error: OSError) -> RunFailed | InputError:
    """What to raise when writing `path` fails."""
    cause = f"cannot be written: {error.strerror or error}"
    return RunFailed(f"{path}: {cause}") if is_disk_fault(error) else InputError(cause, file=str(path))


class RunInterrupted(KeyboardInterrupt):
    """Ctrl-C or a termination signal."""

    run: "Run | None" = None

    def __init__(self, signal_number: int = signal.SIGINT) -> None:
        super().__init__(signal_number)
        self.signal_number = signal_number
