"""Whether a paced line has any feasible plan."""

from contextlib import suppress
from importlib.util import find_spec

from evaluation.errors import InputError
from evaluation.exact.budget import Budget
from evaluation.exact.front import Front
from evaluation.exact.paced.enumeration import PacedEnumeration
from evaluation.exact.paced.starts import start_plans
from evaluation.line import Plan
from evaluation.paced import PacedLine

_TERMS_PER_SECOND = 30_000
"""A low guess at how fast a CP-SAT model is built, which no clock can interrupt."""
_ENUMERATED_TASKS = 16
"""With more, merely finding that there are too many balances takes seconds."""


def any_plan(line: PacedLine, budget: Budget) -> Plan | bool | None:
    """A feasible plan; False if it is proven that there is none; None if the budget does not settle it."""
    if not line.rules:
        return start_plans(line)[0]
    line = line.aiming_at([])
    if find_spec("ortools") is not None:
        from evaluation.exact.paced import model
        from evaluation.exact.paced.balance import NoModelError

        budget.restart()
        with suppress(InputError, NoModelError):
            if (found := model.any_plan(line, budget, int(_TERMS_PER_SECOND * budget.seconds))) is not None:
                return found
    if line.tasks <= _ENUMERATED_TASKS and budget.left:
        with suppress(InputError):
            return PacedEnumeration(line, Front(line)).any_plan(budget)
    return None
