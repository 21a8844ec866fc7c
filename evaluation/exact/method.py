"""What a kind of line's `method_for(front, choices)` is given, and what it returns."""

from typing import NamedTuple, Protocol

from evaluation.errors import InputError
from evaluation.exact.budget import Budget
from evaluation.exact.result import Proof


class Choices(NamedTuple):
    """The user's options that shape a method, as `solve_exact` describes them."""

    method: str
    factor_steps: int

    def refuse_cp_sat(self, kind: str) -> None:
        """For a kind without a CP-SAT model: raise InputError if one is asked for."""
        if self.method == "cp-sat":
            raise InputError(f"CP-SAT models paced lines only, and this one is {kind}", "method")


class Method(Protocol):
    """Made from a line and the front to fill. Making it refuses an instance that is too large."""

    def solve(self, budget: Budget) -> Proof:
        """Fill the front until the budget ends, and say what that proves."""
