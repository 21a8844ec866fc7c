"""The workbench's page: its own scripts, and the report's charts."""

from functools import cache

from cli.report.pages import CHARTS, asset, filled_page

SCRIPTS = (
    *("state", "dragging", "balance", "orders", "inspector", "jobs"),
    *("scenarios", "asking", "settings", "start", "keys", "workbench"),
)


@cache
def workbench_page() -> str:
    """The whole page as text. It holds no data; its scripts ask the server."""
    own = "cli.workbench"
    scripts = [asset(f"{name}.js") for name in CHARTS] + [asset(f"{name}.js", own) for name in SCRIPTS]
    style = asset("style.css") + asset("workbench.css", own)
    return filled_page(asset("workbench.html", own), scripts, style=style)
