"""Changes to an instance's JSON form, as JSON Patch (RFC 6902)."""

from collections.abc import Iterable
from copy import copy
from typing import Any

Json = dict[str, Any]
Patch = list[dict[str, Any]]


def put(value: Any, *path: str | int) -> Patch:
    """Set an object's member, or insert into a list."""
    return [{"op": "add", "path": _pointer(path), "value": value}]


def remove(*path: str | int) -> Patch:
    return [{"op": "remove", "path": _pointer(path)}]


def merged(patches: Iterable[Patch]) -> Patch:
    """One patch from several of the same document. Removals come last, and from the end of each list."""
    steps = {step["path"]: step for patch in patches for step in patch}.values()

    def position(step: Json) -> list[str]:
        return [part.zfill(9) for part in step["path"].split("/")]

    removals = sorted((step for step in steps if step["op"] == "remove"), key=position, reverse=True)
    return [step for step in steps if step["op"] != "remove"] + removals


def patched(data: Json, patch: Patch) -> Json:
    """A changed copy, which shares with `data` all that the patch leaves alone."""
    result = copy(data)
    copies = {id(result): result}
    for step in patch:
        *parents, last = (part.replace("~1", "/").replace("~0", "~") for part in step["path"].split("/")[1:])
        holder: Any = result
        for part in parents:
            key = int(part) if isinstance(holder, list) else part
            if id(holder[key]) not in copies:
                holder[key] = copy(holder[key])
                copies[id(holder[key])] = holder[key]
            holder = holder[key]
        if step["op"] == "remove":
            del holder[int(last) if isinstance(holder, list) else last]
        elif isinstance(holder, list):
            holder.insert(int(last), step["value"])
        else:
            holder[last] = step["value"]
    return result


def _pointer(path: Iterable[str | int]) -> str:
    return "".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in path)
