"""Reads an audio file in blocks, so that its length costs no memory."""

import contextlib
import itertools
import logging
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from pytimbre import progress
from pytimbre.errors import PytimbreError
from pytimbre.files.audio.decoders import Decoder, open_decoder
from pytimbre.files.text import require_file

log = logging.getLogger("pytimbre")

MIN_RATE, MAX_RATE = 4000, 768_000
SUFFIXES = (
    *(".wav", ".wave", ".bwf", ".rf64", ".w64", ".aif", ".aiff", ".aifc", ".caf", ".au", ".snd"),
    *(".flac", ".wv", ".ape", ".ogg", ".oga", ".opus", ".mp3", ".mp2", ".m4a", ".m4b", ".aac", ".ac3", ".wma", ".amr"),
    *(".mka", ".weba", ".mp4", ".m4v", ".mov", ".3gp", ".webm", ".mkv", ".avi", ".wmv", ".mpg", ".mts", ".m2ts"),
)
_READ = "WAV, AIFF, FLAC, Ogg, MP3, AAC or a video's sound"
BLOCK_SAMPLES = 1 << 17
_SAMPLE_LIMIT = 1e6  # float files may hold anything; squares of this stay finite in float32


def cleaned(samples: np.ndarray) -> np.ndarray:
    """The samples with NaN and infinity as silence, and absurd values bounded."""
    if not samples.size or (samples.max() <= _SAMPLE_LIMIT and samples.min() >= -_SAMPLE_LIMIT):
        return samples
    return np.clip(np.nan_to_num(samples, nan=0, posinf=0, neginf=0), -_SAMPLE_LIMIT, _SAMPLE_LIMIT)


class AudioFile:
    """A header's length is not trusted. A damaged file gives the audio that it holds, and logs a warning."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, str(path)
        self.damage: str | None = None  # known once the length is
        self._frames: int | None = None
        with self._open() as (decoder, _):
            self.rate, self.channels, self.subtype = decoder.rate, decoder.channels, decoder.subtype
            self.tags, self.speakers = decoder.tags, decoder.speakers
            if not MIN_RATE <= self.rate <= MAX_RATE:
                raise PytimbreError(f"{path} has a sample rate of {self.rate} Hz, outside {MIN_RATE} to {MAX_RATE}")
            if decoder.frames is not None:
                self._set_length(decoder, decoder.frames)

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
            for block in _in_blocks(decoder.pieces(), BLOCK_SAMPLES // self.channels):
                # A file that is still being recorded gives every pass the same length.
                block = block if self._frames is None else block[: self._frames - count]
                if not len(block):
                    break
                yield block
                count += len(block)
                before, share = share, count / self._frames if self._frames else raw.tell() / size
                advance(share - before)
            if self._frames is None:
                self._set_length(decoder, count)
            elif count < self._frames:
                raise PytimbreError(f"{self.path} was changed while it was being read")

    def _set_length(self, decoder: Decoder, frames: int) -> None:
        if not frames:
            raise PytimbreError(f"{self.path} holds no audio that can be read")
        self._frames = frames
        if damage := decoder.damage(frames):
            self.damage = f"{self.path} {damage}"
            log.warning("%s.", self.damage)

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
