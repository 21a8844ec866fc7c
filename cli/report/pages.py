"""Pages with their styles and scripts inside."""

import base64
import hashlib
from collections.abc import Iterable
from importlib.resources import files
from string import Template

CHARTS = ("drawing", "front", "yamazumi", "stretch", "sequence", "movement", "day", "handover", "simulation")
"""The scripts that only draw. The report and the workbench share them."""


def asset(name: str, package: str = "cli.report") -> str:
    """A file of that package's `assets`."""
    return (files(package) / "assets" / name).read_text(encoding="utf-8")


def filled_page(template: str, scripts: Iterable[str], **fields: str) -> str:
    """`$script_hash` lets the page's content security policy allow this script and no other."""
    script = "\n".join(['"use strict";', *scripts])
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return Template(template).substitute(script=script, script_hash=digest, **fields)
