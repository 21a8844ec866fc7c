"""Real quantities as CP-SAT's integers, with an account of what rounding loses."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from evaluation.arrays import TOLERANCE

_MAX_DENOMINATOR = 10**6
_MAX_EXACT_COUNT = 10**9
_MAX_ROUNDED_COUNT = 10**6
MAX_SUM = 2**44
"""Sums stay below this, so that a float64 score can still tell neighbouring integers apart."""


def as_fraction(number: float) -> Fraction:
    """The simple fraction that `number` stands for (0.1 is 1/10), or else its binary value."""
    for shift in (1, 10 ** -math.floor(math.log10(number)) if 0 < number < 1 else 1):
        simple = (Fraction(number) * shift).limit_denominator(_MAX_DENOMINATOR) / shift
        if abs(float(simple) - number) <= 2 * math.ulp(number):
            return simple
    return Fraction(number)


def common_step(numbers: Iterable[Fraction], finest: Fraction) -> Fraction | None:
    """The largest step of which all `numbers` are whole multiples; None if it is below `finest`."""
    step = Fraction(0)
    for number in filter(None, numbers):
        step = Fraction(
            math.gcd(step.numerator, number.numerator), math.lcm(step.denominator, number.denominator)
        )
        if step < finest:
            return None
    return step or Fraction(1)


class Grid:
    """A step in which to count some numbers: their own if they have one, else a millionth of the largest.

    `error` is the most that counting changes any of them.
    """

    def __init__(self, *tables: ArrayLike | None) -> None:
        numbers = np.unique(
            np.concatenate([np.ravel(table) for table in (0.0, *tables) if table is not None])
        )
        largest = Fraction(float(numbers[-1]))
        step = common_step(map(as_fraction, numbers.tolist()), largest / _MAX_EXACT_COUNT)
        self.step = step or largest / _MAX_ROUNDED_COUNT
        self.error = 0.0 if step else float(self.step) / 2

    def count(self, table: ArrayLike) -> Any:
        """Python integers, nested as `table` is."""
        return np.rint(np.divide(table, float(self.step))).astype(np.int64).tolist()

    def most_within(self, limit: float, error: float = 0.0, times: int = 1) -> int:
        """The largest count that `times` x a value within `limit` can have, if it is counted with `error`."""
        allowed = (limit * (1 + TOLERANCE) + error) * times / float(self.step)
        return math.floor(min(allowed, 2.0**60))


@dataclass(frozen=True)
class Quantity:
    """An integer expression from 0 to `top`, that counts `step`s (or, if `squared`, their squares).

    The true value lies within `error` of what the expression stands for.
    """

    expression: Any
    top: int
    step: Fraction = Fraction(1)
    error: float = 0.0
    squared: bool = False

    def value_of(self, count: float) -> float:
        """The objective's value when the expression comes to `count`."""
        return (math.sqrt(max(0.0, count)) if self.squared else count) * float(self.step)

    def count_of(self, value: float) -> int:
        """The count that stands for `value`; past float64's precision, a little more."""
        count = (value / float(self.step)) ** (2 if self.squared else 1)
        return round(count * (1 + 1e-14))


def weighted_sum(terms: Sequence[tuple[float, Quantity]]) -> Quantity:
    """The sum of weight x quantity, for weights of 0 or more. Rounds the weights only if it must."""
    terms = [(weight, term) for weight, term in terms if weight]
    rates = [as_fraction(weight) * term.step if term.top else Fraction(0) for weight, term in terms]
    largest = sum((rate * term.top for rate, (_, term) in zip(rates, terms, strict=True)), Fraction(0))
    finest = largest / MAX_SUM
    step = common_step(rates, finest) or finest
    expression, top, error = 0, 0, 0.0
    for rate, (weight, term) in zip(rates, terms, strict=True):
        coefficient = round(rate / step)
        expression += coefficient * term.expression
        top += coefficient * term.top
        error += weight * term.error + float(abs(rate - coefficient * step)) * term.top
    return Quantity(expression, top, step, error)
