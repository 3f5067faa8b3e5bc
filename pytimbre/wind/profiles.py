"""Wind-controller profiles: TOML files of mapping settings."""

from pathlib import Path
from typing import Any

from pytimbre import schema
from pytimbre.errors import PytimbreError, suggest
from pytimbre.files.text import read_toml

VERSION = 1
_CLARINET = schema.load("clarinet")
MAPPING_DEFAULTS = {name: member.value.default for name, member in _CLARINET.members.items() if member.mapping}


def read_profile(path: Path) -> dict[str, Any]:
    """Every mapping setting: the file's, and the default for those that it leaves out."""
    table, _ = read_toml(path, VERSION)
    try:
        for name in table:
            if name not in MAPPING_DEFAULTS:
                raise PytimbreError(f"{name[:40]!r} is not a mapping setting; {suggest(name, MAPPING_DEFAULTS)}")
        return MAPPING_DEFAULTS | _CLARINET.check_settings(table)
    except PytimbreError as error:
        raise PytimbreError(f"{path}: {error}") from None
