import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.files.output import write_output
from cli.inputs.flags import InstanceArgument, InstanceFlags, instance_flags, load_instance, read_options
from cli.inputs.plugins import PluginOption, load_plugins
from cli.search.islands import STOPPING, AddressOption, BackendOption, QuietOption, flag, naming_flags
from cli.studies.options import (
    CoresOption,
    DryRunOption,
    FiguresOption,
    FormatOption,
    OutOption,
    figure_formats,
    table_format,
)
from cli.terminal.console import say
from evaluation.errors import InputError

if TYPE_CHECKING:
    from evaluation.line import Instance

PANEL = "Research"
_SEARCH = "How to search"
_DEFAULT_SECONDS = 5.0


@instance_flags
def command(
    instance: InstanceArgument,
    flags: InstanceFlags,
    field: Annotated[str, flag("--field", "PATH", "Such as speed, stations.length or `tasks[T3].times`.")],
    values: Annotated[str, flag("--values", "A,B", "Numbers, or a range such as 0.8:1.2:0.1.")],
    relative: Annotated[bool, typer.Option("--relative", help="Multiply the field by the values.")] = False,
    out: OutOption = None,
    format: FormatOption = "markdown",
    figures: FiguresOption = "svg,pdf",
    dry_run: DryRunOption = False,
    quiet: QuietOption = False,
    seconds: Annotated[
        float | None, flag("--seconds", "S", "For each run. With no limit given: 5.", STOPPING)
    ] = None,
    epochs: Annotated[int | None, flag("--epochs", "N", "For each run.", STOPPING)] = None,
    evaluations: Annotated[int | None, flag("--evaluations", "N", "For each run.", STOPPING)] = None,
    seeds: Annotated[int, flag("--seeds", "N", "Runs for each value. Default: 3.", _SEARCH)] = 3,
    islands: Annotated[str | None, flag("--islands", "A,B", "As for solve.", _SEARCH)] = None,
    preset: Annotated[str, flag("--preset", "NAME", "As for solve.", _SEARCH)] = "default",
    settings_file: Annotated[Path | None, flag("--settings", "FILE", "As for solve.", _SEARCH)] = None,
    plugins: PluginOption = None,
    backend: BackendOption = "auto",
    workers: CoresOption = None,
    address: AddressOption = None,
) -> None:
    """Show how the front changes with one numeric field of the instance."""
    from cli.studies.running import print_plan, run_campaign, running
    from cli.studies.sweep_report import draw_sweep, fronts_table, sweep_table
    from cli.studies.tables import csv, print_tables, write_tables
    from evaluation.records import parse
    from islands import Stop, make_settings
    from islands.studies.analysis.sources import campaign_outcomes
    from islands.studies.campaigns.cells import Campaign
    from islands.studies.sweeps.steps import parse_values, steps_of

    load_plugins(plugins)
    formats, format, numbers = figure_formats(figures), table_format(format), parse_values(values)
    if seeds < 1:
        raise InputError(f"should be at least 1, got {seeds}", "--seeds")
    with naming_flags():
        stop = parse(Stop, {"seconds": seconds, "epochs": epochs, "evaluations": evaluations})
        settings = make_settings(preset, settings_file, {"islands": islands})
    stop = Stop(seconds=_DEFAULT_SECONDS) if stop == Stop() else stop
    names = {f"{field} {'x' if relative else '='} {number:.12g}": number for number in numbers}
    changed = _variants(instance, flags, field, list(names.values()), relative)
    variants = [each.changed(name=name) for each, name in zip(changed, names, strict=True)]
    campaign = Campaign(variants, {"sweep": settings}, range(1, seeds + 1), stop)
    folder = out or Path(
        "campaigns", re.sub(r"[^\w.]+", "-", f"{Path(instance).stem} {field}").strip(".-")[:80]
    )
    with running(quiet, backend=backend, workers=workers, address=address) as runner:
        if dry_run:
            print_plan(runner, campaign, folder)
            return
        manifest, results, _ = run_campaign(runner, campaign, folder)
    steps = steps_of(names, campaign_outcomes(folder, manifest, results))
    about = f"{field} (factor)" if relative else field, variants[0].objectives, steps
    write_tables([sweep_table(*about)], folder / "tables")
    write_output(csv(fronts_table(*about)), folder / "fronts.csv")
    draw_sweep(*about, folder / "figures", formats)
    print_tables([sweep_table(*about)], format)
    if len(steps) > 1 and len({tuple(run.front.tobytes() for run in step.runs) for step in steps}) == 1:
        say(f"Every value gives the same fronts: {field} has no bearing on these objectives here.", "yellow")
    say(f"The table, the figures and every front are in {folder}")


def _variants(
    path: str, flags: InstanceFlags, field: str, numbers: list[float], relative: bool
) -> list["Instance"]:
    from evaluation.readers import read_instance
    from islands.studies.sweeps.fields import with_field

    if field == "stations" and not relative:
        # Their count is the length of a list, and what goes with it is for the reader to lay out.
        first = load_instance(path, flags | {"stations": numbers[0]})
        same = flags | {"objectives": ",".join(first.objectives)}
        return [read_instance(path, read_options(same | {"stations": each})).instance for each in numbers]
    # A task list needs a takt or stations to be read at all.
    loaded = load_instance(path, {"takt": numbers[0]} | flags if field == "takt" and not relative else flags)
    return [with_field(loaded, field, number, relative) for number in numbers]
