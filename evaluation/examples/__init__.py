"""The example instances that come with the package."""

from pathlib import Path

from evaluation.errors import InputError, unknown

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    """The bundled examples, sorted."""
    return sorted(path.stem for path in _FOLDER.glob("*.json"))


def example_path(name: str) -> Path:
    """A bundled example's JSON file. Raises InputError for an unknown name."""
    if name not in example_names():
        raise InputError(unknown("example", name, example_names()))
    return _FOLDER / f"{name}.json"
