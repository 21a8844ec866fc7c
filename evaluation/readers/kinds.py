"""Each kind of line has a module here, with `apply_options(draft, options)` and `plan_from(tables, ...)`."""

from importlib import import_module
from types import ModuleType

from evaluation.kinds import KINDS


def reader_of(kind: str) -> ModuleType:
    """The module that applies flags to an instance of this kind, and reads its plans from tables."""
    return import_module(f"evaluation.readers.{KINDS[kind]}")
