"""What a run tells its caller on the way."""

from collections.abc import Callable
from typing import NamedTuple

from evaluation.arrays import Floats


class Progress(NamedTuple):
    """Sent after every epoch, and with a `notice` when there is something to tell the user."""

    epoch: int
    seconds: float
    """Of search, over all resumes."""
    evaluations: int
    values: Floats
    """The archive, `(plans, objectives)`. Empty before the first epoch."""
    feasible: bool
    bound: float | None
    notice: str | None = None


OnProgress = Callable[[Progress], None]
