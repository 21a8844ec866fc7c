"""The marks of an .xlsx workbook. Styles that do not touch the cells' meaning are never looked at."""

import re
from collections.abc import Iterator
from functools import reduce
from zipfile import ZipFile

from evaluation.readers.cells import Source
from evaluation.readers.files.marks import NO_RESULT, At, Marks, Style, elements, local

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
    lengths = [sum(map(len, element.itertext())) for tag, _, element in texts if tag == "si"]
    styles = _styles(archive)
    for fields in (fields for tag, fields, _ in book if tag == "sheet" and fields.get("id")):
        marks = Marks(Source(file, fields["name"]))
        part = re.sub("^/?(xl/)?", "xl/", parts[fields["id"]])
        formulas = _scan(archive, part, marks, styles, lengths)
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
                struck |= {
                    str(at) for one in each if local(one.tag) == "strike" and one.get("val", "1") in _YES
                }
            elif tag == "cellXfs":
                styles[str(at)] = formats.get(each.get("numFmtId"), ""), each.get("fontId") in struck
    return styles


def _scan(
    archive: ZipFile, part: str, marks: Marks, styles: dict[str, Style], lengths: list[int]
) -> dict[At, tuple[str, str | None]]:
    """Returns each formula with its saved result."""
    formulas, row = {}, 0
    for tag, fields, element in elements(archive, part):
        hidden = fields.get("hidden") in _YES
        if tag == "row":
            at = (row := int(fields.get("r", row + 1))), 0
            marks.source.hidden_rows.update([row] * hidden)
            for cell in element:
                at = _position(cell.get("r")) if cell.get("r") else (row, at[1] + 1)
                if held := {local(each.tag): each.text for each in cell}:
                    kind, value = cell.get("t"), held.get("v")
                    letters = lengths[int(value)] if kind == "s" and value else 0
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


def _position(address: str) -> At:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]), reduce(
        lambda sum, each: 26 * sum + ord(each) - 64, letters.upper(), 0
    )
