"""Audio files, read and written in blocks so that length costs no memory."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import soundfile

from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing
from pytimbre.files.text import require_file

MIN_RATE, MAX_RATE = 4000, 768_000
SUFFIXES = (".wav", ".wave", ".aif", ".aiff", ".aifc", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".caf", ".w64")
_BLOCK_SAMPLES = 1 << 17
_SAMPLE_LIMIT = 1e6  # float files may hold anything; squares of this stay finite in float32
_FORMATS = {
    ".wav": ("WAV", "PCM_24"),
    ".aif": ("AIFF", "PCM_24"),
    ".aiff": ("AIFF", "PCM_24"),
    ".flac": ("FLAC", "PCM_24"),
    ".w64": ("W64", "PCM_24"),
    ".ogg": ("OGG", "VORBIS"),
    ".mp3": ("MP3", "MPEG_LAYER_III"),
}


def cleaned(samples: np.ndarray) -> np.ndarray:
    """The samples with NaN and infinity as silence, and absurd values bounded."""
    if not samples.size or (samples.max() <= _SAMPLE_LIMIT and samples.min() >= -_SAMPLE_LIMIT):
        return samples
    return np.clip(np.nan_to_num(samples, nan=0, posinf=0, neginf=0), -_SAMPLE_LIMIT, _SAMPLE_LIMIT)


class AudioFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        require_file(path)
        with self._open() as file:
            self.rate: int = file.samplerate
            self.channels: int = file.channels
            self.frames: int = file.frames
            self.subtype: str = file.subtype
        if not self.frames:
            unfinished = ": its header was never finished, as after a crash" * (path.stat().st_size > 16384)
            raise PytimbreError(f"{path} holds no audio that can be read{unfinished}")
        if not MIN_RATE <= self.rate <= MAX_RATE:
            raise PytimbreError(f"{path} has a sample rate of {self.rate} Hz, outside {MIN_RATE} to {MAX_RATE}")

    @property
    def seconds(self) -> float:
        return self.frames / self.rate

    def blocks(self) -> Iterator[np.ndarray]:
        """float32 blocks of shape (frames, channels)."""
        with self._open() as file:
            while len(block := file.read(_BLOCK_SAMPLES // self.channels, dtype="float32", always_2d=True)):
                yield cleaned(block)

    @contextlib.contextmanager
    def _open(self) -> Iterator[soundfile.SoundFile]:
        try:
            # Through a descriptor, so that the content decides the format and any file name works.
            with self.path.open("rb") as raw, soundfile.SoundFile(raw.fileno(), closefd=False) as file:
                yield file
        except OSError as error:
            raise PytimbreError(f"cannot read {self.path}: {error.strerror}") from None
        except soundfile.LibsndfileError as error:
            cause = error.error_string.rstrip(".").lower() if self.path.stat().st_size else "the file is empty"
            raise PytimbreError(f"cannot read {self.path} as WAV, AIFF, FLAC, Ogg or MP3: {cause}") from None


def output_format(path: Path) -> tuple[str, str]:
    if path.suffix.lower() not in _FORMATS:
        raise PytimbreError(f"cannot write {path}: its name must end in one of {', '.join(_FORMATS)}")
    return _FORMATS[path.suffix.lower()]


@contextlib.contextmanager
def writing(path: Path, rate: int, channels: int, *, floats: bool = False) -> Iterator[Callable[[np.ndarray], None]]:
    """Yields a function that appends samples. The format follows the name; `floats` asks for 32-bit float."""
    container, subtype = output_format(path)
    if floats and soundfile.check_format(container, "FLOAT"):
        subtype = "FLOAT"
    with replacing(path) as scratch:
        try:
            with soundfile.SoundFile(scratch, "w", rate, channels, subtype, format=container) as file:
                yield lambda samples: append(file, samples)
        except soundfile.LibsndfileError as error:
            raise PytimbreError(
                f"cannot write {channels} channels at {rate} Hz to {path}: {error.error_string}"
            ) from None


def append(file: soundfile.SoundFile, samples: np.ndarray) -> None:
    # The Vorbis encoder takes stack in proportion to a write.
    for start in range(0, len(samples), 1 << 15):
        try:
            file.write(samples[start : start + (1 << 15)])
        except (AssertionError, soundfile.LibsndfileError):  # soundfile reports a short write by assertion
            raise OSError("the disk is full, or refuses the data") from None
