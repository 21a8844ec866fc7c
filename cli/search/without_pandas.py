"""pyarrow imports pandas for its first array, if pandas is installed. A search has no use for it."""

import sys
from importlib.abc import MetaPathFinder


class _Refusal(MetaPathFinder):
    def find_spec(self, fullname: str, *_: object, **__: object) -> None:
        if fullname == "pandas":
            raise ImportError(fullname)


def start_arrow_without_pandas() -> None:
    """Make that first array with pandas out of sight. pyarrow looks again when it is asked for a frame."""
    import pyarrow as pa

    sys.meta_path.insert(0, refusal := _Refusal())
    try:
        pa.array([])
    finally:
        sys.meta_path.remove(refusal)
