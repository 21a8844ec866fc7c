"""How plans for a paced line change."""

from evaluation.paced.line import PacedLine
from operators.paced.space import PacedSpace
from operators.space import Space


def _space_of(line: PacedLine) -> Space:
    if not line.instance.has_floor:
        return PacedSpace(line)
    from operators.paced.floor.space import FloorSpace

    return FloorSpace(line)


SPACE = _space_of

__all__ = ["SPACE", "PacedSpace"]
