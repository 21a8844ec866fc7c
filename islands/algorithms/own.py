"""Algorithms that a user's program defines."""

import hashlib
import inspect
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from evaluation.errors import InputError
from islands.algorithms.algorithm import Algorithm
from islands.algorithms.parameters import ALGORITHMS, OWN, CommonParams, OwnAlgorithm

A = TypeVar("A", bound=type[Algorithm])


def algorithm(name: str, parameters: type[CommonParams] = CommonParams) -> Callable[[A], A]:
    """A decorator that makes a subclass of `Algorithm` an island that settings can name.

    It is made as `Class(search, params)`. `parameters` may add fields with defaults to `CommonParams`, and
    they are set under `algorithms.NAME`.
    """
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise InputError(f'give a word in lower case, as in @algorithm("spea2"); got {name!r}', "name")
    if name in ALGORITHMS:
        raise InputError(f"{name} is a built-in algorithm; choose another name", "name")

    def add(kind: A) -> A:
        if not (issubclass(kind, Algorithm) and issubclass(parameters, CommonParams)):
            raise InputError("needs a subclass of Algorithm, and parameters that extend CommonParams", name)
        if lacking := sorted(kind.__abstractmethods__):
            raise InputError(f"needs the method {' and '.join(lacking)}", name)
        OWN[name] = OwnAlgorithm(kind, parameters, _code_digest(kind))
        return kind

    return add


def own_algorithms(islands: Iterable[str]) -> dict[str, OwnAlgorithm]:
    """What an island in another process must be given. InputError for one that this program lacks."""
    own = [name for name in dict.fromkeys(islands) if name not in ALGORITHMS]
    if absent := [name for name in own if name not in OWN]:
        cause = f"{absent[0]} is defined by a Python file; give that with --plugin, or import it first"
        raise InputError(cause, "islands")
    return {name: OWN[name] for name in own}


def _code_digest(kind: Any) -> str:
    """Of the class's file, or where it has none, as in a notebook, of its methods."""
    sources = []
    for part in (inspect.getmodule(kind), *filter(inspect.isfunction, vars(kind).values())):
        with suppress(OSError, TypeError):
            sources.append(inspect.getsource(part))  # type: ignore[arg-type]
    return hashlib.sha256("".join(sources).encode()).hexdigest()[:20]
