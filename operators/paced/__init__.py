"""How plans for a paced line change."""

from operators.paced.space import PacedSpace

SPACE = PacedSpace

__all__ = ["SPACE", "PacedSpace"]
