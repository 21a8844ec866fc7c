from pathlib import Path
from typing import Annotated

import typer

from cli.files.instances import instance_text
from cli.files.output import write_output
from cli.inputs.flags import InstanceArgument, InstanceFlags, instance_flags, load_instance

PANEL = "Instances"


@instance_flags
def command(
    instance: InstanceArgument,
    flags: InstanceFlags,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to stdout.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an existing file.")] = False,
) -> None:
    """Write any readable input as instance JSON, and say how it was understood."""
    write_output(instance_text(load_instance(instance, flags)), out, overwrite=overwrite)
