"""Writes a preset, and keeps the one that it replaces."""

import contextlib
import re
from pathlib import Path

from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing, write_text
from pytimbre.files.library import REPLACED
from pytimbre.files.text import MAX_TOML_BYTES, read_bytes

KEPT = 20  # of each name


def write_with_backup(path: Path, text: str) -> None:
    """The old file becomes replaced/NAME.N.toml, where the highest N is the newest."""
    if path.exists() and (old := read_bytes(path, MAX_TOML_BYTES)) != text.encode():
        earlier = _backups(path)
        with replacing(path.parent / REPLACED / f"{path.stem}.{max(earlier, default=0) + 1}{path.suffix}") as scratch:
            scratch.write_bytes(old)
        for number in sorted(earlier, reverse=True)[KEPT - 1 :]:
            with contextlib.suppress(OSError):
                earlier[number].unlink()
    write_text(path, text)


def _backups(path: Path) -> dict[int, Path]:
    folder, pattern = path.parent / REPLACED, re.compile(rf"{re.escape(path.stem)}\.(\d{{1,8}})\.\w+", re.ASCII)
    if folder.is_symlink():
        raise PytimbreError(f"{folder} is a link, and could lead out of the presets' folder")
    files = folder.iterdir() if folder.is_dir() else ()
    return {int(found[1]): each for each in files if (found := pattern.fullmatch(each.name))}
