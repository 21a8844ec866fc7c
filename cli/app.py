"""The `mmal` command. Each module of `cli.commands` is one subcommand."""

import gc
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from cli import commands
from cli.terminal.console import say
from cli.terminal.exits import INTERNAL_ERROR, guarded, say_internal_error

PANELS = ("Plan a line", "Results", "Instances", "Research")
_LEADING = ("solve", "replan", "resume", "show", "report", "template", "campaign")
_ALLOCATIONS_PER_COLLECTION = 200_000


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"mmal {version('mmal-islands')}")
        except PackageNotFoundError:
            print("mmal (not installed; running from source)")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Balance and sequence mixed-model assembly lines.

    Start with: mmal solve line-30x45, or: mmal solve tasks.xlsx --stations 8
    """


def build_app(only: str | None = None, arguments: Sequence[str] = ()) -> typer.Typer:
    """The application. When `only` names a command, the others are not imported."""
    names = {found.name.replace("_", "-"): found.name for found in pkgutil.iter_modules(commands.__path__)}
    wanted = [only] if only in names else names
    modules = {name: import_module(f"cli.commands.{names[name]}") for name in wanted}
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_top)
    for name in sorted(modules, key=lambda name: (PANELS.index(modules[name].PANEL), _place(name))):
        app.command(name, rich_help_panel=modules[name].PANEL)(guarded(modules[name].command, arguments))
    return app


def _place(name: str) -> int:
    return _LEADING.index(name) if name in _LEADING else len(_LEADING)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command. Always ends by raising SystemExit."""
    if arguments is None:
        # The process is ours. At the usual threshold, collections take a sixth of the time to import.
        gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
        if os.environ.pop("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
            say("NUMBA_DISABLE_JIT is ignored, since the search only runs compiled.", "yellow")
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Files and pipes get UTF-8 whatever the locale; a terminal that lacks a character shows an escape.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    try:
        build_app(arguments[0] if arguments else None, arguments)(arguments, prog_name="mmal")
    except Exception as error:
        # Python would exit with 1, which here means "no feasible plan".
        say_internal_error(error)
        sys.exit(INTERNAL_ERROR)
