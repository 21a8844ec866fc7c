"""Knowing a list of orders, whose numbers are no task times."""

import re

from evaluation.readers.draft import listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.grid import Column, Grid

_OF_ORDERS = re.compile(
    r"\b(orders?|auftrag\w*|commande|pedido|ordine|vin|ident|chassis|serial|due|deadline|deliver\w*|\w*termin"
    r"|[ée]ch[ée]ance|entrega|customer|kunde|client\w?|colou?r|paint|farbe|couleur|lead|release)\b"
)


def refuse_orders(grid: Grid, options: ReadOptions) -> None:
    """Orders have no column of times or tasks, but two of: a model, ticked options, and words such as Due."""
    said = [each for each in grid.columns if _is_of_orders(each)]
    of_tasks = grid.having("time", "task", "predecessor", "successor")
    if options.times or any(
        each not in said and not each.header.lower().startswith("job") for each in of_tasks
    ):
        return
    models = [each for each in grid.having("model") if each.heading.is_just("model")]
    ticks = [each for each in grid.columns if each.is_numeric and set(each.amounts) == {0, 1}]
    if len(said) + any("typ" not in each.header.lower() for each in models) + bool(ticks) > 1:
        raise grid.table.error(
            f"is a list of orders ({listed([each.label for each in said + models], 4)}), with no task times."
            " Sequencing single orders is not supported; give task or station times, and each model's demand"
        )


def _is_of_orders(column: Column) -> bool:
    return bool(_OF_ORDERS.search(re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", column.header).lower()))
