from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from cli.files.output import write_output
from cli.inputs.plugins import PluginOption, load_plugins
from cli.search.islands import flag
from cli.studies.options import FiguresOption, FormatOption, figure_formats, one_of, table_format, words
from cli.terminal.console import say
from evaluation.errors import InputError

if TYPE_CHECKING:
    from islands.studies.analysis.comparison import Blocks

PANEL = "Research"
_SCALE, _FILES = "The scale", "Other tools' files"


def command(
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="SOURCE...",
            help="Campaigns, run folders, or files of fronts or plans. NAME=SOURCE names a contender.",
            show_default=False,
        ),
    ],
    out: Annotated[
        Path | None, flag("--out", "DIR", "For tables and figures. Default: comparison/ in a lone campaign.")
    ] = None,
    indicators: Annotated[
        str | None, flag("--indicators", "A,B", "Those to print tests for and draw. Default: hypervolume.")
    ] = None,
    blocks: Annotated[
        str | None, flag("--blocks", "UNIT", "Test over instances (default, if there are enough) or runs.")
    ] = None,
    control: Annotated[
        str | None,
        flag("--control", "NAME", "Print a table by instance, with +, = or - against this contender."),
    ] = None,
    scenarios: Annotated[
        bool, typer.Option("--scenarios", help="Set the runs' plans side by side. DIR:N names a plan.")
    ] = False,
    format: FormatOption = "markdown",
    figures: FiguresOption = "svg,pdf",
    reference: Annotated[
        list[str] | None, flag("--reference", "SOURCE", "Exact or best-known fronts. Repeatable.", _SCALE)
    ] = None,
    scales_file: Annotated[
        Path | None,
        flag("--scales", "FILE", "Where scales are stored. Default: scales.json in --out.", _SCALE),
    ] = None,
    rescale: Annotated[
        bool, typer.Option("--rescale", help="Replace the stored scales.", rich_help_panel=_SCALE)
    ] = False,
    objectives: Annotated[str | None, flag("--objectives", "A,B", "The columns to minimise.", _FILES)] = None,
    ranked: Annotated[
        bool, typer.Option("--ranked", help="They are in order of importance.", rich_help_panel=_FILES)
    ] = False,
    instances: Annotated[
        list[str] | None, flag("--instance", "FILE", "A line to score plans on. Repeatable.", _FILES)
    ] = None,
    decimal: Annotated[str | None, flag("--decimal", "MARK", "point or comma.", _FILES)] = None,
    encoding: Annotated[
        str | None, flag("--encoding", "NAME", "A code page, such as cp1250.", _FILES)
    ] = None,
    plugins: PluginOption = None,
) -> None:
    """Compare fronts by every indicator, with statistical tests, tables and figures.

    Runs of one line that differ in takt, demand or staff are scenarios: their figures are set side by side,
    with the tasks and workers that move.
    """
    from cli.studies.comparison_report import Output, report
    from cli.studies.running import say_notes
    from cli.studies.scenario_report import read_scenarios, report_scenarios
    from evaluation.readers import read_instance
    from islands.studies.analysis.comparison import Comparison
    from islands.studies.analysis.scales import Scales
    from islands.studies.analysis.sources import gather
    from islands.studies.campaigns.folder import MANIFEST
    from islands.studies.measures import measure_named

    load_plugins(plugins)
    formats, format = figure_formats(figures), table_format(format)
    leading = [measure_named(name, "--indicators") for name in words(indicators)]
    blocks = blocks and one_of(blocks, ("instances", "runs"), "unit", "--blocks")
    decimal = decimal and one_of(decimal, ("point", "comma"), "mark", "--decimal")
    of_fronts = leading or blocks or reference or scales_file or rescale or control or ranked or instances
    if scenarios and of_fronts:
        raise InputError("compares plans, so it takes none of the flags for indicators", "--scenarios")
    if not of_fronts and (plans := read_scenarios(sources, scenarios)):
        report_scenarios(plans, out, format)
        return
    if out is None and len(sources) == 1 and Path(sources[0], MANIFEST).is_file():
        out = Path(sources[0], "comparison")
    scales_file = scales_file or (out and out / "scales.json")
    lines = [read_instance(each).instance for each in instances or ()]
    found = gather(sources, reference or (), words(objectives), decimal or None, encoding, lines, ranked)
    if ranked and (others := [run.instance for run in found.runs if not run.ranked]):
        raise InputError(f"is for files alone, and the instance {others[0]} is not ranked", "--ranked")
    scales = Scales(scales_file, rescale, found.provisional)
    comparison = Comparison(found.runs, found.given, scales, cast("Blocks | None", blocks))
    say_notes(found.notes)
    say_notes([*found.caveats, *comparison.notes])
    if scales_file:
        write_output(scales.to_json(), scales_file)
    report(comparison, found, leading, control, Output(out, format, formats))
    say(f"Every table and figure is in {out}" if out else "Add --out DIR for every table, and the figures.")
