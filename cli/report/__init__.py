"""The HTML report: one page with its data, styles and scripts inside."""

import html
import json
from typing import TYPE_CHECKING

from cli.report.pages import CHARTS, asset, filled_page

if TYPE_CHECKING:
    from islands import Run

SCRIPTS = (*CHARTS, "boards", "operators", "search", "precedence", "floor")
"""The kind's own script and `page` follow these."""


def report_page(run: "Run", which: str | None = None) -> str:
    """The page as text, open at the plan that `which` names. Raises InputError if the run holds none."""
    from cli.report.data import report_data

    data = json.dumps(report_data(run, which), separators=(",", ":"), allow_nan=False)
    return filled_page(
        asset("page.html"),
        (asset(f"{name}.js") for name in (*SCRIPTS, run.instance.kind, "page")),
        title=html.escape(run.instance.name),
        style=asset("style.css"),
        # Without a literal "<", no name can close the element that holds the data.
        data=data.replace("<", "\\u003c"),
    )
