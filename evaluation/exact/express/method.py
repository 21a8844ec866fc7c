"""The exact method for parallel lines."""

from evaluation.exact.express.search import ExpressSearch
from evaluation.exact.front import Front
from evaluation.exact.method import Choices, Method
from evaluation.express import ExpressLine


def method_for(front: Front, choices: Choices) -> Method:
    """Enumeration of each line's plans, and then of their combinations."""
    assert isinstance(front.line, ExpressLine)
    choices.refuse_cp_sat(front.line.instance.kind)
    return ExpressSearch(front.line, front, choices.factor_steps)
