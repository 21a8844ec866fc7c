"""The marks of an .xlsx workbook. Styles that do not touch the cells' meaning are never looked at."""

import re
from collections.abc import Iterator
from functools import reduce
from typing import Any
from zipfile import ZipFile

from evaluation.errors import InputError
from evaluation.readers.cells import Source
from evaluation.readers.files.marks import NO_RESULT, At, Marks, Style, elements, local, unstruck

_FORMATS = {"3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%", "19": "h:mm:ss", "21": "h:mm:ss"}
_FORMATS |= {"45": "mm:ss", "46": "[h]:mm:ss", "47": "mmss.0"}
_YES = ("1", "true")


def xlsx_marks(archive: ZipFile, file: str) -> Iterator[Marks]:
    """Sheet by sheet."""
    book = list(elements(archive, "xl/workbook.xml"))
    uncalculated = any(fields.get("fullCalcOnLoad") in _YES for _, fields, _ in book)
    links = elements(archive, "xl/_rels/workbook.xml.rels")
    parts = {fields["Id"]: fields["Target"] for _, fields, _ in links if "Id" in fields}
    texts = elements(archive, "xl/sharedStrings.xml")
    strings = [
        (sum(map(len, element.itertext())), _unstruck(element)) for tag, _, element in texts if tag == "si"
    ]
    styles = _styles(archive)
    for fields in (fields for tag, fields, _ in book if tag == "sheet" and fields.get("id")):
        source = Source(file, fields["name"], hidden=fields.get("state", "visible") != "visible")
        marks = Marks(source, re.sub("^/?(xl/)?", "xl/", parts[fields["id"]]))
        try:
            formulas = _scan(archive, marks, styles, strings)
            marks.drop_strays()
        except InputError:
            if not source.hidden:
                raise
            marks, formulas = Marks(source), {}
        # Some libraries store 0 for every formula, and leave the calculation to Excel.
        placeholders = uncalculated and all(result in (None, "0") for _, result in formulas.values())
        for at, (formula, result) in formulas.items():
            if result is None or placeholders:
                marks.faults[at] = f"={formula}", NO_RESULT
        yield marks


def _styles(archive: ZipFile) -> dict[str, Style]:
    formats, struck, styles = dict(_FORMATS), set(), {}
    for tag, _, element in elements(archive, "xl/styles.xml"):
        for at, each in enumerate(element):
            if tag == "numFmts":
                formats[each.get("numFmtId")] = each.get("formatCode", "")
            elif tag == "fonts":
                struck |= {str(at)} if _is_struck(each) else set()
            elif tag == "cellXfs":
                styles[str(at)] = formats.get(each.get("numFmtId"), ""), each.get("fontId") in struck
    return styles


def _scan(
    archive: ZipFile, marks: Marks, styles: dict[str, Style], strings: list[tuple[int, str | None]]
) -> dict[At, tuple[str, str | None]]:
    """Returns each formula with its saved result."""
    formulas, row = {}, 0
    for tag, fields, element in elements(archive, marks.part):
        hidden = fields.get("hidden") in _YES
        if tag == "row":
            at = (row := int(fields.get("r", row + 1))), 0
            marks.source.hidden_rows.update([row] * hidden)
            for cell in element:
                at = _position(cell.get("r")) if cell.get("r") else (row, at[1] + 1)
                if held := {local(each.tag): each.text for each in cell}:
                    kind, value = cell.get("t"), held.get("v")
                    letters, kept = strings[int(value)] if kind == "s" and value else (0, _unstruck(cell[-1]))
                    if kept is not None:
                        marks.texts[at] = kept
                    marks.add(
                        at, styles.get(cell.get("s"), ("", False)), letters, value if kind == "e" else None
                    )
                    if "f" in held:
                        formulas[at] = held["f"] or "", value or ("" if kind == "str" else None)
            element.clear()
        elif tag == "col" and hidden:
            marks.source.hidden_columns.update(range(int(fields["min"]), min(int(fields["max"]), 999) + 1))
        elif tag == "mergeCell":
            corners = fields["ref"].split(":")
            marks.merges.append((_position(corners[0]), _position(corners[-1])))
    return formulas


def _is_struck(element: Any) -> bool:
    return any(local(each.tag) == "strike" and each.get("val", "1") in _YES for each in element.iter())


def _unstruck(string: Any) -> str | None:
    return unstruck((run.findtext("{*}t") or "", _is_struck(run)) for run in string if local(run.tag) == "r")


def _position(address: str) -> At:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]), reduce(
        lambda sum, each: 26 * sum + ord(each) - 64, letters.upper(), 0
    )
