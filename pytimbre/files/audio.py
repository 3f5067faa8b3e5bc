"""Audio files, read and written in blocks so that length costs no memory."""

import contextlib
import itertools
import logging
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from pytimbre.errors import PytimbreError
from pytimbre.files import progress
from pytimbre.files.atomic import replacing
from pytimbre.files.decoding import Decoder, open_decoder
from pytimbre.files.text import require_file

log = logging.getLogger("pytimbre")

MIN_RATE, MAX_RATE = 4000, 768_000
SUFFIXES = (
    *(".wav", ".wave", ".bwf", ".rf64", ".w64", ".aif", ".aiff", ".aifc", ".caf", ".au", ".snd"),
    *(".flac", ".wv", ".ape", ".ogg", ".oga", ".opus", ".mp3", ".mp2", ".m4a", ".m4b", ".aac", ".ac3", ".wma", ".amr"),
    *(".mka", ".weba", ".mp4", ".m4v", ".mov", ".3gp", ".webm", ".mkv", ".avi", ".wmv", ".mpg", ".mts", ".m2ts"),
)
_READ = "WAV, AIFF, FLAC, Ogg, MP3, AAC or a video's sound"
_BLOCK_SAMPLES = 1 << 17
_SAMPLE_LIMIT = 1e6  # float files may hold anything; squares of this stay finite in float32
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


def cleaned(samples: np.ndarray) -> np.ndarray:
    """The samples with NaN and infinity as silence, and absurd values bounded."""
    if not samples.size or (samples.max() <= _SAMPLE_LIMIT and samples.min() >= -_SAMPLE_LIMIT):
        return samples
    return np.clip(np.nan_to_num(samples, nan=0, posinf=0, neginf=0), -_SAMPLE_LIMIT, _SAMPLE_LIMIT)


class AudioFile:
    """No stated length is believed. A file that is not what it states gives what it holds, and logs a warning."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.flaw: str | None = None  # known once the length is
        self._frames: int | None = None
        with self._open() as (decoder, _):
            self.rate, self.channels, self.subtype = decoder.rate, decoder.channels, decoder.subtype
            self.tags, self.speakers = decoder.tags, decoder.speakers
            if not MIN_RATE <= self.rate <= MAX_RATE:
                raise PytimbreError(f"{path} has a sample rate of {self.rate} Hz, outside {MIN_RATE} to {MAX_RATE}")
            if decoder.frames is not None:
                self._settle(decoder, decoder.frames)

    @property
    def frames(self) -> int:
        """A compressed file is decoded to count them, unless it has been read through already."""
        return sum(map(len, self._pass("Measuring"))) if self._frames is None else self._frames

    @property
    def seconds(self) -> float:
        return self.frames / self.rate

    def lasts_over(self, seconds: float) -> bool:
        """Decodes no further than it must, so that a very long file is soon refused."""
        counts = itertools.accumulate(map(len, self._pass("Measuring"))) if self._frames is None else [self._frames]
        return any(count > seconds * self.rate for count in counts)

    def blocks(self) -> Iterator[np.ndarray]:
        """float32 blocks of shape (frames, channels). Each pass reports its progress."""
        return map(cleaned, self._pass("Reading"))

    def _pass(self, doing: str) -> Iterator[np.ndarray]:
        with self._open() as (decoder, raw), progress.task(f"{doing} {self.path.name}", 1) as advance:
            if (decoder.rate, decoder.channels) != (self.rate, self.channels):
                raise PytimbreError(f"{self.path} was changed while it was being read")
            count, share, size = 0, 0.0, os.fstat(raw.fileno()).st_size
            for block in _in_blocks(decoder.pieces(), _BLOCK_SAMPLES // self.channels):
                # A file that is still being recorded gives every pass the same length.
                block = block if self._frames is None else block[: self._frames - count]
                if not len(block):
                    break
                yield block
                count += len(block)
                before, share = share, count / self._frames if self._frames else raw.tell() / size
                advance(share - before)
            if self._frames is None:
                self._settle(decoder, count)
            elif count < self._frames:
                raise PytimbreError(f"{self.path} was changed while it was being read")

    def _settle(self, decoder: Decoder, frames: int) -> None:
        if not frames:
            raise PytimbreError(f"{self.path} holds no audio that can be read")
        self._frames = frames
        if flaw := decoder.flaw(frames):
            self.flaw = f"{self.path} {flaw}"
            log.warning("%s.", self.flaw)

    @contextlib.contextmanager
    def _open(self) -> Iterator[tuple[Decoder, BinaryIO]]:
        require_file(self.path)
        try:
            # Unbuffered, since libsndfile moves the descriptor's position.
            with self.path.open("rb", buffering=0) as raw:
                try:
                    decoder = open_decoder(raw)
                except PytimbreError as error:
                    cause = error if self.path.stat().st_size else "the file is empty"
                    raise PytimbreError(f"cannot read {self.path} as {_READ}: {cause}") from None
                with contextlib.closing(decoder):
                    yield decoder, raw
        except OSError as error:
            raise PytimbreError(f"cannot read {self.path}: {error.strerror}") from None


def _in_blocks(pieces: Iterable[np.ndarray], size: int) -> Iterator[np.ndarray]:
    """One size whatever the codec's, so that the same sound gives the same results in any format."""
    held, count = [], 0
    for piece in pieces:
        held.append(piece)
        if (count := count + len(piece)) >= size:
            whole, count = np.concatenate(held) if len(held) > 1 else piece, count % size
            yield from np.split(whole[: len(whole) - count], len(whole) // size)
            held = [whole[-count:]] if count else []
    if count:
        yield np.concatenate(held)


def output_format(path: Path) -> tuple[str, str]:
    if path.suffix.lower() not in _FORMATS:
        raise PytimbreError(f"cannot write {path}: its name must end in one of {', '.join(_FORMATS)}")
    return _FORMATS[path.suffix.lower()]


@contextlib.contextmanager
def writing(
    path: Path, rate: int, channels: int, *, subtype: str | None = None, finish: Callable[[Path], None] | None = None
) -> Iterator[Callable[[np.ndarray], None]]:
    """Yields a function that appends samples. The format follows the name.

    `finish` may change the whole file before it takes its place.
    """
    container, usual = output_format(path)
    with replacing(path) as scratch:
        try:
            with soundfile.SoundFile(scratch, "w", rate, channels, subtype or usual, format=container) as file:
                yield lambda samples: append(file, samples)
        except soundfile.LibsndfileError as error:
            raise PytimbreError(
                f"cannot write {channels} channels at {rate} Hz to {path}: {error.error_string}"
            ) from None
        if finish:
            finish(scratch)


def append(file: soundfile.SoundFile, samples: np.ndarray) -> None:
    # The Vorbis encoder takes stack in proportion to a write.
    for start in range(0, len(samples), 1 << 15):
        try:
            file.write(samples[start : start + (1 << 15)])
        except (AssertionError, soundfile.LibsndfileError):  # soundfile reports a short write by assertion
            raise OSError("the disk is full, or refuses the data") from None
