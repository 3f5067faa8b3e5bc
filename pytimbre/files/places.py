"""Where the shipped data and the user's library are."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parents[1]


def shipped(name: str) -> Path:
    """A folder that the wheel carries inside the package, and a checkout keeps beside it."""
    inside = _PACKAGE / name
    return inside if inside.is_dir() else _PACKAGE.parent / name


def default_library() -> Path:
    return Path(os.environ.get("PYTIMBRE_LIBRARY") or platformdirs.user_data_dir("pytimbre", appauthor=False))
