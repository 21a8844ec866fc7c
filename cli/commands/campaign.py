from pathlib import Path
from typing import Annotated

import typer

from cli.inputs.plugins import PluginOption, load_plugins
from cli.results.runs import command_text
from cli.search.islands import AddressOption, BackendOption, QuietOption
from cli.studies.options import CoresOption, DryRunOption, OutOption
from cli.terminal.console import say

PANEL = "Research"


def command(
    file: Annotated[Path, typer.Argument(metavar="STUDY", help="A TOML file.", show_default=False)],
    out: OutOption = None,
    dry_run: DryRunOption = False,
    quiet: QuietOption = False,
    plugins: PluginOption = None,
    backend: BackendOption = "auto",
    workers: CoresOption = None,
    address: AddressOption = None,
) -> None:
    """Run a study: its instances x settings x seeds, each with the same budget.

    After an interruption or a change, run it again: finished runs are kept. Exits with 3 if a run fails.
    """
    from cli.studies.running import print_plan, run_campaign, running, say_notes
    from islands.studies.campaigns.study_file import read_study

    load_plugins(plugins)
    campaign, _, notes = read_study(file)
    say_notes(notes)
    folder = out or Path("campaigns", file.stem)
    with running(quiet, backend=backend, workers=workers, address=address) as runner:
        if dry_run:
            print_plan(runner, campaign, folder)
            return
        run_campaign(runner, campaign, folder)
    say(
        f"The results are in {folder / 'results.arrow'} and .parquet. Next: {command_text('compare', folder)}"
    )
