"""What `mmal compare` prints, and the files that it writes."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cli.files.output import write_output
from cli.studies import comparison_tables as tables
from cli.studies.tables import csv, print_tables, write_tables
from cli.terminal.console import say
from islands.studies.analysis.comparison import Comparison
from islands.studies.measures import CONVERGENCE, MEASURES, default_measure


def report(
    comparison: Comparison,
    leading: Sequence[str],
    axis: str,
    out: Path | None,
    format: str,
    formats: Sequence[str],
) -> None:
    """The `leading` measures are printed with their tests and drawn; files hold the tables of them all."""
    usual = default_measure([len(each) for each in comparison.objectives.values()])
    leading = list(dict.fromkeys(leading or [usual]))
    tested = comparison.measures if out else leading
    verdicts = {name: verdict for name in tested if (verdict := comparison.verdict(name))}
    if out:
        write_output(csv(tables.runs_table(comparison)), out / "runs.csv")
        every = [tables.overview_table(comparison, comparison.measures), tables.gaps_table(comparison)]
        every += [tables.measure_table(comparison, name) for name in comparison.measures]
        every += (
            [tables.ranks_table(comparison, verdicts), tables.tests_table(comparison, verdicts)]
            if verdicts
            else []
        )
        _clear(out)
        write_tables(every, out / "tables")
    if out and formats:
        from cli.studies import comparison_figures as figures

        for name in [name for name in leading if name in CONVERGENCE] or [usual]:
            figures.draw_convergence(comparison, name, axis, out / "figures", formats)
        for name in leading:
            figures.draw_boxes(comparison, name, out / "figures", formats)
            if name in verdicts:
                figures.draw_ranks(comparison, name, verdicts[name], out / "figures", formats)
    if "hypervolume" in leading:
        _note_zeros(comparison)
    if format == "csv":
        print_tables([tables.runs_table(comparison)], format)
        return
    shown = [
        tables.measure_table(comparison, leading[0]),
        tables.overview_table(comparison, comparison.measures),
    ]
    if chosen := {name: verdicts[name] for name in leading if name in verdicts}:
        shown += [tables.ranks_table(comparison, chosen), tables.tests_table(comparison, chosen)]
    print_tables(shown, format)


def _clear(out: Path) -> None:
    """An earlier comparison's file that this one does not replace would pass for one of its own."""
    figures = re.compile(rf"(convergence|boxes|ranks)-({'|'.join(MEASURES)})(-\d+)?\.(svg|pdf|png)")
    optional = re.compile(r"(ranks|tests|seconds|evaluations)\.(md|tex|csv)")
    for folder, ours in (("figures", figures), ("tables", optional)):
        for file in (out / folder).glob("*"):
            if ours.fullmatch(file.name):
                file.unlink()


def _note_zeros(comparison: Comparison) -> None:
    values = np.concatenate([comparison.values("hypervolume", *key) for key in list(comparison.runs)])
    if (zeros := int((values == 0).sum())) * 4 > len(values):
        say(
            f"{zeros:,} of {len(values):,} runs lie beyond the reference point and tie at hypervolume 0;"
            " --indicators igd_plus tells them apart.",
            "yellow",
        )
