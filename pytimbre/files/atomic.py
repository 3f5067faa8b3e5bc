"""Writing a file so that it is either whole or untouched."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from pytimbre.errors import PytimbreError


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path beside `path`, which takes its place if the block ends without an error."""
    if path.is_dir():
        raise PytimbreError(f"cannot write {path}: it is a folder")
    if path.exists() and not path.is_file():
        raise PytimbreError(f"cannot write {path}: it is not a regular file")
    target = path.resolve()  # a link keeps pointing at the file
    scratch = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    except OSError as error:
        raise PytimbreError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())


def refuse_overwriting(outputs: list[Path | None], inputs: list[Path]) -> None:
    """Stop before a result replaces what it is made from, or another result."""
    taken = {path.resolve(): "read from" for path in inputs}
    for output in filter(None, outputs):
        if output.resolve() in taken:
            raise PytimbreError(f"{output} is already {taken[output.resolve()]}; give this output another name")
        taken[output.resolve()] = "written to"
