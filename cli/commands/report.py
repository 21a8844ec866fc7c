from pathlib import Path
from typing import Annotated

import typer

from cli.files.output import write_output
from cli.results.runs import PlanOption, RunArgument, open_run
from cli.terminal.console import say

PANEL = "Results"


def command(
    folder: RunArgument,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: DIR/report.html.")] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an existing file named by --out.")
    ] = False,
    browse: Annotated[bool, typer.Option("--open", help="Open the page in your browser.")] = False,
    plan: PlanOption = None,
) -> None:
    """Write one HTML page of the run's plans and charts, which works offline."""
    from cli.report import report_page

    path = out or folder / "report.html"
    write_output(report_page(open_run(folder), plan), path, overwrite=overwrite or out is None)
    if str(path) == "-":
        return
    say(f"Wrote {path}")
    if browse:
        import webbrowser

        if not webbrowser.open(path.resolve().as_uri()):
            say("No browser could be started; open the file yourself.")
