"""Exit codes, and the failures that every command turns into one."""

import os
import sys
import tempfile
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import wraps
from typing import Any

import typer

from cli.terminal.console import say
from evaluation.errors import InputError
from islands.errors import RunFailed, is_disk_fault

INFEASIBLE = 1
BAD_INPUT = 2
FAILED = 3
INTERNAL_ERROR = 4
INTERRUPTED = 130
CLOSED_PIPE = 141


def guarded(command: Callable[..., Any], arguments: Sequence[str] = ()) -> Callable[..., None]:
    """Make `command` end with a message and an exit code on bad input, a file fault or a closed pipe.

    `arguments` are the words after `mmal`, from which an error may offer a command that works.
    """

    @wraps(command)
    def run(*args: Any, **options: Any) -> None:
        try:
            try:
                command(*args, **options)
            finally:
                sys.stdout.flush()
        except InputError as error:
            say(f"error: {error}", "red")
            if (offer := getattr(error, "command", None)) and (line := offer(["mmal", *arguments])):
                say(f"For example: {line}")
            raise typer.Exit(BAD_INPUT) from None
        except (RunFailed, MemoryError) as error:
            say(f"error: {'out of memory. ' * isinstance(error, MemoryError)}{error}".strip(), "red")
            raise typer.Exit(FAILED) from None
        except BrokenPipeError:
            _drop_unwritten_output()
            raise typer.Exit(CLOSED_PIPE) from None
        except OSError as error:
            _drop_unwritten_output()
            # Files are written by code that names them, which leaves these two.
            unnamed = f"standard output, or a temporary file in {tempfile.tempdir or 'TMPDIR'}"
            place = error.filename or (is_disk_fault(error) and unnamed)
            say("error: " + ": ".join(str(part) for part in (place, error.strerror or error) if part), "red")
            raise typer.Exit(FAILED if is_disk_fault(error) else BAD_INPUT) from None

    return run


def say_internal_error(error: Exception) -> None:
    """Say that the fault is the program's. Its traceback goes to a file, or failing that to stderr."""
    details = "".join(traceback.format_exception(error))
    say(f"internal error: {type(error).__name__}: {error}", "red")
    with suppress(OSError):
        with tempfile.NamedTemporaryFile("wb", prefix="mmal-error-", suffix=".txt", delete=False) as file:
            file.write(details.encode(errors="backslashreplace"))
        details = f"This is a fault in mmal, and says nothing of your line. The details are in {file.name}"
    say(details)


def _drop_unwritten_output() -> None:
    """Otherwise Python tries stdout once more on exit, and reports that failure too."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
