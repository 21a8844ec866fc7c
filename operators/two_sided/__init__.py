"""How sequences for a two-sided line change."""

from operators.two_sided.space import TwoSidedSpace

SPACE = TwoSidedSpace

__all__ = ["SPACE", "TwoSidedSpace"]
