"""A two-sided line that builds to order."""

from evaluation.two_sided.generator import generate
from evaluation.two_sided.instance import TwoSidedInstance
from evaluation.two_sided.line import TwoSidedLine
from evaluation.two_sided.operation import TwoSidedPlans

INSTANCE = TwoSidedInstance
LINE = TwoSidedLine

__all__ = ["INSTANCE", "LINE", "TwoSidedInstance", "TwoSidedLine", "TwoSidedPlans", "generate"]
