"""A looping file that stands in for the device's input."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soxr

from pytimbre.engine.engine import Engine
from pytimbre.engine.state import INPUTS, STREAM_RING
from pytimbre.files.audio.reading import AudioFile
from pytimbre.jit import atomic_counters

_CHUNK_FRAMES = 2048
_SHORT_FRAMES = 1 << 16
_READ_AHEAD_FRAMES = STREAM_RING // 2


class InputFile:
    def __init__(self, engine: Engine, path: Path) -> None:
        self._engine, self._file = engine, AudioFile(path)
        self._channels = min(self._file.channels, INPUTS)
        # A very short file is repeated in memory, or it would be opened thousands of times a second.
        first, *more = itertools.islice(self._file.blocks(), 2)
        is_short = not more and len(first) < _SHORT_FRAMES
        self._tiled = [np.tile(first, (_SHORT_FRAMES // len(first), 1))] if is_short else None
        self._chunks: Iterator[np.ndarray] | None = None
        self._rate = 0
        engine.state.file_channels, engine.state.input_is_file = self._channels, True

    def step(self) -> float:
        state = self._engine.state
        if self._chunks is None or self._rate != self._engine.rate:
            self._rate = self._engine.rate
            self._chunks = self._looped(self._rate)
        written = max(atomic_counters.read(state.file_written), self._engine.frame)
        while written < self._engine.frame + _READ_AHEAD_FRAMES:
            chunk = next(self._chunks)
            state.file_ring[: self._channels, (written + np.arange(len(chunk))) % STREAM_RING] = chunk.T
            written += len(chunk)
            atomic_counters.publish(state.file_written, written)
        return 0.2

    def restart(self) -> None:
        self._chunks = None

    def _looped(self, rate: int) -> Iterator[np.ndarray]:
        resampler = soxr.ResampleStream(self._file.rate, rate, self._channels) if rate != self._file.rate else None
        while True:
            for block in self._tiled or self._file.blocks():
                for start in range(0, len(block), _CHUNK_FRAMES):
                    chunk = np.ascontiguousarray(block[start : start + _CHUNK_FRAMES, : self._channels])
                    yield resampler.resample_chunk(chunk) if resampler else chunk
