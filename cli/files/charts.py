"""Stacked bars as a workbook's own charts, one to a printed page."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from evaluation.readers.spelling import spelt

_WIDTH, _HEIGHT, _PAGE_ROWS, _PAGE_COLUMNS = 1000, 640, 33, 16
"""In pixels, and in cells of the default size."""


class Block(NamedTuple):
    """One part of a bar."""

    height: float
    colour: str
    label: str = ""


class Stacks(NamedTuple):
    """Each of `bars` lists its blocks from the bottom. With `layers`, their names stand in a legend."""

    title: str
    names: Sequence[str]
    bars: Sequence[Sequence[Block]]
    level: float
    """Drawn as a line across the bars."""
    top: float
    layers: Sequence[str] = ()


def draw_stacks(book: Any, page: Any, data: Any, charts: Sequence[Stacks]) -> None:
    """Put the charts on `page` of an XlsxWriter workbook, and their numbers on the hidden sheet `data`."""
    row = 0
    for number, stacks in enumerate(charts):
        chart = _chart(book, data, row, stacks)
        page.insert_chart(number * _PAGE_ROWS, 0, chart, {"description": spelt(stacks.title)})
        row += len(stacks.bars) + 1
    data.hide()
    page.set_landscape()
    page.hide_gridlines(2)
    page.print_area(0, 0, len(charts) * _PAGE_ROWS - 1, _PAGE_COLUMNS - 1)
    page.set_h_pagebreaks([number * _PAGE_ROWS for number in range(1, len(charts))])
    page.fit_to_pages(1, 0)


def _chart(book: Any, data: Any, row: int, stacks: Stacks) -> Any:
    def column(at: int) -> list[Any]:
        return [data.name, row, at, row + len(stacks.bars) - 1, at]

    for at, (name, bar) in enumerate(zip(stacks.names, stacks.bars, strict=True), row):
        data.write_string(at, 0, spelt(name))
        data.write_row(at, 1, [stacks.level, *(block.height for block in bar)])
    chart, layers = book.add_chart({"type": "column", "subtype": "stacked"}), max(1, *map(len, stacks.bars))
    for layer in range(layers):
        blocks = [bar[layer] if layer < len(bar) else Block(0, "#FFFFFF") for bar in stacks.bars]
        labels = [{"value": _literal(each.label)} if each.label else {"delete": True} for each in blocks]
        edge = {"color": "#FFFFFF", "width": 0.5}
        chart.add_series(
            {
                "name": stacks.layers[layer] if stacks.layers else f"Turn {layer + 1}",
                "categories": column(0),
                "values": column(layer + 2),
                "gap": 12,
                "fill": {"color": blocks[0].colour},
                "border": edge,
                "points": [{"fill": {"color": each.colour}, "border": edge} for each in blocks],
                "data_labels": {"value": True, "font": {"size": 7}, "custom": labels},
            }
        )
    level = book.add_chart({"type": "line"})
    pen = {"color": "#C00000", "width": 1.25, "dash_type": "dash"}
    level.add_series({"categories": column(0), "values": column(1), "line": pen})
    chart.combine(level)
    chart.set_title({"name": _literal(stacks.title), "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom", "delete_series": [layers]} if stacks.layers else {"none": True})
    grid = {"visible": True, "line": {"color": "#E5E5E5"}}
    chart.set_y_axis({"min": 0, "max": stacks.top, "major_gridlines": grid, "num_format": "General"})
    chart.set_x_axis({"num_font": {"size": 9}})
    chart.set_size({"width": _WIDTH, "height": _HEIGHT})
    return chart


def _literal(text: str) -> str:
    """XlsxWriter would take `A!B1` for a reference to a cell."""
    return spelt(text).replace("!", "!\u2060")
