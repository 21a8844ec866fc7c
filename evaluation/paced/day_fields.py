"""The checks on the fields that describe a day of orders."""

from collections import Counter

from evaluation import limits
from evaluation.errors import InputError
from evaluation.paced.fields import PacedFields
from evaluation.records import check_limit, index_names, look_up


def check_day(instance: PacedFields) -> None:
    """Raise InputError where the day's fields do not agree with each other or with the models."""
    models = index_names((model.name for model in instance.models), "models")
    for position, name in enumerate(instance.previous):
        look_up(models, name, "model", f"previous[{position}]")
    for field in ("previous", "reference"):
        if instance.cyclic and getattr(instance, field):
            raise InputError('needs "cyclic": false, as a day has a first unit', field)
    for field in ("batch_limit", "never_after"):
        if getattr(instance, field) and not any(model.colour for model in instance.models):
            raise InputError("needs models with a colour", field)
    for position, rule in enumerate(instance.spacing):
        check_limit(rule.window, limits.MAX_UNITS, "units in a window", f"spacing[{position}].window")
    if instance.order_count and not instance.take_rates:
        raise InputError("needs take rates, from which that many orders are drawn up", "order_count")
    _check_demand(instance, models)
    _check_reference(instance)


def _check_demand(instance: PacedFields, models: dict[str, int]) -> None:
    for position, order in enumerate(instance.orders):
        look_up(models, order.model, "model", f"orders[{position}].model")
    ordered, launched = Counter(order.model for order in instance.orders), set(instance.previous)
    for position, model in enumerate(instance.models):
        place = f"models[{position}].demand"
        if ordered and model.demand != ordered[model.name]:
            raise InputError(f"is {model.demand}, but {ordered[model.name]} orders name {model.name}", place)
        if not (model.demand or ordered or model.name in launched):
            raise InputError("should be greater than or equal to 1, unless the model is in previous", place)
    if not any(model.demand for model in instance.models):
        raise InputError("no model has any demand", "models")


def _check_reference(instance: PacedFields) -> None:
    orders = index_names((order.name for order in instance.orders), "orders")
    if instance.reference and not orders:
        raise InputError("needs orders", "reference")
    index_names(instance.reference, "reference")
    for position, name in enumerate(instance.reference):
        look_up(orders, name, "order", f"reference[{position}]")
    if instance.frozen > len(instance.reference):
        raise InputError(
            f"is {instance.frozen}, but the reference lists {len(instance.reference)} orders", "frozen"
        )
    if instance.max_moved is not None and not instance.reference:
        raise InputError("needs a reference, the sequence that moves are counted from", "max_moved")
