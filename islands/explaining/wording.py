"""Numbers and lists in an explanation's sentences."""

import math
from collections.abc import Sequence
from decimal import Decimal

from evaluation.paced.fields import PacedFields

_SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h"}


def number(value: float) -> str:
    """Six significant digits, and never an exponent."""
    return f"{value:,.0f}" if value >= 1e5 else f"{Decimal(f'{value:.6g}'):,f}"


def time(value: float, unit: str | None) -> str:
    return f"{number(value)} {unit}" if unit else number(value)


def rounded_up(value: float) -> float:
    """The value if six digits write it in full, and otherwise the next one of four digits, or whole one."""
    if math.isclose(short := float(f"{value:.6g}"), value, rel_tol=1e-12):
        return short
    places = max(0, 3 - math.floor(math.log10(value)))
    return math.ceil(value * 10**places) / 10**places


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], last: str = "and", most: int = 8) -> str:
    """`a, b and c`, cut short when there are many."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} {last} {len(names) - most + 1:,} more"
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def unit_of(instance: PacedFields) -> str | None:
    """The symbol of the line's unit of time, if it states one."""
    return _SYMBOLS.get(instance.time_unit or "", instance.time_unit)
