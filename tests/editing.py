"""Changing one value deep in JSON data, or cells in an exported workbook."""

import copy
import json

from openpyxl import load_workbook

from cli.exports.plan_workbook import plan_workbook
from evaluation.kinds import parse_instance


def with_value(data, path, value):
    holder = changed = copy.deepcopy(data)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return changed


def edited_export(folder, line, plan, edits):
    """The files of a line and of its plan's workbook. Each edit is a sheet, an address and a value."""
    (folder / "line.json").write_text(json.dumps(line))
    (path := folder / "plan.xlsx").write_bytes(plan_workbook(parse_instance(line), plan, 3))
    if edits:
        book = load_workbook(path)
        for sheet, address, value in edits:
            book[sheet][address] = value
        book.save(path)
    return folder / "line.json", path
