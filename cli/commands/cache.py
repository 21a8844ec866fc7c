import time
from typing import Annotated

import typer

from cli.inputs.flags import InstanceFlags, instance_flags, load_instance
from cli.terminal.console import say
from evaluation.errors import InputError

PANEL = "Plan a line"


@instance_flags
def command(
    flags: InstanceFlags,
    instances: Annotated[
        list[str] | None,
        typer.Argument(metavar="[INSTANCE]...", help="Lines to compile for. Default: one of each sort."),
    ] = None,
) -> None:
    """Compile the search kernels now, so that no run waits for them.

    For container images and clusters. MMAL_CACHE_DIR names the folder, which may be read-only afterwards.
    """
    from evaluation.compiling.folders import cache_folders
    from islands.precompile import fill_cache, usual_lines

    folder, *spare = cache_folders()
    if spare:
        raise InputError("cannot be written; set MMAL_CACHE_DIR to a folder that can", file=folder)
    lines = [load_instance(name, flags) for name in instances] if instances else usual_lines()
    say("Compiling what the cache lacks. With an empty one, this takes a minute or two.")
    began = time.monotonic()
    fill_cache(lines)
    sizes = [file.stat().st_size for file in folder.glob("*.nbc")]
    say(f"{folder} holds {len(sizes)} kernels, {sum(sizes) / 1e6:.0f} MB ({time.monotonic() - began:.0f} s).")
