"""Where the shipped data and the user's library are, and where a patch's path leads."""

import os
import re
from pathlib import Path

import platformdirs

from pytimbre.errors import PytimbreError

_PACKAGE = Path(__file__).parents[1]


def shipped(name: str) -> Path:
    """A folder that the wheel carries inside the package, and a checkout keeps beside it."""
    inside = _PACKAGE / name
    return inside if inside.is_dir() else _PACKAGE.parent / name


def default_library() -> Path:
    return Path(os.environ.get("PYTIMBRE_LIBRARY") or platformdirs.user_data_dir("pytimbre", appauthor=False))


def local_path(text: str, folder: Path | None = None) -> Path:
    """A relative path starts from `folder`. Max starts a macOS path with its volume's name."""
    volume = re.fullmatch(r"([^/:\\]{2,}):(/.*)", text)
    if volume:
        mounted = Path("/Volumes", volume[1], volume[2][1:])
        return mounted if mounted.exists() else Path(volume[2])
    try:
        path = Path(text).expanduser()
    except RuntimeError:
        path = Path(text)
    if not path.is_absolute() and not folder:
        raise PytimbreError(f"{text[:80]!r} is neither a name in the library nor an absolute path")
    return folder / path if folder else path
