"""The kinds of line. Each package exports `INSTANCE` (its record), `LINE` (its class) and `generate`."""

from importlib import import_module
from types import ModuleType

from evaluation.errors import InputError, unknown
from evaluation.line import Instance, Line
from evaluation.records import parse

KINDS = {"paced": "paced", "express": "express", "two-sided": "two_sided"}
"""Each kind's subpackage, in both `evaluation` and `operators`."""


def kind_package(kind: object) -> ModuleType:
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(unknown("kind", kind, KINDS), "kind")
    return import_module(f"evaluation.{KINDS[kind]}")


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
    return kind_package(instance.kind).LINE(instance)
