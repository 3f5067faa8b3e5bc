"""Where the shipped data and the user's library are, and where a patch's path leads."""

import os
import re
import sys
from pathlib import Path

import platformdirs

from pytimbre.errors import PytimbreError

_PACKAGE = Path(__file__).parents[1]
OPEN_LIBRARY = "pytimbre library"  # in Documents; not "pytimbre", which may be a checkout there
_LIBRARY_FOLDERS = ("curves", "presets", "profiles", "tunings")
_STORE = "PythonSoftwareFoundation.Python."


def shipped(name: str) -> Path:
    """A folder that the wheel carries inside the package, and a checkout keeps beside it."""
    inside = _PACKAGE / name
    return inside if inside.is_dir() else _PACKAGE.parent / name


def is_store_python() -> bool:
    """Whether Python is the Microsoft Store's, whose new AppData files go to a folder hidden from other programs."""
    return sys.platform == "win32" and _STORE in sys.base_prefix


def visible_path(path: Path) -> Path:
    """The path at which other programs, and so the user, find the file."""
    return path.resolve() if is_store_python() else path


def is_in_store_folder(path: Path) -> bool:
    return "LocalCache" in path.parts and any(part.startswith(_STORE) for part in path.parts)


def is_redirected(path: Path) -> bool:
    """Whether Store Python has redirected `path` to its private folder. The path must exist for this to show."""
    return is_in_store_folder(visible_path(path)) and not is_in_store_folder(path)


def default_library() -> Path:
    if named := os.environ.get("PYTIMBRE_LIBRARY"):
        return Path(named)
    app_data = Path(platformdirs.user_data_dir("pytimbre", appauthor=False))
    return _windows_library(app_data) if sys.platform == "win32" else app_data


def _windows_library(app_data: Path) -> Path:
    """A library that is already in use is kept, whichever Python made it."""
    documents = Path(platformdirs.user_documents_dir()) / OPEN_LIBRARY
    if os.path.isdir(documents):  # noqa: PTH112  (pathlib raises where it may not look)
        return documents
    # Compiled code is kept in the AppData folder too, so only the library's subfolders show that it is in use.
    for folder in (
        app_data,
        *sorted(app_data.parent.glob(f"Packages/{_STORE}*/LocalCache/Local/pytimbre"), reverse=True),
    ):
        if any(os.path.isdir(folder / library_folder) for library_folder in _LIBRARY_FOLDERS):  # noqa: PTH112
            return folder
    return documents if is_store_python() else app_data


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
