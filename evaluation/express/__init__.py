"""Parallel lines, a common and an express one, that share equipment and assistants."""

from evaluation.express.generator import generate
from evaluation.express.instance import ExpressInstance
from evaluation.express.line import ExpressLine
from evaluation.express.operation import ExpressPlans

INSTANCE = ExpressInstance
LINE = ExpressLine

__all__ = ["INSTANCE", "LINE", "ExpressInstance", "ExpressLine", "ExpressPlans", "generate"]
