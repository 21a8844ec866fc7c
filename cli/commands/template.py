from pathlib import Path
from typing import Annotated

import typer

from cli.files.output import write_output
from cli.files.spreadsheet_text import csv_text
from cli.results.runs import command_text
from cli.terminal.console import say
from evaluation.errors import InputError

PANEL = "Instances"


def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="An .xlsx or .csv file. Default: tasks.xlsx.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The same as FILE.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an existing file.")] = False,
    orders: Annotated[
        bool, typer.Option("--orders", help="A day's orders and their rules, by default in orders.xlsx.")
    ] = False,
    plant: Annotated[
        bool,
        typer.Option("--plant", help="Tasks that depend on options, with orders, people, tools and shifts."),
    ] = False,
) -> None:
    """Write a filled workbook to start from: a line's tasks, a day's orders, or all of a plant's data."""
    from cli.files.workbooks import workbook_bytes
    from cli.inputs.orders_template import orders_sheets
    from cli.inputs.plant_template import plant_sheets
    from cli.inputs.template import template_sheets

    if file and out:
        raise InputError("name the file once", "--out")
    path = file or out or Path("plant.xlsx" if plant else "orders.xlsx" if orders else "tasks.xlsx")
    if plant and path.suffix.lower() != ".xlsx":
        raise InputError("needs several sheets, so give the file a name that ends in .xlsx", "--plant")
    sheets = plant_sheets() if plant else orders_sheets() if orders else template_sheets()
    solve = command_text("solve", path)
    if path.suffix.lower() == ".xlsx":
        write_output(workbook_bytes(sheets), path, overwrite=overwrite)
    elif path.suffix.lower() == ".csv" and orders:
        write_output(csv_text([sheets[0].headers, *sheets[0].rows]), path, overwrite=overwrite)
        solve += " --spacing Sunroof=2/5 --spacing Hybrid=1/3 --batch-limit 6"
    elif path.suffix.lower() == ".csv":
        tasks, demand = sheets[:2]
        rows = [tasks.headers[:-1], *tasks.rows, [None, "Demand", *(row[1] for row in demand.rows), None]]
        write_output(csv_text(rows), path, overwrite=overwrite)
        solve += " --stations 4"
    else:
        raise InputError("give the file a name that ends in .xlsx or .csv", file=path)
    say(f"Wrote {path}. Fill it in, then run: {solve}")
    if not plant:
        say("For options on tasks, workers, tools, limits and shifts, see: mmal template --plant")
