"""Writing a file so that it is either whole or untouched."""

import contextlib
import filecmp
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from pytimbre.errors import PytimbreError

_MAX_NAMESAKES = 1000


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path beside `path`. The scratch file replaces `path` if the block ends without an error."""
    _check_writable(path)
    target = path.resolve()  # a link keeps pointing at the file
    scratch = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise PytimbreError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


@contextlib.contextmanager
def rewriting(scratch: Path) -> Iterator[tuple[BinaryIO, BinaryIO]]:
    """Yields a scratch file of `replacing` to read, and a new file to write, which then replaces it."""
    second = scratch.with_suffix(".next")
    try:
        with scratch.open("rb") as old, second.open("wb") as new:
            yield old, new
        second.replace(scratch)
    finally:
        second.unlink(missing_ok=True)


def _check_writable(path: Path) -> None:
    try:
        if path.exists() and not path.is_file():
            raise OSError(0, "it is a folder" if path.is_dir() else "it is not a regular file")
        if file := next((parent for parent in path.parents if parent.is_file()), None):
            raise OSError(0, f"{file} is a file, not a folder")
    except OSError as error:
        raise PytimbreError(f"cannot write {path}: {error.strerror}") from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())


def copy_into(folder: Path, source: Path) -> Path:
    """Copy a file as NAME, or as NAME-2 and so on where that holds something else."""
    for number in range(1, _MAX_NAMESAKES):
        path = folder / (f"{source.stem}-{number}{source.suffix}" if number > 1 else source.name)
        if not os.path.lexists(path):
            with replacing(path) as scratch:
                shutil.copyfile(source, scratch)
            return path
        with contextlib.suppress(OSError):
            if filecmp.cmp(source, path, shallow=False):
                return path
    raise PytimbreError(f"{folder} holds too many files named {source.name}")


def refuse_overwriting(outputs: list[Path | None], inputs: list[Path]) -> None:
    """Raise if an output would replace an input, or another output."""
    taken = {path.resolve(): "read from" for path in inputs}
    for output in filter(None, outputs):
        _check_writable(output)
        if output.resolve() in taken:
            raise PytimbreError(f"{output} is already {taken[output.resolve()]}; give this output another name")
        taken[output.resolve()] = "written to"
