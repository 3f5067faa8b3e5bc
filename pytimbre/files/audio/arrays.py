"""An array of samples that is read as an audio file is, so that both give the same results."""

import numbers
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pytimbre.errors import PytimbreError
from pytimbre.files.audio.reading import BLOCK_SAMPLES, MAX_RATE, MIN_RATE, AudioFile, cleaned

MAX_CHANNELS = 64
_PCM = {"uint8": (128, 1 << 7), "int16": (0, 1 << 15), "int32": (0, 1 << 31)}  # zero and full scale
_SHAPES = "(samples,), (channels, samples) or (samples, channels)"


class AudioArray:
    """Time is the longer axis: librosa has it last, and soundfile first."""

    name = "the array"

    def __init__(self, samples: Any, rate: Any) -> None:
        array = _checked_samples(samples)
        self.rate = checked_rate(rate)
        self._shape, self._time_is_last = array.shape, array.shape[-1] >= array.shape[0]
        self._samples = np.atleast_2d(array).T if self._time_is_last else array
        self.frames, self.channels = self._samples.shape
        self.seconds = self.frames / self.rate

    def lasts_over(self, seconds: float) -> bool:
        return self.seconds > seconds

    def blocks(self) -> Iterator[np.ndarray]:
        """float32 copies, of shape (frames, channels)."""
        size, pcm = BLOCK_SAMPLES // self.channels, _PCM.get(self._samples.dtype.name)
        for start in range(0, self.frames, size):
            block = self._samples[start : start + size].astype(np.float64)
            yield cleaned((block - pcm[0]) / pcm[1] if pcm else block).astype(np.float32, order="C")

    def laid_out_alike(self, samples: np.ndarray) -> np.ndarray:
        """Samples of shape (frames, channels), with the axes of the array that was given."""
        return np.ascontiguousarray(samples.T if self._time_is_last else samples).reshape(self._shape)


Audio = AudioFile | AudioArray


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def open_audio(source: Any, rate: float | None) -> Audio:
    """A path, or an array. One that knows its own rate needs no `rate`."""
    if not is_path(source):
        return AudioArray(source, getattr(source, "rate", None) if rate is None else rate)
    refuse_rate(rate)
    return AudioFile(Path(source))


def refuse_rate(rate: float | None) -> None:
    if rate is not None:
        raise PytimbreError("rate is only for an array: a file has its own, and is not resampled")


def _checked_samples(samples: Any) -> np.ndarray:
    try:
        array = np.asarray(samples)
    except (ValueError, TypeError):
        array = np.asarray(None)
    if not array.ndim or array.dtype.kind not in "fiu":
        pair = "; give the samples, and their rate as rate=" * (isinstance(samples, tuple) and len(samples) == 2)
        kind = f"an array of {array.dtype}" if isinstance(samples, np.ndarray) else type(samples).__name__
        raise PytimbreError(f"audio must be a path or an array of real numbers, not {kind}{pair}")
    if not array.size:
        raise PytimbreError("the array holds no samples")
    if array.dtype.kind != "f" and array.dtype.name not in _PCM:
        raise PytimbreError(f"an array of {array.dtype} has no full scale; give floats from -1 to 1, or int16 or int32")
    if array.ndim > 2 or (array.ndim == 2 and min(array.shape) > MAX_CHANNELS):
        raise PytimbreError(f"audio has the shape {_SHAPES}, with up to {MAX_CHANNELS} channels, not {array.shape}")
    return array


def checked_rate(rate: Any, lowest: int = MIN_RATE, highest: int = MAX_RATE) -> int:
    if rate is None:
        raise PytimbreError("an array needs its sample rate, as in rate=44100")
    if not (isinstance(rate, numbers.Real) and lowest <= float(rate) <= highest and float(rate).is_integer()):
        raise PytimbreError(f"the sample rate must be a whole number from {lowest} to {highest} Hz, not {rate!r:.40}")
    return round(float(rate))
