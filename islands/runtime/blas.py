"""One thread for numpy's linear algebra while a search runs.

Its extra threads gain nothing on matrices this small, and spin on the cores that other islands need.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from threading import Lock

from threadpoolctl import threadpool_limits

_lock, _limit = Lock(), ExitStack()
_searches = 0


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """The limit holds for the whole process, so it is lifted when the last search in it ends."""
    global _searches
    with _lock:
        if not _searches:
            _limit.enter_context(threadpool_limits(1, "blas"))
        _searches += 1
    try:
        yield
    finally:
        with _lock:
            _searches -= 1
            if not _searches:
                _limit.close()
