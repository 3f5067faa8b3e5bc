"""Where compiled code is kept. All of it can be made again, so no trouble with it may stop the program."""

import contextlib
import functools
import hashlib
import os
import re
import stat
import sys
import tempfile
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache

_PACKAGE = Path(__file__).parents[1]


class _ForgivingCache(FunctionCache):
    """numba's own fails on a full disk, and at every start after a power cut has left one of its files short."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling can raise anything
            self.disable()
            with contextlib.suppress(OSError):
                self.flush()
                self.enable()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


def keep(dispatcher: Any) -> Any:
    """Have a numba function's code kept in our folder, if that can be written."""
    folder = cache_folder(dispatcher.py_func.__module__)
    config: Any = numba.config
    # Only for this moment, so that a host program's own setting stands.
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        # Failing our folder, numba takes one of its own, where code would go stale; failing those, it raises.
        with contextlib.suppress(RuntimeError):
            if folder and Path((cache := _ForgivingCache(dispatcher.py_func)).cache_path).is_relative_to(folder):
                dispatcher._cache = cache
    finally:
        config.CACHE_DIR = before
    return dispatcher


def is_cached(module: str) -> bool:
    """Whether a module's kernels have been compiled before, so that they load at once."""
    folder = cache_folder(module)
    return folder is not None and any(folder.rglob("*.nbc"))


def cache_folder(module: str) -> Path | None:
    """Where results derived from a module's code are kept; None if nowhere can be written.

    numba notices changes only in a kernel's own file, so the name covers every file that the module imports.
    """
    root = _cache_root()
    if root is None:
        return None
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {_PACKAGE}".encode())
    for name in sorted(_imported_by(module)):
        digest.update(_source(name))
    return root / f"{module}-{digest.hexdigest()[:12]}"


@functools.cache
def _cache_root() -> Path | None:
    with contextlib.suppress(OSError):
        root = Path(os.environ.get("PYTIMBRE_CACHE") or platformdirs.user_cache_dir("pytimbre", appauthor=False))
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
        return root
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            # For a read-only home. What is kept here gets run, so the folder must be this user's alone.
            root = Path(tempfile.gettempdir(), f"pytimbre-{os.getuid()}")
            root.mkdir(0o700, exist_ok=True)
            if (root.lstat().st_uid, root.lstat().st_mode) == (os.getuid(), stat.S_IFDIR | 0o700):
                return root
    return None


@functools.cache
def _source(module: str) -> bytes:
    path = _PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""


@functools.cache
def _imported_by(module: str) -> frozenset[str]:
    """The module and all that it imports from this package, at any remove."""
    found = {module}
    for parent, names in re.findall(r"^from (pytimbre[\w.]*) import (.*)", _source(module).decode(), re.MULTILINE):
        for name in (parent, *(f"{parent}.{word}" for word in re.findall(r"\w+", names))):
            if _source(name):
                found |= _imported_by(name)
    return frozenset(found)
