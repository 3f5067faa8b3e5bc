"""How kernels are compiled, and where the compiled code is kept."""

import contextlib
import functools
import hashlib
import os
import re
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
import platformdirs

# One element of a numpy record array. Its fields read as attributes, in kernels and in Python.
Record: TypeAlias = Any
Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
# Without numba's runtime, a kernel that would allocate fails to compile. numpy's error model raises nothing.
# Sums may be reordered, which lets them vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}


def new_record(dtype: np.dtype, memory: Any = None) -> Record:
    """A zeroed record, which kernels change in place. `memory` is a buffer for it to lie in."""
    return (np.zeros(1, dtype) if memory is None else np.frombuffer(memory, dtype, 1)).view(np.recarray)[0]


def fields(kind: Any, *names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, cannot allocate, and is cached."""
    with _cache_of(function.__module__) as cache:
        return cast(Function, numba.njit(cache=cache, nogil=True, **_OPTIONS)(function))


def brief_kernel(function: Function) -> Function:
    """A kernel so short that it keeps the GIL: getting it back would take longer than the call."""
    with _cache_of(function.__module__) as cache:
        return cast(Function, numba.njit(cache=cache, **_OPTIONS)(function))


def part(function: Function) -> Function:
    """Compile a function that only kernels call. It is inlined there."""
    options: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def c_callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function that C calls, with no Python behind it."""
    return numba.cfunc(signature, **_OPTIONS)(function)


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


@contextlib.contextmanager
def _cache_of(module: str) -> Iterator[bool]:
    """Point numba at our folder only while it decorates, so that a host program's own setting stands."""
    folder = cache_folder(module)
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        yield folder is not None
    finally:
        config.CACHE_DIR = before
