"""Writing the files that commands produce."""

import codecs
import os
import sys
from pathlib import Path

from evaluation.errors import InputError
from evaluation.files import replace
from islands.errors import unwritable


def write_output(
    content: str | bytes, out: Path | None, *, overwrite: bool = True, for_excel: bool = False
) -> None:
    """Write to stdout when `out` is None or `-`; else to `out`, whole or not at all.

    Excel reads a file as UTF-8 only after a byte order mark. A file gets one if it is `for_excel`, or is a
    CSV file that would be misread without.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if out is None or str(out) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    if for_excel or (out.suffix.lower() == ".csv" and not data.isascii()):
        data = codecs.BOM_UTF8 + data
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
        raise unwritable(out, error) from None


def _replace(path: Path, data: bytes) -> None:
    if not path.parent.exists():
        path.parent.mkdir(parents=True)
    partial = path.with_name(f".mmal-{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
