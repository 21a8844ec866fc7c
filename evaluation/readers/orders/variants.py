"""Sorting orders into models. Orders of one product, colour and set of options are one variant of it."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any
from unicodedata import normalize

from evaluation import limits
from evaluation.errors import InputError, unknown
from evaluation.paced.variant_tables import LONGEST_NAME, copy_tables, has_own_times, times_of, variant_name
from evaluation.readers.orders.entries import name_key
from evaluation.readers.values.demand import model_names
from evaluation.records import check_limit

Key = tuple[str | None, str | None, frozenset[str]]


@dataclass(frozen=True)
class Unit:
    """An order, or a unit already launched, as a list describes it. None is what the list does not say."""

    name: str | None = None
    model: str | None = None
    colour: str | None = None
    options: tuple[str, ...] | None = None
    due: Any = None
    error: Callable[[str], InputError] = InputError
    """Makes an error that names the unit's place in its file."""
    is_variant: bool = False
    """Whether `model` is all that is known, so that it must be one of the instance's own."""
    earliest: Any = None
    """Like `due`: a position, or a date or time."""
    columns: dict[str, str] | None = None


class Spellings:
    """Of colours or options. A new spelling of a known name is that name."""

    def __init__(self, known: Iterable[str]) -> None:
        self.known = dict.fromkeys(known)
        self._first = {name_key(name): name for name in reversed(self.known)}

    def __call__(self, name: str) -> str:
        if name not in self.known:
            tidy = name if name.isascii() or not name_key(name).isascii() else normalize("NFKC", name)
            name = self._first.setdefault(name_key(name), tidy)
            self.known[name] = None
        return name


class Variants:
    """Adds models to an instance's JSON form as units need them. A variant has its product's times."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data
        self._has_times = has_own_times(data)
        self._given: list[dict[str, Any]] = data.get("models", [])
        self._models = {model["name"]: model for model in self._given}
        self._source = {name: at for at, name in enumerate(self._models)}
        self._by_key: dict[Key, str] = {}
        self._members: dict[str, list[str]] = {}
        for model in self._given:
            self._by_key.setdefault(_key(model), model["name"])
            if not model.get("family"):
                self._by_key.setdefault((None, *_key(model)[1:]), model["name"])
            self._members.setdefault(family_of(model), []).append(model["name"])
        self._products = model_names(list(dict.fromkeys([*self._members, *self._models])))
        carried = [option for model in self._given for option in model.get("options", ())]
        self.options = Spellings(carried + [rule["option"] for rule in data.get("spacing", ())])
        self.colours = Spellings(model["colour"] for model in self._given if model.get("colour"))
        self._families = Spellings(())

    def model_for(self, unit: Unit, known_as: str | None = None) -> str:
        """The unit's model, made if need be. `known_as` is the model that the same order had before."""
        if unit.is_variant:
            if unit.model not in self._models:
                raise unit.error(f"no order is of {unit.model!r}; give the run or its launch list, not JSON")
            return str(unit.model)
        product = self._product(unit)
        was = self._models.get(known_as or "")
        if was and product not in (None, family_of(was)):
            was = None
        if was is None:
            self._check_described(unit, product)
        base = was or self._models.get(product or "", {})
        family = base.get("family", product)
        colour = (
            base.get("colour") if unit.colour is None else self.colours(unit.colour) if unit.colour else None
        )
        listed = base.get("options", ()) if unit.options is None else unit.options
        options = list(dict.fromkeys(map(self.options, listed)))
        if base and _key(base)[1:] == (colour, frozenset(options)):
            return base["name"]
        key = (family, colour, frozenset(options))
        if key not in self._by_key:
            fields = {"family": family, "colour": colour, "options": options}
            self._by_key[key] = self._add(fields, self._source_for(unit, base, product))
        return self._by_key[key]

    def knows(self, units: Iterable[Unit]) -> bool:
        """Whether each unit's model is one that there is already."""
        return all(unit.model in self._models for unit in units)

    def own_model(self, model: str, order: str) -> str:
        """A copy of a model, for one order alone."""
        like = self._models[model]
        fields = {"family": family_of(like), "colour": like.get("colour"), "options": like.get("options")}
        return self._add(fields, self._source[model], f"{model[:LONGEST_NAME]} #{order[:LONGEST_NAME]}")

    def write(self) -> None:
        """Count the demands from the orders, drop the models not in use, and give every table its rows."""
        data = self._data
        demand = Counter({model["name"]: model["demand"] for model in self._given})
        if "orders" in data:
            demand = Counter(order["model"] for order in data["orders"])
        launched = set(data.get("previous", ()))
        kept = [name for name in self._models if demand[name] or name in launched]
        check_limit(len(kept), limits.MAX_VARIANTS, "different kinds of order", "orders")
        data["models"] = [self._models[name] | {"demand": demand[name]} for name in kept]
        if self._has_times:
            copy_tables(data, [model["name"] for model in self._given], [self._source[name] for name in kept])

    def _product(self, unit: Unit) -> str | None:
        if unit.model is None:
            if self._has_times and len(self._members) > 1:
                raise unit.error("has no model, which the times go by; add a Model column")
            return next(iter(self._members)) if self._has_times else None
        if (found := self._products.find(unit.model)) is not None:
            return self._products.names[found]
        if unit.model in self._models:
            return unit.model
        if self._has_times:
            raise unit.error(f"there are no times for this: {unknown('model', unit.model, self._members)}")
        return self._families(unit.model)

    def _check_described(self, unit: Unit, product: str | None) -> None:
        """A product's name alone does not say which of its variants is meant."""
        if unit.colour is not None and unit.options is not None:
            return
        names = self._models if product is None else self._members.get(product, [])
        _, colour, options = _key(self._models.get(product or "", {"name": ""}))
        members = [_key(self._models[name]) for name in names]
        if unit.colour is None and any(member[1] != colour for member in members):
            raise unit.error(f"gives no colour for {product or 'this unit'}, as the orders do")
        if unit.options is None and any(member[2] != options for member in members):
            raise unit.error(
                f"gives no options for {product or 'this unit'}; add an Options column, blank for none"
            )

    def _source_for(self, unit: Unit, base: dict[str, Any], product: str | None) -> int:
        if base or not self._has_times:
            return self._source.get(base.get("name", ""), -1)
        first, *others = (self._source[name] for name in self._members[product or ""])
        if any(times_of(self._data, other) != times_of(self._data, first) for other in others):
            raise unit.error(
                f"the variants of {product} differ in their times; name the one that this is like"
            )
        return first

    def _add(self, fields: dict[str, Any], source: int, name: str = "") -> str:
        name = name or variant_name(**fields)
        while name in self._models:
            name = f"{name} ({len(self._models) + 1})"
        like = self._given[source] if source >= 0 else {}
        own = {
            field: value for field, value in fields.items() if value and (field, value) != ("family", name)
        }
        self._models[name] = {"name": name} | {key: like[key] for key in like.keys() & {"cycle_time"}} | own
        self._source[name] = source
        self._members.setdefault(family_of(self._models[name]), []).append(name)
        return name


def family_of(model: dict[str, Any]) -> str:
    """What a launch list calls a model."""
    return model.get("family") or model["name"]


def order_entries(units: Iterable[Unit], variants: Variants, known: dict[str, str]) -> list[dict[str, Any]]:
    """The units as an instance's `orders`. `known` has the model of each order that it had before."""
    return [
        {"name": unit.name, "model": variants.model_for(unit, known.get(unit.name or ""))}
        | {field: value for field in ("due", "earliest", "columns") if (value := getattr(unit, field))}
        for unit in units
    ]


def _key(model: dict[str, Any]) -> Key:
    return family_of(model), model.get("colour"), frozenset(model.get("options", ()))
