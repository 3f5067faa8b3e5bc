"""Writes an audio file in blocks, in the format that its name gives."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import soundfile

from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing

_FORMATS = {
    ".wav": ("WAV", "PCM_24"),
    ".wave": ("WAV", "PCM_24"),
    ".bwf": ("WAV", "PCM_24"),
    ".aif": ("AIFF", "PCM_24"),
    ".aiff": ("AIFF", "PCM_24"),
    ".aifc": ("AIFF", "PCM_24"),
    ".caf": ("CAF", "PCM_24"),
    ".flac": ("FLAC", "PCM_24"),
    ".w64": ("W64", "PCM_24"),
    ".ogg": ("OGG", "VORBIS"),
    ".mp3": ("MP3", "MPEG_LAYER_III"),
}


def output_format(path: Path) -> tuple[str, str]:
    if path.suffix.lower() not in _FORMATS:
        raise PytimbreError(f"cannot write {path}: its name must end in one of {', '.join(_FORMATS)}")
    return _FORMATS[path.suffix.lower()]


def require_fit(path: Path, frames: int, channels: int) -> None:
    """Refuses a sound that the file's format cannot hold at 24 bits."""
    container, _ = output_format(path)
    if container in ("WAV", "AIFF") and frames * channels * 3 >= 1 << 32:
        raise PytimbreError(f"{path} would pass the 4 GB limit of {container}; write .flac or .w64")


@contextlib.contextmanager
def writing(
    path: Path, rate: int, channels: int, *, subtype: str | None = None, finish: Callable[[Path], None] | None = None
) -> Iterator[Callable[[np.ndarray], None]]:
    """Yields a function that appends samples. The format follows the name.

    `finish` may edit the complete scratch file before it is renamed to `path`.
    """
    container, default_subtype = output_format(path)
    with replacing(path) as scratch:
        try:
            with soundfile.SoundFile(
                scratch, "w", rate, channels, subtype or default_subtype, format=container
            ) as file:
                yield lambda samples: append(file, samples)
        except soundfile.LibsndfileError as error:
            raise PytimbreError(
                f"cannot write {channels} channels at {rate} Hz to {path}: {error.error_string}"
            ) from None
        if finish:
            finish(scratch)


def append(file: soundfile.SoundFile, samples: np.ndarray) -> None:
    # Writes are kept short, since the Vorbis encoder's stack use grows with their length.
    for start in range(0, len(samples), 1 << 15):
        try:
            file.write(samples[start : start + (1 << 15)])
        except (AssertionError, soundfile.LibsndfileError):  # soundfile reports a short write by assertion
            raise OSError("the disk is full, or the write failed") from None
