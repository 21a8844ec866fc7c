"""The compiled test of whether anything known is as good as a point."""

from evaluation.arrays import TOLERANCE, Floats
from evaluation.jit import inline

_SLACK = TOLERANCE / 100


@inline
def covering(known: Floats, count: int, point: Floats, hint: int) -> int:
    """A row among the first `count` that equals or beats `point`, or -1. The search starts at row `hint`."""
    row = hint
    for _ in range(count):
        if row >= count:
            row = 0
        column = 0
        while column < len(point) and known[row, column] <= point[column] + _SLACK * abs(point[column]):
            column += 1
        if column == len(point):
            return row
        row += 1
    return -1
