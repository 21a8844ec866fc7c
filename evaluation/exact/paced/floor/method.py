"""Choosing the exact method for a line with a layout, parallel operators or varying times."""

from contextlib import suppress

from evaluation.errors import InputError
from evaluation.exact.front import Front
from evaluation.exact.method import Method
from evaluation.exact.paced.floor.enumeration import FloorEnumeration
from evaluation.exact.paced.floor.model import FloorModel, lacks_goal
from evaluation.exact.paced.portfolio import PacedPortfolio
from evaluation.paced.floor.line import FloorLine


class FloorPortfolio(PacedPortfolio):
    """The same division of time, between this package's two methods."""

    def __init__(self, line: FloorLine, front: Front) -> None:
        self._model, self._enumeration = FloorModel(line, front), None
        with suppress(InputError):
            self._enumeration = FloorEnumeration(line, front)


def floor_method(line: FloorLine, front: Front, method: str) -> Method:
    """For `cp-sat`, or for `auto`, which enumerates where an objective has no CP-SAT model."""
    if method == "cp-sat":
        return FloorModel(line, front)
    return FloorEnumeration(line, front) if lacks_goal(line) else FloorPortfolio(line, front)
