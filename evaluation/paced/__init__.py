"""A paced conveyor with closed stations."""

from evaluation.paced.generator import generate
from evaluation.paced.instance import PacedInstance
from evaluation.paced.line import PacedLine

INSTANCE = PacedInstance
LINE = PacedLine

__all__ = ["INSTANCE", "LINE", "PacedInstance", "PacedLine", "generate"]
