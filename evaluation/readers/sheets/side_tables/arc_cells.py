"""Arcs written within cells: `1;2`, `1-2`, `(1,2) (1,3)`, or `1,2;1,3`."""

import re
from dataclasses import replace

from evaluation.readers.cells import Cell, Row, filled
from evaluation.readers.values.links import tasks_in
from evaluation.readers.values.names import Names

_BRACKETED = re.compile(r"\[?(\([^()]+\)[\s,;]*)+\]?")


def split_pairs(rows: list[Row], tasks: Names) -> list[Row]:
    """The rows with two cells each, a header included. Rows of several cells are left alone."""
    cells = [own for row in rows if (own := filled(row))]
    indexed = [own[0].text for own in cells[1:]] == [str(at) for at in range(len(cells) - 1)]
    if (
        indexed
        and cells[2:]
        and all(len(own) == 2 and len(tasks.split(own[1].text)) == 2 for own in cells[1:])
    ):
        cells = [own[-1:] for own in cells]
    delimiter = cells[0][0].source.delimiter
    texts = [(delimiter or " ").join(cell.text for cell in own) for own in cells]
    one_line = delimiter and len(cells) == 1 and texts[0].count(",") > 1 and re.search(r"\w[; ]+\w", texts[0])
    if not (one_line or _BRACKETED.fullmatch(texts[-1]) or all(len(own) == 1 for own in cells)):
        return rows
    split: list[Row] = []
    for (cell, *_), text in zip(cells, texts, strict=True):
        for pair in _pairs(text):
            ends = _ends(replace(cell, text=pair), tasks)
            if len(ends) == 2:
                split.append([replace(cell, text=end, value=None) for end in ends])
            elif split or (len(ends) > 2 and tasks.find(ends[0]) is not None):
                raise cell.error("expected two tasks to a row: one, and another that comes after it")
    return split or rows


def _pairs(text: str) -> list[str]:
    if _BRACKETED.fullmatch(text):
        return re.findall(r"\(([^()]+)\)", text)
    between = r"\s*;\s*|(?<!,)\s+" if text.count(",") > 1 and "\n" not in text else r"\s*\n\s*"
    return [each for each in re.split(between, text) if each]


def _ends(cell: Cell, tasks: Names) -> list[str]:
    ends = tasks.split(cell.name())
    if len(ends) != 1 or tasks.find(cell.text) is not None:
        return ends
    if re.fullmatch(r"\d+\.\d+", cell.text):
        return [tasks.names[each] for each in tasks_in(cell, tasks)]
    return re.split(r"\s*[-\u2013<]\s*", cell.text)
