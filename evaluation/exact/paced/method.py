"""Choosing the exact method for a paced line."""

from importlib.util import find_spec

from evaluation.errors import InputError
from evaluation.exact.front import Front
from evaluation.exact.method import Choices, Method
from evaluation.exact.paced.enumeration import PacedEnumeration
from evaluation.exact.paced.floor.enumeration import FloorEnumeration
from evaluation.paced import PacedLine
from evaluation.paced.floor.line import FloorLine


def method_for(front: Front, choices: Choices) -> Method:
    """Enumeration, CP-SAT, or for `auto` both. Only enumeration takes a user's own objective."""
    line = front.line
    assert isinstance(line, PacedLine)
    if choices.method == "enumerate" or (choices.method == "auto" and line.instance.own_objectives):
        return FloorEnumeration(line, front) if isinstance(line, FloorLine) else PacedEnumeration(line, front)
    if find_spec("ortools") is None:
        raise InputError(
            "solving a paced line exactly needs OR-Tools, which is not installed: install this package's "
            "extra `exact`, or run `pip install ortools`; a very small line can do with --method enumerate"
        )
    if isinstance(line, FloorLine):
        from evaluation.exact.paced.floor.method import floor_method

        return floor_method(line, front, choices.method)
    from evaluation.exact.paced.model import PacedModel
    from evaluation.exact.paced.portfolio import PacedPortfolio

    return PacedPortfolio(line, front) if choices.method == "auto" else PacedModel(line, front)
