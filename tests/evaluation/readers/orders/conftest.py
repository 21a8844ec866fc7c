import pytest

from evaluation.readers import ReadOptions, read_instance
from tests.sheets import write_book


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads text (with ` / ` for a new line) or named sheets. Keywords in capitals are further files."""
    monkeypatch.chdir(tmp_path)

    def read(content, **options):
        for name in [name for name in options if name.isupper()]:
            (tmp_path / f"{name.lower()}.csv").write_text(options.pop(name).replace(" / ", "\n"))
        if isinstance(content, dict):
            return read_instance(write_book(tmp_path / "day.xlsx", content), ReadOptions(**options))
        (tmp_path / "day.csv").write_text(content.replace(" / ", "\n"), encoding="utf-8")
        return read_instance("day.csv", ReadOptions(**options))

    return read
