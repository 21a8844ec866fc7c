"""The HTML report: one page with its data, styles and scripts inside."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from string import Template
from typing import TYPE_CHECKING

from cli.report.data import report_data

if TYPE_CHECKING:
    from islands import Run

_SHARED_SCRIPTS = (
    "drawing",
    "front",
    "yamazumi",
    "stretch",
    "sequence",
    "movement",
    "search",
    "precedence",
    "floor",
    "day",
)


def report_page(run: "Run") -> str:
    """The whole page as text. Raises InputError if the run holds no plan."""
    script = "\n".join(_asset(f"{name}.js") for name in (*_SHARED_SCRIPTS, run.instance.kind, "page"))
    data = json.dumps(report_data(run), separators=(",", ":"), allow_nan=False)
    return Template(_asset("page.html")).substitute(
        title=html.escape(run.instance.name),
        style=_asset("style.css"),
        # Without a literal "<", no name can close the element that holds the data.
        data=data.replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return (files(__name__) / "assets" / name).read_text(encoding="utf-8")
