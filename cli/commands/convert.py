import json
from pathlib import Path
from typing import Annotated, Any

import typer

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
    write_output(_as_text(load_instance(instance, flags).to_json()), out, overwrite=overwrite)


def _as_text(data: dict[str, Any]) -> str:
    """JSON with a line for each field, and for each task, station or row of a table."""

    def field(value: Any) -> str:
        if not (isinstance(value, list) and value and isinstance(value[0], dict | list)):
            return json.dumps(value, ensure_ascii=False)
        return "[\n" + ",\n".join(f"    {json.dumps(each, ensure_ascii=False)}" for each in value) + "\n  ]"

    return "{\n" + ",\n".join(f'  "{key}": {field(value)}' for key, value in data.items()) + "\n}\n"
