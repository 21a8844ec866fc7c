"""Where compiled kernels are kept."""

import atexit
import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

_SPARE = "MMAL_SPARE_CACHE_DIR"


@cache
def cache_folders() -> list[Path]:
    """The folders to read: `MMAL_CACHE_DIR` or the user's cache, and a spare if that one is read-only.

    New kernels go to the last of them.
    """
    own = Path(platformdirs.user_cache_dir("mmal-islands"))
    wanted = Path(os.environ.get("MMAL_CACHE_DIR") or own).absolute()
    if os.environ.get("MMAL_CACHE_DIR"):
        # Child processes may have another working directory.
        os.environ["MMAL_CACHE_DIR"] = str(wanted)
    if _is_writable(wanted):
        return [wanted]
    for spare in (own, Path(os.environ.get(_SPARE) or own)):
        if _is_writable(spare):
            return [wanted, spare]
    try:
        # Cached kernels are code, so the last resort is a private folder. Child processes inherit it.
        os.environ[_SPARE] = tempfile.mkdtemp(prefix="mmal-kernels-")
    except OSError:
        return [wanted]
    atexit.register(shutil.rmtree, os.environ[_SPARE], ignore_errors=True)
    return [wanted, Path(os.environ[_SPARE])]


def _is_writable(folder: Path) -> bool:
    # `tempfile` would try for hours in a read-only folder on Windows.
    probe = folder / f".probe-{os.urandom(8).hex()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError:
        return False
    with suppress(OSError):  # A virus scanner may hold it.
        probe.unlink()
    return True
