"""The two output streams: data on stdout, messages on stderr. Neither reads text as markup."""

import os
import re
import sys

from rich.console import Console

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class _Output(Console):
    def on_broken_pipe(self) -> None:
        # Rich would exit with 1, which here means "no feasible plan".
        self.quiet = True
        raise BrokenPipeError


class _Messages(Console):
    def on_broken_pipe(self) -> None:
        # A search goes on when nobody reads its progress any more.
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


output: Console = _Output(markup=False, emoji=False, highlight=False)
messages: Console = _Messages(stderr=True, markup=False, emoji=False, highlight=False)


def printable(text: object) -> str:
    """Text with its terminal control characters spelt out."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", str(text))


def say(text: object, style: str | None = None) -> None:
    """Print a message as it is, unwrapped so that paths and commands can be copied."""
    messages.print(printable(text), style=style, soft_wrap=True)


def tell(text: object = "", style: str | None = None) -> None:
    """Print a line of a result on stdout, as `say` does on stderr."""
    output.print(printable(text), style=style, soft_wrap=True)
