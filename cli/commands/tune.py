from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.files.output import write_output
from cli.inputs.plugins import PluginOption, load_plugins
from cli.results.runs import command_text
from cli.search.islands import AddressOption, BackendOption, QuietOption, flag
from cli.studies.options import (
    CoresOption,
    DryRunOption,
    FiguresOption,
    FormatOption,
    OutOption,
    figure_formats,
    one_of,
    table_format,
)
from cli.terminal.console import say
from evaluation.errors import InputError, in_file

if TYPE_CHECKING:
    from cli.studies.tables import Table
    from evaluation.arrays import Floats
    from islands.studies.analysis.comparison import Comparison
    from islands.studies.analysis.scales import Scales
    from islands.studies.campaigns.cells import Campaign
    from islands.studies.campaigns.runner import Runner
    from islands.studies.tuning.experiment import Experiment

PANEL = "Research"
_TABLES = (".csv", ".tsv", ".txt", ".xlsx")
_ELSEWHERE = "Trials that were run elsewhere"


def command(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="STUDY",
            help="A TOML study with a tune table, or a CSV of finished trials.",
            show_default=False,
        ),
    ],
    out: OutOption = None,
    response: Annotated[
        str | None, flag("--response", "NAME", "The indicator to tune by. Default: hypervolume, or rank.")
    ] = None,
    format: FormatOption = "markdown",
    figures: FiguresOption = "svg,pdf",
    dry_run: DryRunOption = False,
    quiet: QuietOption = False,
    larger: Annotated[
        bool | None,
        typer.Option("--larger/--smaller", help="Which response is better.", rich_help_panel=_ELSEWHERE),
    ] = None,
    decimal: Annotated[str | None, flag("--decimal", "MARK", "point or comma.", _ELSEWHERE)] = None,
    plugins: PluginOption = None,
    backend: BackendOption = "auto",
    workers: CoresOption = None,
    address: AddressOption = None,
) -> None:
    """Tune settings by a Taguchi design, confirm the choice, and write a settings file for solve."""
    from cli.studies.comparison_tables import ranked_table
    from cli.studies.running import print_plan, running, say_notes
    from cli.studies.tuning_report import against_start, confirmation_table
    from islands.studies.analysis.scales import Scales
    from islands.studies.campaigns.study_file import read_study
    from islands.studies.measures import MEASURES, RANK, larger_is_better, measure_named
    from islands.studies.statistics import SIGNIFICANCE
    from islands.studies.tuning.experiment import TUNED, Experiment, Tuning
    from islands.studies.tuning.trials_table import read_trials

    load_plugins(plugins)
    formats, format = figure_formats(figures), table_format(format)
    if file.suffix.lower() in _TABLES:
        mark = one_of(decimal, ("point", "comma"), "mark", "--decimal") if decimal else None
        _report(*read_trials(file, response, larger, mark), [], None if dry_run else out, format, formats)
        return
    if larger is not None or decimal:
        raise InputError("--larger, --smaller and --decimal apply to a table of trials only")
    response = response and measure_named(response, "--response")
    study = read_study(file)
    say_notes(study.notes)
    with in_file(file):
        tuning = Tuning(study, response)
        trials = tuning.trials()
    folder, scales, name = out or Path("campaigns", f"{file.stem}-tuning"), Scales(), tuning.response
    say(f"{tuning.design_name} over {', '.join(tuning.factors)}, by {MEASURES[name]}")
    with running(quiet, backend=backend, workers=workers, address=address) as runner:
        if dry_run:
            print_plan(runner, trials, folder)
            return
        responses = list(_responses(_compared(runner, trials, folder, scales), name).values())
        experiment = Experiment(
            tuning.factors, tuning.design, responses, larger_is_better(name), blocked=True
        )
        write_output(scales.to_json(), folder / "scales.json")
        write_output(tuning.settings_at(experiment.chosen).to_toml(), folder / "tuned.toml")
        confirmation = _compared(runner, tuning.confirmation(experiment), folder / "confirmation", scales)
    confirmed = _responses(confirmation, name)
    more = [confirmation_table(experiment, confirmed, name == RANK)]
    more += [ranked_table(confirmation)] if confirmation.ranked else []
    _report(MEASURES[name], experiment, more, folder, format, formats)
    if (test := against_start(experiment, confirmed, TUNED)).rank_biserial <= 0:
        say("The tuned settings did no better than the starting ones in the confirmation.", "yellow")
    elif test.p >= SIGNIFICANCE:
        say(f"The tuned settings' lead in the confirmation may be chance (p = {test.p:.2g}).", "yellow")
    say(f"To use them: {command_text('solve', 'INSTANCE', '--settings', folder / 'tuned.toml')}")


def _compared(runner: "Runner", campaign: "Campaign", out: Path, scales: "Scales") -> "Comparison":
    from cli.studies.running import run_campaign
    from islands.studies.analysis.comparison import Comparison
    from islands.studies.analysis.sources import campaign_outcomes

    manifest, results, _ = run_campaign(runner, campaign, out)
    return Comparison(campaign_outcomes(out, manifest, results), scales=scales)


def _responses(comparison: "Comparison", name: str) -> dict[str, "Floats"]:
    import numpy as np

    return {
        contender: np.concatenate([comparison.values(name, each, contender) for each in comparison.instances])
        for contender in comparison.contenders
    }


def _report(
    response: str,
    experiment: "Experiment",
    more: list["Table"],
    out: Path | None,
    format: str,
    formats: list[str],
) -> None:
    from cli.studies.tables import print_tables, write_tables
    from cli.studies.tuning_report import draw_effects, effects_table, trials_table, variance_table

    tables = [
        trials_table(experiment, response),
        effects_table(experiment),
        variance_table(experiment),
        *more,
    ]
    if out:
        write_tables(tables, out / "tables")
        draw_effects(experiment, response, out / "figures" / "main-effects", formats)
    print_tables(tables[1:2] if format == "csv" else tables, format)
    if not experiment.informative:
        say(
            "The response does not tell the trials apart, so the choice means nothing.",
            "yellow",
        )
    if out:
        say(f"The tables and the figure are in {out}")
