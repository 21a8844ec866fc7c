"""A simulation's charts as one page, for a result that has no run and so no report."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from typing import Any

_START = """
const draw = () => replace("simulation", simulationView(result, byId("simulation").clientWidth));
addEventListener("resize", draw);
draw();
"""
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
<header><h1>{title}</h1></header>
<section><h2>Simulation</h2><div id="simulation"></div></section>
<div id="tip" hidden></div>
<script>{script}</script>
</html>
"""


def simulation_page(result: dict[str, Any]) -> str:
    """`result` is in JSON form."""
    style, drawing, view = (
        (files("cli.report") / "assets" / name).read_text(encoding="utf-8")
        for name in ("style.css", "drawing.js", "simulation.js")
    )
    data = json.dumps(result, allow_nan=False).replace("<", "\\u003c")
    script = f"{drawing}\n{view}\nconst result = {data};{_START}"
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{digest}'"
    return _PAGE.format(policy=policy, title=html.escape(result["line"]), style=style, script=script)
