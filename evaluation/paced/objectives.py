"""The objectives of a paced line, by name. Importing this declares every term in `evaluation.paced.terms`."""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from evaluation.paced.terms.term import OBJECTIVES

__all__ = ["OBJECTIVES"]

_FIRST = (
    *("movement", "rate", "levels", "limits", "staff", "placing", "groups", "moved_tasks", "varying_times"),
    *("people", "measures", "tools"),
    *("spacing", "colours", "batch_limit", "lateness", "held", "moved_orders"),
)
"""The order in which objectives and broken rules are listed. Any other module follows."""

for _name in (*_FIRST, *(module.name for module in iter_modules([str(Path(__file__).with_name("terms"))]))):
    import_module(f"evaluation.paced.terms.{_name}")
