"""Period demands, and the minimum part set that the line repeats."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from evaluation.errors import InputError
from evaluation.limits import MAX_UNITS
from evaluation.readers.draft import Draft, listed
from evaluation.readers.values.names import Names, at_flag
from evaluation.readers.values.numbers import parse_number
from evaluation.readers.values.vocabulary import model_key

_LONG_SEQUENCE = 200


def minimum_part_set(demands: Sequence[float], step: int | None = None) -> list[int]:
    """Demands or shares in lowest terms, after rounding each up to a multiple of `step`."""
    exact = [Fraction(demand).limit_denominator(10_000) or Fraction(demand) for demand in demands]
    if step:
        exact = [Fraction(math.ceil(demand / step)) for demand in exact]
    scale = math.lcm(*(demand.denominator for demand in exact))
    whole = [int(demand * scale) for demand in exact]
    divisor = math.gcd(*whole)
    return [demand // divisor for demand in whole]


def demand_entries(text: str) -> list[tuple[str, float]]:
    """`A=50,B=37`, or `50,37` with blank names."""
    entries = []
    for entry in filter(str.strip, re.split("[,;]", text)):
        match = re.fullmatch(r"(?:(.*)[=:])?([^=:]*?)%?\s*", entry, re.DOTALL)
        number = parse_number(match[2]) if match else None
        if not match or number is None or number <= 0 or re.match(r"\s*0\d", match[2]):
            raise InputError(f"{entry!r} is not a demand above 0; write A=50,B=37 or 50,37", "--demand")
        entries.append(((match[1] or "").strip(), number))
    if len({bool(name) for name, _ in entries}) != 1:
        raise InputError("write A=50,B=37 or 50,37, with no thousands separators", "--demand")
    return entries


def model_names(names: Sequence[str]) -> Names:
    """`A` and `Model A` are one model."""
    keys = [model_key(name) for name in names]
    return Names(names, "model", keys, [f"model {key}" for key in keys], simplify=model_key)


def set_demands(draft: Draft, flag: str | None, step: int | None) -> None:
    """Take the demands from the flag, if given, and reduce them."""
    models, names = draft.data["models"], draft.names("models")
    demands = _from_flag(flag, names) if flag is not None else [model["demand"] for model in models]
    if step and max(demands) <= 1 and sum(demands) < len(demands):
        demands = [round(100 * share, 9) for share in demands]
    reduced = minimum_part_set(demands, step)
    units = sum(reduced)
    if units > MAX_UNITS:
        raise InputError(
            f"the demands reduce to no fewer than {units:,} units, past the limit of {MAX_UNITS:,};"
            f" round them up with --demand-step {_step_for(demands)}"
        )
    for model, demand in zip(models, reduced, strict=True):
        model["demand"] = demand
    if len(models) == 1:
        return
    note = "Demand: " + listed([f"{name} {demand:g}" for name, demand in zip(names, demands, strict=True)])
    if reduced != demands:
        note += f"; rounded up to steps of {step}" * bool(step)
        note += f"; minimum part set {listed(list(map(str, reduced)))}"
    note += f" ({units} units in the sequence)."
    if units > _LONG_SEQUENCE:
        note += f" For a shorter one, give --demand-step {_step_for(demands)}."
    draft.notes.append(note)


def _step_for(demands: Sequence[float]) -> int:
    total = sum(demands) if max(demands) > 1 else 100
    return 10 ** max(0, math.ceil(math.log10(total / 100)))


def _from_flag(text: str, names: list[str]) -> list[float]:
    entries = demand_entries(text)
    if entries[0][0]:
        models = model_names(names)
        by_model = {models.position(name, at_flag("--demand")): number for name, number in entries}
        if len(by_model) == len(entries) == len(names):
            return [by_model[model] for model in range(len(names))]
    elif len(entries) == len(names):
        return [number for _, number in entries]
    raise InputError(f"needs one demand for each model: {listed(names)}", "--demand")
