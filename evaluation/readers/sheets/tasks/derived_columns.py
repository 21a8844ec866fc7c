"""Columns of numbers that follow from others, and so are no model's times."""

from itertools import accumulate
from statistics import fmean, median

from evaluation.readers.sheets.grid import Column, are_siblings


def equal(one: list[float], other: list[float]) -> bool:
    """Up to the rounding of the first."""
    slack = 0.051 if any(each % 1 for each in one) else 0.51
    return all(abs(own - due) <= min(slack, 0.06 * due) + 1e-9 for own, due in zip(one, other, strict=True))


def are_alike(one: list[float], other: list[float]) -> bool:
    """As two models' times are: of one size in most rows that have both."""
    return sum(0.6 * b <= a <= b / 0.6 or not a * b for a, b in zip(one, other, strict=True)) >= 0.8 * len(
        one
    )


def factor_of(column: Column, other: Column) -> float:
    """The number that makes `column` of `other`; 0 if there is none."""
    factor = sum(column.amounts) / (sum(other.amounts) or 1)
    return factor * (
        len(column.cells) > 3 and equal(column.amounts, [factor * each for each in other.amounts])
    )


def follows_from(column: Column, others: list[Column]) -> bool:
    """Whether a column could be a weighted mean, the largest or the sum of the others."""
    rows = list(zip(column.amounts, *(each.amounts for each in others), strict=True))
    between = all(min(rest) - 0.51 <= own <= max(rest) + 0.51 for own, *rest in rows)
    if all(own == min(rest) for own, *rest in rows):
        return False
    return between or all(abs(own - sum(rest)) < 0.02 for own, *rest in rows)


def is_worked_out(column: Column, earlier: list[Column]) -> bool:
    """A constant; or a running total, sum, mean, percentage or other unit of the columns before it."""
    own = column.amounts
    if len(own) < 4 or not earlier or are_siblings(column.header, earlier[-1].header):
        return False
    rows = list(zip(*(each.amounts for each in earlier[:20]), strict=True))
    worked = [list(accumulate(earlier[0].amounts)), own[:1] * len(own), [sum(row) for row in rows]]
    means = [fmean(row) for row in rows]
    if any(equal(own, each.amounts) for each in earlier):
        return all(abs(a - b) < 0.001 for a, b in zip(own, means, strict=True)) and all(
            own != each.amounts for each in earlier
        )
    # Rounded, a mean looks like a model that shares most times with the others.
    if sum(max(row) - min(row) > 1 for row in rows) > 2 or any(each % 1 for each in own) or own == means:
        worked.append(means)
    factor = factor_of(column, earlier[0])
    scales = [factor / unit for unit in (60, 1 / 60, 3600, 1 / 3600)] + [sum(own), sum(own) / 100]
    scaled = factor > 0 and not 0.7 < factor < 1.4 and any(abs(each - 1) < 0.01 for each in scales)
    return scaled or any(equal(own, each) for each in worked)


def without_spreads(columns: list[Column], doubting: bool = False) -> list[Column]:
    """Leave out deviations and variances: far smaller than the times before them, or unlike them.

    Being unlike counts only with no header, or when `doubting` the headers.
    """
    kept = columns[:1]
    for column in columns[1:]:
        own = column.amounts
        times = [row[-1] or max(row) for row in zip(*(each.amounts for each in kept[-5:]), strict=True)]
        pairs = list(zip(own, times, strict=True))
        dense = 5 * sum(map(bool, own)) >= 4 * sum(map(bool, times))
        small = 3 * sum(own) < sum(times) and all(2 * a <= b for a, b in pairs)
        squares = len(set(own)) > 3 and all(_decimals(abs(each) ** 0.5) < 3 for each in own)
        finer = median(map(_decimals, own)) > max(map(_decimals, times))
        variance = (doubting or not column.header) and not are_alike(own, times) and (finer or squares)
        named = (
            column.heading.role
            or all(each.heading.says("component") for each in (column, kept[0]))
            or are_siblings(column.header, kept[-1].header)
        )
        if named or not (dense and (small or variance)):
            kept.append(column)
    return kept


def _decimals(amount: float) -> int:
    return len(f"{amount:.6f}".rstrip("0").partition(".")[2])
