"""Drawing up a representative list of orders from take rates.

Each option's count is as near its rate as whole units allow. Orders get their options one group at a time,
each order the one that best keeps the group independent of the products and of the options given out before.
"""

from collections import defaultdict
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from evaluation import limits
from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.paced.variant_tables import copy_tables, variant_name
from evaluation.records import Amount, Name, PositiveCount, Record, index_names, look_up, parse

LEAST_ORDERS, MOST_ORDERS = 100, 1_000
"""Without an `order_count`, the demand is multiplied or scaled into this range."""
_COLOURS = ("colour", "color", "colours", "colors", "paint")
_ROUNDING = 0.011
"""Rates of one group that are each rounded may add up to this much over 1."""


class TakeRate(Record):
    """The share of units, or of one model's, with an option. Those of one group exclude each other."""

    option: Name
    rate: Annotated[Amount, Field(le=1)]
    group: Name | None = None
    """The group `colour` gives colours in place of options."""
    model: Name | None = None


def _listed(rates: object) -> object:
    return [{"option": each, "rate": rates[each]} for each in rates] if isinstance(rates, dict) else rates


TakeRates = Annotated[list[TakeRate], BeforeValidator(_listed), Field(max_length=limits.MAX_RULES)]
OrderCount = Annotated[PositiveCount, Field(le=limits.MAX_VARIANTS)]


class _Asked(Record):
    take_rates: TakeRates
    order_count: OrderCount | None = None


def draw_orders(data: dict[str, Any]) -> None:
    """Give an instance's JSON form orders by its `take_rates`, and their variants for its models."""
    asked = parse(_Asked, {field: data.get(field) for field in _Asked.model_fields})
    products = data.get("models") or [{"name": "", "demand": 1}]
    demand = np.array([model["demand"] for model in products], float)
    if not (total := int(demand.sum())):
        raise InputError("no model has any demand", "models")
    units = asked.order_count or min(total * -(-LEAST_ORDERS // total), MOST_ORDERS)
    product = np.repeat(np.arange(len(demand)), _apportioned(demand / total, units))
    options = [list(products[each].get("options", ())) for each in product]
    colours = [products[each].get("colour") for each in product]
    traits = 1.0 * (product[:, None] == np.unique(product))
    for group, members, rates in _groups(asked.take_rates, [each["name"] for each in products], product):
        rest = 1 - sum(rate.rate for rate in rates)
        is_whole = rest <= 0 or (len(rates) > 1 and rest < _ROUNDING / 5)
        shares = np.array([*(rate.rate for rate in rates), 0.0 if is_whole else rest])
        chosen = _spread(shares / shares.sum(), traits[members])
        gained = np.zeros((units, len(rates)))
        gained[members] = np.eye(len(shares))[chosen, :-1] - shares[:-1]
        traits = np.hstack([traits, gained])
        for unit, at in zip(members[chosen < len(rates)], chosen[chosen < len(rates)], strict=True):
            if group in _COLOURS:
                colours[unit] = rates[at].option
            elif rates[at].option not in options[unit]:
                options[unit].append(rates[at].option)

    variants: dict[tuple[Any, ...], dict[str, Any]] = {}
    data["orders"], rows, taken = [], [], set(data.get("previous", ()))
    # A product's orders are spread over the list, which is also the sequence that plans are compared with.
    rank = (np.arange(units) - np.searchsorted(product, product) + 0.5) / np.bincount(product)[product]
    for number, unit in enumerate(np.argsort(rank, kind="stable"), 1):
        like = products[product[unit]]
        if (key := (like["name"], colours[unit], tuple(options[unit]))) not in variants:
            own = {"family": like.get("family", like["name"]), "colour": key[1], "options": options[unit]}
            taken.add(name := variant_name(*key) + f" ({number})" * (variant_name(*key) in taken))
            variants[key] = (
                like | {field: own[field] for field in own if own[field]} | {"name": name, "demand": 0}
            )
            rows.append(int(product[unit]))
        variants[key]["demand"] += 1
        data["orders"].append({"name": str(number), "model": variants[key]["name"]})
    launched = [row for row, model in enumerate(products) if model["name"] in data.get("previous", ())]
    data["models"] = [*variants.values(), *(products[row] | {"demand": 0} for row in launched)]
    copy_tables(data, [each["name"] for each in products], rows + launched)
    for plan in filter(None, (data.get("current"), *data.get("start", ()))):
        plan.pop("sequence", None)


def _groups(given: list[TakeRate], names: list[str], product: Ints) -> list[tuple[str, Ints, list[TakeRate]]]:
    """Each group's name, with units that have the same rates in it, and those. A lone option is a group."""
    models = index_names(names, "models")
    groups: dict[tuple[str, str], dict[str | None, dict[str, TakeRate]]] = defaultdict(
        lambda: defaultdict(dict)
    )
    group_of: dict[str, tuple[str, str]] = {}
    for at, rate in enumerate(given):
        if rate.model is not None:
            look_up(models, rate.model, "model", f"take_rates[{at}].model")
        key = ((rate.group or "").casefold(), "" if rate.group else rate.option)
        if group_of.setdefault(rate.option, key) != key or rate.option in groups[key][rate.model]:
            raise InputError(f"{rate.option} has a take rate already", f"take_rates[{at}]")
        groups[key][rate.model][rate.option] = rate
    found: list[tuple[str, Ints, list[TakeRate]]] = []
    for (group, _), by_model in groups.items():
        common = by_model.pop(None, {})
        own = {models[str(name)]: common | rates for name, rates in by_model.items()}
        parts = [(product == model, rates) for model, rates in own.items()]
        for members, rates in [*parts, (~np.isin(product, [*own]), common)]:
            listed = list(rates.values())
            if (total := sum(rate.rate for rate in listed)) > 1 + _ROUNDING:
                cause = f"the options of {listed[0].group} exclude each other, but add up to {100 * total:g}%"
                raise InputError(cause, f"take_rates[{given.index(listed[-1])}]")
            found += [(group, np.flatnonzero(members), listed)] if listed and members.any() else []
    return found


def _apportioned(shares: Floats, units: int) -> Ints:
    """Whole counts that add up to `units`, by the largest remainder."""
    exact = np.round(shares * units, 9)
    counts = np.floor(exact).astype(np.int64)
    counts[np.argsort(counts - exact, kind="stable")[: units - counts.sum()]] += 1
    return counts


def _spread(shares: Floats, traits: Floats) -> Ints:
    """`(units,)`: one choice each, in these shares, and about so among the units of every trait too."""
    left = _apportioned(shares, len(traits))
    shares, chosen = left / len(traits), np.empty(len(traits), np.int64)
    traits = np.hstack([traits, np.ones((len(traits), 1))])
    ahead = np.zeros((len(shares), traits.shape[1]))
    for unit, own in enumerate(traits):
        # Rounded, so that machines which add up differently still choose alike.
        gain = np.round(shares * (own @ own) - ahead @ own, 9)
        chosen[unit] = choice = np.where(left > 0, gain, -np.inf).argmax()
        left[choice] -= 1
        ahead -= np.outer(shares, own)
        ahead[choice] += own
    return chosen
