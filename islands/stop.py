"""When a search ends."""

from typing import Literal

from evaluation.records import Positive, PositiveCount, Record

Reason = Literal["seconds", "epochs", "evaluations", "stagnation", "bound"]

DEFAULT_SECONDS = 10.0


class Stop(Record):
    """The first limit reached ends the run. So does a plan that lower bounds prove optimal."""

    seconds: Positive | None = None
    """Of search, without start-up."""
    epochs: PositiveCount | None = None
    evaluations: PositiveCount | None = None
    stagnation: PositiveCount | None = None
    """Epochs in a row that add nothing to the archive."""

    def or_default(self) -> "Stop":
        return self if self != Stop() else Stop(seconds=DEFAULT_SECONDS)

    def counted_out(self, epochs: int, evaluations: int, stagnation: int) -> Reason | None:
        """The limit that these counts reach. Unlike the clock, they are the same on every machine."""
        counts: dict[Reason, int] = {"epochs": epochs, "evaluations": evaluations, "stagnation": stagnation}
        return next(
            (name for name, count in counts.items() if count >= (getattr(self, name) or count + 1)), None
        )
