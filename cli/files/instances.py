"""An instance as text."""

import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from evaluation.line import Instance


def instance_text(instance: "Instance") -> str:
    """JSON with a line for each field, and for each task, station or row of a table."""

    def field(value: Any) -> str:
        if not (isinstance(value, list) and value and isinstance(value[0], dict | list)):
            return json.dumps(value, ensure_ascii=False)
        return "[\n" + ",\n".join(f"    {json.dumps(each, ensure_ascii=False)}" for each in value) + "\n  ]"

    return (
        "{\n"
        + ",\n".join(f'  "{key}": {field(value)}' for key, value in instance.to_json().items())
        + "\n}\n"
    )
