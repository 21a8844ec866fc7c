"""How plans for parallel lines change."""

from operators.express.space import ExpressSpace

SPACE = ExpressSpace

__all__ = ["SPACE", "ExpressSpace"]
