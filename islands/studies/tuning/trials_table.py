"""Trials that were run elsewhere: a row per trial, a column per factor, and the response."""

from collections import Counter, defaultdict
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from evaluation.arrays import Ints
from evaluation.errors import InputError, in_file, unknown
from evaluation.readers.cells import Cell
from evaluation.readers.files.tables import read_tables
from evaluation.readers.values.numbers import Numbers, is_number
from islands.studies.analysis.imported_fronts import COUNTERS, split_header, word
from islands.studies.measures import MEASURES, larger_is_better
from islands.studies.tuning.experiment import Experiment

_NOT_FACTORS = (*COUNTERS, "trial", "experiment", "run", "seed", "replication")


def read_trials(
    path: Path, response: str | None, larger: bool | None, decimal: str | None = None
) -> tuple[str, Experiment]:
    """The response is the last column unless named. Rows with the same levels are replications."""
    with in_file(path):
        tables = [
            split_header(table) for table in read_tables(path) if table.rows and not table.source.hidden
        ]
        header, rows = max(tables, key=lambda table: len(table[1]), default=(None, []))
        if not header or not rows:
            raise InputError("needs a header, and a row per trial with its factors' levels and its response")
        columns = {cell.text: at for at, cell in enumerate(header) if word(cell.text) not in _NOT_FACTORS}
        name = next((each for each in reversed(columns) if word(each) == word(response or each)), None)
        if name is None or len(columns) < 2:
            raise InputError(
                unknown("column", response, columns)
                if response and not name
                else "needs a factor and a response"
            )
        if larger is None and word(name) not in MEASURES:
            raise InputError(f"say whether a larger {name} is better, with --larger or --smaller")
        numbers = Numbers((cell.text for row in rows for cell in row), decimal)
        at = columns.pop(name)
        levels = [_levels([row[column] for row in rows], numbers) for column in columns.values()]
        factors = {factor: sorted(set(own)) for factor, own in zip(columns, levels, strict=True)}
        trials: dict[tuple[int, ...], list[float]] = defaultdict(list)
        for row, *own in zip(rows, *levels, strict=True):
            trials[tuple(map(list.index, factors.values(), own))].append(numbers.read(row[at]))
        design = np.array(list(trials))
        _check_orthogonal(factors, design)
        responses = [np.array(each) for each in trials.values()]
        return name, Experiment(
            factors, design, responses, larger_is_better(word(name)) if larger is None else larger
        )


def _levels(cells: list[Cell], numbers: Numbers) -> list[Any]:
    if any(isinstance(cell.value, float) or is_number(cell.text) or not cell.text for cell in cells):
        return [numbers.read(cell) for cell in cells]
    return [cell.name() for cell in cells]


def _check_orthogonal(factors: dict[str, list[Any]], design: Ints) -> None:
    """Otherwise one factor's effect would show up as another's."""
    for (first, one), (second, other) in combinations(zip(factors, design.T, strict=True), 2):
        counts = Counter(zip(one, other, strict=True))
        if len(counts) < len(factors[first]) * len(factors[second]) or len(set(counts.values())) > 1:
            raise InputError(
                f"is not orthogonal: the levels of {first} and {second} do not meet equally often"
            )
