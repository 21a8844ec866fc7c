"""Objectives and rules that depend on the sequence alone. A module here that has `TERMS` adds them."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from evaluation.paced.line import PacedLine
from evaluation.paced.objectives import OBJECTIVES
from operators.paced.walk.sequence_terms.term import SequenceTerm


@cache
def all_terms() -> tuple[SequenceTerm, ...]:
    """In the order in which a move meets them: the cheapest first."""
    modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    found = (term for module in modules for term in getattr(module, "TERMS", ()))
    return tuple(sorted(found, key=lambda term: (term.ticks, term.name)))


def terms_of(line: PacedLine) -> list[SequenceTerm]:
    """Those that are among the line's objectives or bind it."""
    objectives = [name for name in line.instance.objectives if not OBJECTIVES.is_own(name)]
    return [term for term in all_terms() if (term.binds(line) if term.binds else term.name in objectives)]
