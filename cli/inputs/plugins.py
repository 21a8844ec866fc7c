"""`--plugin`: a user's Python file that declares algorithms or objectives. Nothing else runs their code."""

import sys
import traceback
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Annotated

from cli.search.islands import flag
from evaluation.errors import InputError

PluginOption = Annotated[
    list[Path] | None,
    flag("--plugin", "FILE.py", "Run this file first, for its algorithms or objectives.", "How to search"),
]


def load_plugins(files: list[Path] | None) -> None:
    """Run each file as a module. An error in one is an InputError that names its line."""
    for file in files or ():
        spec = spec_from_file_location(f"mmal_plugin_{file.stem}", file.absolute())
        if spec is None or spec.loader is None or not file.is_file():
            raise InputError("should be a Python file that exists", "--plugin", file)
        sys.modules[spec.name] = module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[spec.name])
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [f"line {frame.lineno}" for frame in frames if frame.filename == spec.origin]
            raise InputError(f"{type(error).__name__}: {error}", "".join(lines[-1:]), file) from None
