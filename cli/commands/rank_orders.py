from pathlib import Path
from typing import Annotated

import typer

from cli.files.output import write_output
from cli.terminal.console import say
from cli.terminal.exits import INFEASIBLE
from evaluation.errors import InputError, in_file

PANEL = "Instances"


def command(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="FILE",
            help="Pairwise judgements (.toml, .json), or a supermatrix (CSV, TSV, xlsx).",
            show_default=False,
        ),
    ] = None,
    template: Annotated[
        bool, typer.Option("--template", help="Write a filled file of judgements to start from.")
    ] = False,
    cluster_weights: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The cluster weights of an unweighted supermatrix.")
    ] = None,
    orders: Annotated[
        str, typer.Option(metavar="A,B", help="The supermatrix rows that are orders, or their cluster.")
    ] = "",
    instance: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="An instance of the two-sided kind; its customers are the orders."),
    ] = None,
    capacity: Annotated[
        int | None,
        typer.Option(metavar="UNITS", min=0, help="Accept orders, best first, up to this many units."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Accept nothing below the first order that does not fit.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write the ranked instance, or the template.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The files' code page, such as cp1250.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an existing file.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the ranking as JSON.")] = False,
) -> None:
    """Rank customer orders by the Analytic Network Process, and accept them within a capacity."""
    import json

    from cli.terminal.ranking import describe, print_ranking, warn
    from evaluation.ranking.acceptance import accept_orders
    from evaluation.ranking.files import read_candidates, read_network, template_text
    from evaluation.ranking.network import prioritise

    if template:
        if file is not None and out is not None:
            raise InputError("--template writes one file; name it once")
        write_output(template_text(), out or file, overwrite=overwrite)
        return
    if file is None:
        raise InputError("name a file of judgements or a supermatrix; --template writes one to start from")
    if instance is None and (capacity is not None or strict or out is not None):
        raise InputError("--capacity, --strict and --out need --instance, which holds each order's units")

    network = read_network(
        file, cluster_weights, [name.strip() for name in orders.split(",") if name.strip()], encoding
    )
    with in_file(file):
        priorities = prioritise(network)
    acceptance = None
    if instance is not None:
        with in_file(instance):
            acceptance = accept_orders(
                read_candidates(instance, encoding, network.notes),
                list(priorities.orders),
                capacity,
                strict=strict,
            )

    warn(network, priorities, acceptance)
    if out is not None and acceptance is not None and acceptance.instance is not None:
        write_output(
            json.dumps(acceptance.instance.to_json(), ensure_ascii=False) + "\n", out, overwrite=overwrite
        )
    if str(out) != "-":
        if as_json:
            write_output(
                json.dumps(describe(network, priorities, acceptance), ensure_ascii=False) + "\n", None
            )
        else:
            print_ranking(network, priorities, acceptance)
    if acceptance is not None and acceptance.instance is None:
        say(f"No order is accepted within {capacity} units, so there is no instance to write.", "red")
        raise typer.Exit(INFEASIBLE)
    if acceptance is not None and str(out) != "-":
        say(f"Wrote {out}." if out else "Add --out FILE to write the instance of the accepted orders.")
