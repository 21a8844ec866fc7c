"""The kinds of line. Each package exports `INSTANCE` (its record), `LINE` (its class) and `generate`."""

from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType

from evaluation.errors import InputError, unknown
from evaluation.line import Instance, Line
from evaluation.objectives import Depends, F, Objectives
from evaluation.records import parse

KINDS = {"paced": "paced", "express": "express", "two-sided": "two_sided"}
"""Each kind's subpackage, in both `evaluation` and `operators`."""


def kind_package(kind: object) -> ModuleType:
    """The package of a kind; InputError for an unknown one."""
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(unknown("kind", kind, KINDS), "kind")
    return import_module(f"evaluation.{KINDS[kind]}")


def objectives_of(kind: str) -> Objectives:
    """The objectives of a kind of line, with those that the running program has added."""
    return import_module(f"{kind_package(kind).__name__}.objectives").OBJECTIVES


def objective(
    meaning: str = "",
    *,
    kind: str = "paced",
    name: str | None = None,
    unit: str = "",
    depends: Depends = Depends.EVERYTHING,
    walk: Sequence[object] = (),
) -> Callable[[F], F]:
    """A decorator that adds an objective of your own, to be minimised, under the function's name.

    The function takes the kind's `Operation`, which holds a batch of plans, and returns one number for each.
    It must give a plan the same value every time. Tables and reports show `meaning` beside the value.
    On a paced line, `walk` may list forms from `evaluation.paced.terms.forms`, for a compiled search.
    """
    if not isinstance(meaning, str):
        raise TypeError('write @objective() or @objective("what it means"), with the brackets')
    if walk and kind != "paced":
        raise InputError(f"applies to paced lines only, and this objective is for {kind} lines", "walk")
    return objectives_of(kind).declare(meaning, name=name, unit=unit, depends=depends, walk=tuple(walk))


def meanings_for(instance: Instance) -> dict[str, str]:
    """What each objective of the instance's kind, and each of its own, means in a few words."""
    known = objectives_of(instance.kind)
    return {
        name: known.about(name).meaning for name in (*known, *known.names_for(instance))
    } | instance.own_objectives


def parse_instance(data: object) -> Instance:
    """Validate an instance in JSON form."""
    if not isinstance(data, dict):
        raise InputError("an instance is a JSON object with the fields format, kind and name")
    version = data.get("format", 1)
    if type(version) is int and version > 1:
        raise InputError(f"format {version} is newer than this release reads (1); upgrade it", "format")
    if "kind" not in data:
        raise InputError(f"is required; choose from {', '.join(KINDS)}", "kind")
    return parse(kind_package(data["kind"]).INSTANCE, data)


def line_for(instance: Instance) -> Line:
    """The instance as arrays, ready to score plans."""
    return kind_package(instance.kind).LINE(instance)
