"""Exit codes, and the failures that every command turns into one."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import Any

import typer

from cli.terminal.console import say
from evaluation.errors import InputError

INFEASIBLE = 1
BAD_INPUT = 2
FAILED = 3
INTERRUPTED = 130
CLOSED_PIPE = 141


def guarded(command: Callable[..., Any]) -> Callable[..., None]:
    """Make `command` end with a message and an exit code on bad input, a file fault or a closed pipe."""

    @wraps(command)
    def run(*args: Any, **options: Any) -> None:
        try:
            try:
                command(*args, **options)
            finally:
                sys.stdout.flush()
        except InputError as error:
            say(f"error: {error}", "red")
            raise typer.Exit(BAD_INPUT) from None
        except BrokenPipeError:
            _drop_unwritten_output()
            raise typer.Exit(CLOSED_PIPE) from None
        except OSError as error:
            _drop_unwritten_output()
            cause = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
            say(f"error: {cause}", "red")
            raise typer.Exit(BAD_INPUT) from None

    return run


def _drop_unwritten_output() -> None:
    """Otherwise Python tries stdout once more on exit, and reports that failure too."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
