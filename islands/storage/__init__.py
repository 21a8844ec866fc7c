"""The run folder."""

from islands.storage.results import check_free, load_run, write_result

__all__ = ["check_free", "load_run", "write_result"]
