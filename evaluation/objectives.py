"""How an objective is declared. Each kind of line keeps its own in `evaluation.<kind>.objectives`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import partial
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from evaluation.arrays import Floats
from evaluation.errors import InputError, unknown

Function = Callable[[Any], Floats]
"""Scores a batch of plans, given as the kind's `Operation`. Gives `(plans,)`, and less is better."""
F = TypeVar("F", bound=Callable[..., Floats])
ANY_NAME = "NAME"


class Depends(Flag):
    """The parts of a plan that can change a value. Naming too many is safe; naming too few is not."""

    BALANCE = auto()
    """Which station does each task, and in what order."""
    SEQUENCE = auto()
    """Which unit follows which."""
    POSITIONS = auto()
    """Where in the sequence a unit stands, so that it matters where a cycle starts."""
    EVERYTHING = BALANCE | SEQUENCE | POSITIONS


class Need(NamedTuple):
    """Data that an objective cannot do without: its name for a message, and a test of the line's tables."""

    what: str
    is_met: Callable[[Any], bool]


class Each(NamedTuple):
    """What an objective such as `peak:NAME` has one of each for, and their names in an instance."""

    what: str
    names: Callable[[Any], list[str]]


@dataclass(frozen=True)
class Declaration:
    """All that is known of an objective besides its function."""

    meaning: str = ""
    unit: str = ""
    depends: Depends = Depends.EVERYTHING
    needs: Need | None = None
    against_today: Literal["always", "with its sequence", "never"] = "always"
    """When a plan's value may be set against today's plan, whose sequence may have to be assumed."""
    each: Each | None = None
    """With it, the function takes a name before the batch, and that name stands for NAME in `meaning`."""
    walk: tuple[Any, ...] = ()
    """For a user's own on a paced line: the forms in which a compiled walk can keep it up to date."""


class Objectives(dict[str, Function]):
    """A kind's objective functions, by name. A function that is simply put in counts as depending on all."""

    def declare(self, meaning: str = "", *, name: str | None = None, **declaration: Any) -> Callable[[F], F]:
        """A decorator that adds a function, under its own name unless `name` is given.

        The keywords are the fields of `Declaration`. A built-in objective cannot be declared again.
        """
        declared = Declaration(meaning, **declaration)

        def add(function: F) -> F:
            key = name or getattr(function, "__name__", "")
            if not key.isidentifier():
                raise InputError(f"an objective's name is a word such as late_units, got {key!r}", "name")
            if not self.is_own(key):
                raise InputError(f"{key} is a built-in objective; choose another name", "name")
            self[f"{key}:{ANY_NAME}" if declared.each else key] = _Declared(function, declared)
            return function

        return add

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or super().__contains__(family_of(str(name)))

    def __getitem__(self, name: str) -> Function:
        function = super().__getitem__(family_of(name) if family_of(name) in self.keys() else name)
        if not (isinstance(function, _Declared) and function.declaration.each):
            return function
        own, declared = name.partition(":")[2], function.declaration
        meaning = declared.meaning.replace(ANY_NAME, own)
        return _Declared(partial(function.function, own), replace(declared, meaning=meaning))

    def names_for(self, instance: Any) -> list[str]:
        """Every objective, with `peak:NAME` and its like once for each name that the instance has."""
        return [
            key.removesuffix(ANY_NAME) + name if each else key
            for key in self
            for each in [self.about(key).each]
            for name in (each.names(instance) if each else [""])
        ]

    def about(self, name: str) -> Declaration:
        """What was declared of `name`; for any other name, the most cautious declaration."""
        if name in self and isinstance(function := self[name], _Declared):
            return function.declaration
        return Declaration()

    def is_own(self, name: str) -> bool:
        """Whether a user's program, and not this package, defines the objective of this name."""
        if name not in self:
            return True
        function = defining_function(self[name])
        ours = str(getattr(function, "__module__", "")).startswith("evaluation.")
        return not (ours and getattr(function, "__name__", "") == name.partition(":")[0])

    def missing(self, name: str, line: Any) -> str | None:
        """What the line lacks for an objective, if anything."""
        need, each, own = self.about(name).needs, self.about(name).each, name.partition(":")[2]
        if each and own not in (names := each.names(line.instance)):
            return f"a {each.what} of that name: {unknown(each.what, own, names)}"
        return None if need is None or need.is_met(line) else need.what

    def applicable(self, line: Any) -> tuple[str, ...]:
        """Those that the line has the data for. One that a user declared must also be asked for."""
        return tuple(
            name
            for name in self.names_for(line.instance)
            if not self.missing(name, line)
            and (
                name in line.instance.objectives
                or not (isinstance(self[name], _Declared) and self.is_own(name))
            )
        )

    def function(self, name: str) -> Function:
        """The function to score by. A user's own is wrapped, so that a wrong result is an InputError."""
        if name not in self:
            raise InputError(
                f"{name} is defined by the Python program that made this run or instance;"
                " score, solve or resume it from a program that defines it again",
                "objectives",
            )
        return partial(_checked, name, self[name]) if self.is_own(name) else self[name]


def family_of(name: str) -> str:
    """`peak:NAME` for `peak:shelf`, and any name without a colon as it is."""
    return f"{name.partition(':')[0]}:{ANY_NAME}" if ":" in name else name


@dataclass(frozen=True)
class _Declared:
    function: Callable[..., Floats]
    declaration: Declaration

    def __call__(self, run: Any) -> Floats:
        return self.function(run)


def defining_function(function: Function) -> Function:
    """The function as its author wrote it, from an entry of `Objectives`."""
    while isinstance(function, _Declared):
        function = function.function
    return function.func if isinstance(function, partial) else function


def _checked(name: str, function: Function, run: Any) -> Floats:
    values = np.asarray(function(run), float)
    if values.shape != (run.count,):
        cause = f"should give one number for each plan, shape ({run.count},), but gave shape {values.shape}"
        raise InputError(cause, f"objective {name}")
    if not np.isfinite(values).all():
        raise InputError("gave NaN or an infinite value", f"objective {name}")
    return values
