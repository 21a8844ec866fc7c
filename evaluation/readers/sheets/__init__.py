"""An engineer's task list, and the sheets and files beside it, as a paced instance."""

from evaluation.readers.sheets.book import read_sheets

__all__ = ["read_sheets"]
