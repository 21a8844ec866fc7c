from typing import Annotated

from cli.files.output import write_output
from cli.search.islands import flag, naming_flags

PANEL = "Research"


def command(preset: Annotated[str, flag("--preset", "NAME", "default or paper.")] = "default") -> None:
    """Print every search parameter as TOML, to edit and give to `solve --settings`."""
    from islands import make_settings

    with naming_flags():
        write_output(make_settings(preset).to_toml(), None)
