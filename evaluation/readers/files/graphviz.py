"""Precedence drawn for Graphviz."""

import re
from dataclasses import replace
from itertools import product

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Row, Source, Table, check_cells
from evaluation.readers.values.names import Names

_COMMENT = r"//[^\n]*|/\*.*?\*/|^#[^\n]*"
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_TOKEN = re.compile(
    rf"{_COMMENT}|\[(?:{_QUOTED}|[^\]\"])*\]|{_QUOTED}|-[->]|[\w.]+|\S|\n", re.DOTALL | re.MULTILINE
)
_START = re.compile(rf"\s*(strict\s+)?(di)?graph\b\s*(\w+|{_QUOTED})?\s*\{{", re.IGNORECASE)


def is_graph(text: str) -> bool:
    """Whether the text opens as a Graphviz file does."""
    return bool(_START.match(re.sub(_COMMENT, "", text[:2000], flags=re.DOTALL | re.MULTILINE)))


def parse_graph(text: str, file: str) -> Table:
    """A table with the columns From and To. The source keeps the nodes' labels."""
    source, line = Source(file), 1
    rows = [[Cell(source, 1, 1, "From"), Cell(source, 1, 2, "To")]]
    groups: list[tuple[list[str], list[str]]] = []
    last: list[str] = []
    tails: list[str] = []
    start, skip = 1, False
    for token in (match[0] for match in _TOKEN.finditer(text)):
        line += token.count("\n")
        heads: list[str] = []
        if token == "--" or re.match(r"\[.*\bdir\s*=\s*\"?back", token, re.DOTALL):
            raise InputError(
                "the edges must be arrows from the earlier task to the later, as 1 -> 2", f"line {line}"
            )
        if token == "->":
            tails = last
        elif token == "{":
            groups.append((tails, []))
            tails = []
        elif token == "}" and groups:
            tails, heads = groups.pop()
        elif token[0] == "[":
            if len(rows) > start and re.search(r"style\s*=\s*\"?invis", token):
                del rows[start:]
            elif len(rows) == start and (label := re.search(rf"\blabel\s*=\s*({_QUOTED}|[\w.]+)", token)):
                source.labels |= dict.fromkeys(last, label[1].strip('"').split("\\n")[0])
        elif token in "=:":
            skip = True
            if token == "=" and groups and groups[-1][1]:
                groups[-1][1].pop()
        elif re.match(r'["\w.]', token):
            heads = [] if skip or token.lower() == "subgraph" else [token.strip('"')]
            skip, start = False, start if tails or skip else len(rows)
        if heads:
            check_cells(2 * (len(rows) + len(tails) * len(heads)), source)
            rows += [
                [Cell(source, line, 1, one), Cell(source, line, 2, other)]
                for one, other in product(tails, heads)
            ]
            last, tails = heads, []
            for _, members in groups[-1:]:
                members += [each for each in heads if each not in ("node", "edge", "graph")]
    return Table(source, rows)


def with_labels(table: Table, tasks: Names) -> list[Row]:
    """The rows, with each node under its label where the labels name tasks and some node does not."""
    labels, nodes = table.source.labels, {cell.text for row in table.rows[1:] for cell in row}
    if not labels or all(tasks.find(node) is not None for node in nodes):
        return table.rows
    if any(tasks.find(labels.get(node, node)) is None for node in nodes):
        return table.rows
    return [[replace(cell, text=labels.get(cell.text, cell.text)) for cell in row] for row in table.rows]
