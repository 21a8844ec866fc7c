from typing import Annotated

import typer

PANEL = "Instances"


def command(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Print this example's JSON.")] = None,
) -> None:
    """List the bundled examples. Their names work wherever an instance file does."""
    from cli.files.output import write_output
    from cli.terminal.tables import print_table
    from cli.views import view_for
    from evaluation.examples import example_names, example_path
    from evaluation.kinds import line_for, parse_instance
    from evaluation.readers.files.text import read_json

    if name is not None:
        write_output(example_path(name).read_bytes(), None)
        return
    rows = []
    for example in example_names():
        instance = parse_instance(read_json(example_path(example)))
        rows.append(
            [example, instance.kind, view_for(line_for(instance)).sizes, ", ".join(instance.objectives)]
        )
    print_table(["Example", "Kind", "Size", "Objectives"], rows)
