"""Numbers and objectives as people read them."""

import math
from decimal import Decimal


def label(objective: str) -> str:
    """An objective's name as a heading: `Utility work`."""
    word, _, measure = objective.partition(":")
    return f"{word.replace('_', ' ').capitalize()} {measure}".strip()


def _is_noise(value: float) -> bool:
    """Rounding error is tiny and has few binary digits. A time in a large unit is only tiny."""
    return abs(value) < 1e-14 or (abs(value) < 1e-9 and (math.frexp(value)[0] * 2**20).is_integer())


def figure(value: float, digits: int = 6) -> str:
    """`digits` significant digits, but every digit before the point, and never an exponent."""
    if not math.isfinite(value):
        return str(value)
    if _is_noise(value):
        return "0"
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return f"{Decimal(f'{value:.{digits}g}'):,f}"


def counted(count: int, noun: str) -> str:
    """`1 plan`, or `1,200 plans`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    """Seconds under a minute, and h:mm:ss from there."""
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def same(one: float, other: float) -> bool:
    """Whether two values differ only by rounding error."""
    return math.isclose(one, other, rel_tol=1e-9) or _is_noise(one - other)


def change(value: float, before: float) -> str:
    """As a percentage; from zero, as an amount."""
    if same(value, before):
        return "same"
    if same(before, 0):
        return f"+{figure(value)}" if value > 0 else figure(value)
    return f"{(value - before) / abs(before):+.1%}"
