"""The exact method for a two-sided line."""

from evaluation.exact.front import Front
from evaluation.exact.method import Choices, Method
from evaluation.exact.two_sided.search import TwoSidedSearch
from evaluation.two_sided import TwoSidedLine


def method_for(front: Front, choices: Choices) -> Method:
    """Branch and bound over the launch sequence."""
    assert isinstance(front.line, TwoSidedLine)
    choices.refuse_cp_sat(front.line.instance.kind)
    return TwoSidedSearch(front.line, front)
