"""A plan's Yamazumi charts: each place's tasks by name, and its kinds of time."""

from collections import defaultdict
from typing import Any

from cli.files.charts import Block, Stacks
from cli.files.workbooks import Sheet
from cli.formatting import figure
from cli.views.handover import KINDS
from evaluation.readers.cells import clean

_COLOURS = dict(zip(KINDS, ("#9CD3A5", "#F2A7A0", "#FBD77F", "#B4CBE8", "#C9B8DF", "#D9D9D9"), strict=True))
_NEW = "#FFE08A"
_BARS, _MOST_PLACES, _MOST_BLOCKS = 12, 240, 60
"""Bars on a page; places past which a workbook has no charts; and blocks in a bar."""
_LETTERS, _LINES = 190, 52
"""Of labels, across a chart and from its bottom to its top."""


def yamazumi_sheets(floor: dict[str, Any]) -> list[Sheet]:
    """`floor` is the plan's hand-over. All charts have one scale."""
    pages, pace = floor["pages"], floor["pace"]
    if len(pages) > _MOST_PLACES or not (top := 1.05 * max(pace, *(page["load"] for page in pages))):
        return []
    count = -(-len(pages) // _BARS)
    parts = [pages[len(pages) * at // count : len(pages) * (at + 1) // count] for at in range(count)]
    against = f"against the {floor['pace_name']} of {figure(pace)}"
    any_new = any(task["is_new"] for page in pages for task in page["tasks"])
    title = f"Average time by task, {against}" + "; yellow tasks are new at their station" * any_new
    charts = [
        Stacks(title, _names(part), [_by_task(page, top, _LETTERS // len(part)) for page in part], pace, top)
        for part in parts
    ]
    if {*floor["kinds"]} & {*KINDS[:3]}:
        for part in parts:
            bars = [_by_kind(page, top, floor["kinds"]) for page in part]
            charts.append(
                Stacks(f"Average time by kind, {against}", _names(part), bars, pace, top, floor["kinds"])
            )
    return [Sheet("Yamazumi", [], [], charts=charts)]


def _names(pages: list[dict[str, Any]]) -> list[str]:
    names = []
    for page in pages:
        crew = f"each of {page['operators']}" * (page["operators"] > 1)
        lines = (page["name"], page["worker"] or crew, figure(page["load"], 4))
        names.append("\n".join(clean(each)[:24] for each in lines if each).strip())
    return names


def _by_task(page: dict[str, Any], top: float, letters: int) -> list[Block]:
    """Where each model has its own balance, a task's entries make one block."""
    times: dict[tuple[str, str], float] = defaultdict(float)
    for task in (task for task in page["tasks"] if task["time"]):
        times[task["name"], task["description"]] += task["time"] / page["operators"]
    new, blocks = {task["name"] for task in page["tasks"] if task["is_new"]}, []
    for (name, description), time in [*times.items()][:_MOST_BLOCKS]:
        label = " ".join(clean(f"{name} {description}").split())
        label = label if len(label) <= letters else label[: letters - 1].rstrip() + "\u2026"
        blocks.append(_block(time, _NEW if name in new else _COLOURS["unclassified"], label, top))
    if rest := [*times.values()][_MOST_BLOCKS:]:
        blocks.append(_block(sum(rest), _COLOURS["unclassified"], f"{len(rest)} more", top))
    return blocks + [
        _block(page["split"][kind], _COLOURS[kind], kind, top) for kind in KINDS[-2:] if kind in page["split"]
    ]


def _by_kind(page: dict[str, Any], top: float, kinds: list[str]) -> list[Block]:
    times = {kind: page["split"].get(kind, 0.0) for kind in kinds}
    return [_block(time, _COLOURS[kind], figure(time, 3), top) for kind, time in times.items()]


def _block(height: float, colour: str, label: str, top: float) -> Block:
    return Block(height, colour, label if height * _LINES >= top else "")
