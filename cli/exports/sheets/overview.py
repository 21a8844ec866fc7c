"""The sheets for the line leader: the whole line at a glance, and what changes. `floor` is the hand-over."""

from typing import Any

from cli.exports.sheets.common import rounded
from cli.files.workbooks import Row, Sheet
from cli.views.plant import tools_text, worst_text
from evaluation.paced import PacedLine
from evaluation.paced.operation import Operation
from evaluation.readers.cells import clean
from evaluation.readers.sheets.plan_posts import AS_EXPORTED


def overview_sheet(run: Operation, floor: dict[str, Any]) -> Sheet:
    """A row for each place."""
    line, instance, pages = run.line, run.line.instance, floor["pages"]

    def of_pages(key: str) -> list[Any]:
        return [page[key] for page in pages]

    columns: list[tuple[str, list[Any]]] = [("Station", of_pages("station"))]
    columns += [("Side", of_pages("side"))] * line.two_sided
    columns += [("Worker", of_pages("worker")), (AS_EXPORTED, of_pages("worker"))] * bool(instance.workers)
    columns += [("Operators", of_pages("operators"))] * instance.parallel
    columns += [("Tasks", [len({task["name"] for task in tasks}) for tasks in of_pages("tasks")])]
    columns += [("Average load" if line.models > 1 else "Load", rounded(of_pages("load")))]
    if line.models > 1:
        columns += [("Worst load", rounded(each["load"] for each in of_pages("worst")))]
        columns += [("Worst variant", [worst_text(run, place) for place in range(run.places)])]
    for kind in floor["kinds"] if floor["kinds"] != ["unclassified"] else ():
        header = "Work" if kind == floor["kinds"][0] == "unclassified" else kind.capitalize()
        columns += [(header, rounded(split.get(kind, 0) for split in of_pages("split")))]
    for at, measure in enumerate(instance.measures):
        limits = [own[at]["limit"] for own in of_pages("measures")]
        columns += [(f"Sum of {measure.name}", rounded(own[at]["amount"] for own in of_pages("measures")))]
        columns += [(f"Limit of {measure.name}", limits)] * any(limit is not None for limit in limits)
    columns += [("Tools", [tools_text(tools) for tools in of_pages("tools")])] * bool(instance.tools)
    headers = [header for header, _ in columns]
    posted = {page["worker"] for page in pages}
    free = [each.name + " (absent)" * each.absent for each in instance.workers if each.name not in posted]
    return Sheet(
        "Overview",
        headers,
        list(zip(*(cells for _, cells in columns), strict=True)),
        [["Instance", instance.name]],
        text_columns=[at for at, header in enumerate(headers) if header in ("Station", "Worker")],
        notes=[[], [None, f"Without a post: {', '.join(free)}"[:30_000]]] if free else [],
        hidden_columns=[at for at, header in enumerate(headers) if header == AS_EXPORTED],
    )


def changes_sheets(line: PacedLine, floor: dict[str, Any]) -> list[Sheet]:
    """A list to tick off, if anything changes."""
    rows: list[Row] = [[each["text"], clean(each["description"]), None] for each in floor["changes"]]
    labels: list[Row] = [["Instance", line.instance.name]]
    return [Sheet("Changes", ["Change", "Description", "Done"], rows, labels)] if rows else []
