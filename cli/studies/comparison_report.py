"""What `mmal compare` prints, and the files that it writes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cli.files.output import write_output
from cli.studies import comparison_tables as tables
from cli.studies.tables import Table, csv, print_tables, write_tables
from cli.terminal.console import say
from evaluation.errors import InputError, unknown
from islands.studies.analysis.comparison import Comparison, Verdict
from islands.studies.analysis.sources import Gathered
from islands.studies.measures import CONVERGENCE, MEASURES, RANK, default_measure

_MOST_CAVEATS = 5


class Output(NamedTuple):
    """Where the tables and figures go, the markup for stdout, and the figures' file formats."""

    folder: Path | None
    format: str
    figures: Sequence[str]


def report(
    comparison: Comparison, found: Gathered, leading: Sequence[str], control: str | None, output: Output
) -> None:
    """The `leading` measures are printed with their tests and drawn; files hold the tables of them all."""
    if control is not None and control not in comparison.contenders:
        raise InputError(unknown("contender", control, comparison.contenders), "--control")
    asked = list(dict.fromkeys(leading or found.indicators))
    if undefined := [name for name in asked if not comparison.instances_for(name)]:
        say(f"Ranked objectives have no {', '.join(undefined)}, so the runs are compared by rank.", "yellow")
    leading = [name for name in asked if name not in undefined]
    if not leading or (comparison.ranked and RANK not in leading):
        leading = [comparison.usual_measure, *leading]
    measures = list(dict.fromkeys([*comparison.measures, *leading]))
    verdicts = {
        name: each for name in (measures if output.folder else leading) if (each := comparison.verdict(name))
    }
    caveats = [*found.caveats, *comparison.notes]
    ranked = [tables.ranked_table(comparison)] if comparison.ranked else []
    overview = tables.overview_table(comparison, comparison.measures)
    against = [
        tables.control_table(comparison, name, control or comparison.contenders[0])
        for name in (leading if len(comparison.contenders) > 1 and (control or output.folder) else ())
    ]
    if output.folder:
        every = [*ranked, overview, *against, *_tests(comparison, verdicts)]
        every += [tables.measure_table(comparison, name) for name in measures]
        every += [tables.gaps_table(comparison)] if comparison.references else []
        _clear(output.folder)
        write_output(csv(tables.runs_table(comparison)), output.folder / "runs.csv")
        write_output(
            "".join(f"{each}\n" for each in [comparison.scale_note, *caveats] if each),
            output.folder / "notes.txt",
        )
        write_tables([_qualified(table, comparison, caveats) for table in every], output.folder / "tables")
        if output.figures:
            _draw(
                comparison,
                leading,
                verdicts,
                "seconds" if found.timed else "evaluations",
                output.folder / "figures",
                output.figures,
            )
    if "hypervolume" in leading:
        _note_zeros(comparison)
    if output.format == "csv":
        print_tables([tables.runs_table(comparison)], output.format)
        return
    shown = [*ranked, _qualified(tables.measure_table(comparison, leading[0]), comparison, caveats), overview]
    shown += against if control else []
    shown += _tests(comparison, {name: verdicts[name] for name in leading if name in verdicts})
    print_tables(shown, output.format)


def _tests(comparison: Comparison, verdicts: Mapping[str, Verdict]) -> list[Table]:
    return [make(comparison, verdicts) for make in (tables.ranks_table, tables.tests_table) if verdicts]


def _qualified(table: Table, comparison: Comparison, caveats: Sequence[str]) -> Table:
    """A table is copied into a paper on its own, so it has to carry what limits it."""
    more = [f"And {len(caveats) - _MOST_CAVEATS:,} more such notes."] * (len(caveats) > _MOST_CAVEATS)
    notes = table.note, comparison.scale_note, *caveats[:_MOST_CAVEATS], *more
    return replace(table, note=" ".join(filter(None, notes)))


def _draw(
    comparison: Comparison,
    leading: Sequence[str],
    verdicts: Mapping[str, Verdict],
    axis: str,
    folder: Path,
    formats: Sequence[str],
) -> None:
    from cli.studies import comparison_figures as figures

    usual = default_measure([len(each) for each in comparison.objectives.values()])
    for name in [name for name in leading if name in CONVERGENCE] or [usual]:
        figures.draw_convergence(comparison, name, axis, folder, formats)
    for name in leading:
        figures.draw_boxes(comparison, name, folder, formats)
        if name in verdicts:
            figures.draw_ranks(comparison, name, verdicts[name], folder, formats)


def _clear(out: Path) -> None:
    """An earlier comparison's file that this one does not replace would pass for one of its own."""
    figures = re.compile(rf"(convergence|boxes|ranks)-({'|'.join(MEASURES)})(-\d+)?\.(svg|pdf|png)")
    optional = re.compile(rf"(ranks|ranked|tests|gaps|(control-)?({'|'.join(MEASURES)}))\.(md|tex|csv)")
    for folder, ours in (("figures", figures), ("tables", optional)):
        for file in (out / folder).glob("*"):
            if ours.fullmatch(file.name):
                file.unlink()


def _note_zeros(comparison: Comparison) -> None:
    keys = [key for key in comparison.runs if key[0] not in comparison.ranked]
    values = np.concatenate([comparison.values("hypervolume", *key) for key in keys])
    if (zeros := int((values == 0).sum())) * 4 > len(values):
        say(
            f"{zeros:,} of {len(values):,} runs lie beyond the reference point and tie at hypervolume 0;"
            " --indicators igd_plus tells them apart.",
            "yellow",
        )
