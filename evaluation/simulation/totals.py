"""What a flow adds up."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats


class Totals(NamedTuple):
    """`(stations,)` each. The first four are times, averaged over a station's parallel operators."""

    working: Floats
    blocked: Floats
    starved: Floats
    down: Floats
    critical: Floats
    """The station's time on the critical path: what the run would gain if that time were cut."""
    failures: Floats
    line_stops: Floats
    stop_time: Floats
    utility_calls: Floats
    utility_work: Floats

    @classmethod
    def zeros(cls, stations: int) -> "Totals":
        return cls(*np.zeros((len(cls._fields), stations)))

    @property
    def span(self) -> Floats:
        """The time in which each station handled the units."""
        return self.working + self.blocked + self.starved + self.down
