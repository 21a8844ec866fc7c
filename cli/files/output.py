"""Writing the files that commands produce."""

import os
import sys
from pathlib import Path

from evaluation.errors import InputError


def write_output(content: str | bytes, out: Path | None, *, overwrite: bool = True) -> None:
    """Write to stdout when `out` is None or `-`; else to `out`, whole or not at all."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if out is None or str(out) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    try:
        if out.is_dir():
            raise InputError("is a folder; name a file", file=out)
        if out.exists() and not out.is_file():
            out.write_bytes(data)
        elif out.exists() and not overwrite:
            raise InputError("exists already; add --overwrite to replace it", file=out)
        else:
            _replace(out.resolve(), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=out) from None


def _replace(path: Path, data: bytes) -> None:
    if not path.parent.exists():
        path.parent.mkdir(parents=True)
    partial = path.with_name(f".mmal-{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
