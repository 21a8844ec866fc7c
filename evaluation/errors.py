"""The error for everything a user can put right."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from os import PathLike


class InputError(ValueError):
    """Bad input, shown as `file: place: cause`. The command line exits with 2 on it."""

    def __init__(self, cause: str, place: str | None = None, file: str | PathLike[str] | None = None) -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.file, self.place, self.cause) if part)


@contextmanager
def in_file(file: str | PathLike[str]) -> Iterator[None]:
    """Name `file` in any InputError raised inside that names none yet."""
    try:
        yield
    except InputError as error:
        if error.file is None:
            error.file, error.args = file, (error.cause, error.place, file)
        raise


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """Word the cause for a name that is not among `known`, with the nearest one or the choices."""
    choices = list(known)
    if close := get_close_matches(str(name), choices, n=1, cutoff=0.7):
        return f"unknown {what} {name!r}; did you mean {close[0]!r}?"
    if 0 < len(choices) <= 20:
        return f"unknown {what} {name!r}; choose from {', '.join(choices)}"
    return f"unknown {what} {name!r}"


_CONTRADICTIONS: ContextVar[list[InputError] | None] = ContextVar("contradictions", default=None)


@contextmanager
def contradiction() -> Iterator[None]:
    """Mark checks whose InputError says that well-formed input can have no feasible plan."""
    try:
        yield
    except InputError as error:
        if (found := _CONTRADICTIONS.get()) is None:
            raise
        found.append(error)


@contextmanager
def contradictions_allowed() -> Iterator[list[InputError]]:
    """Collect the errors of `contradiction` blocks, so that such an instance can be read and explained."""
    found: list[InputError] = []
    token = _CONTRADICTIONS.set(found)
    try:
        yield found
    finally:
        _CONTRADICTIONS.reset(token)
