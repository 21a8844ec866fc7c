"""Choosing the exact method for a paced line."""

from importlib.util import find_spec

from evaluation.errors import InputError
from evaluation.exact.front import Front
from evaluation.exact.method import Choices, Method
from evaluation.exact.paced.enumeration import PacedEnumeration
from evaluation.paced import PacedLine


def method_for(front: Front, choices: Choices) -> Method:
    """Enumeration, CP-SAT, or for `auto` both. Only enumeration takes every objective and rule."""
    line = front.line
    assert isinstance(line, PacedLine)
    if choices.method == "enumerate" or (choices.method == "auto" and line.instance.own_objectives):
        return PacedEnumeration(line, front)
    if find_spec("ortools") is None:
        raise InputError(
            "solving a paced line exactly needs OR-Tools, which is not installed: install this package's "
            "extra `exact`, or run `pip install ortools`; a very small line can do with --method enumerate"
        )
    from evaluation.exact.paced.balance import NoModelError
    from evaluation.exact.paced.model import PacedModel
    from evaluation.exact.paced.portfolio import PacedPortfolio

    try:
        return PacedPortfolio(line, front) if choices.method == "auto" else PacedModel(line, front)
    except NoModelError as lack:
        if choices.method == "cp-sat":
            raise InputError(f"{lack}; try --method enumerate") from None
        try:
            return PacedEnumeration(line, front)
        except InputError as error:
            raise InputError(f"{lack}, and the line is {error.cause}") from None
