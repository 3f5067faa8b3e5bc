"""Records the output as WAV. The header is updated as it grows, so a crash or a full disk loses only the end."""

import contextlib
import itertools
import logging
import wave
from pathlib import Path

import numpy as np
import soxr

from pytimbre.engine.engine import Engine, ring_slice
from pytimbre.engine.state import STREAM_RING
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

MAX_BYTES = (1 << 32) - (1 << 24)  # WAV counts in 32 bits
_SAMPLE_BYTES = 3


class Recorder:
    def __init__(self, engine: Engine, path: Path) -> None:
        if path.suffix.lower() != ".wav":
            raise PytimbreError(f"cannot record to {path}: its name must end in .wav")
        if path.exists() and not path.is_file():
            raise PytimbreError(f"cannot record to {path}: it is not a regular file")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size:
                # A daemon that restarts by itself must not record over the last take.
                names = (path.with_stem(f"{path.stem}-{n}") for n in itertools.count(1))
                log.info(
                    "The earlier %s is now %s.", path.name, path.rename(next(n for n in names if not n.exists())).name
                )
            self._raw = path.open("wb")
        except OSError as error:
            raise PytimbreError(f"cannot record to {path}: {error.strerror}") from None
        self._engine, self._path = engine, path
        self._file: wave.Wave_write | None = None
        self._resampler: tuple[int, soxr.ResampleStream] | None = None
        self._position = 0

    def start(self) -> None:
        """Call once the device's sample rate is known."""
        self._file = wave.open(self._raw, "wb")  # noqa: SIM115 (open until `close`)
        self._file.setparams((self._engine.channels, _SAMPLE_BYTES, self._engine.rate, 0, "NONE", ""))
        self._position, self._engine.state.recorded_channels = self._engine.frame, self._engine.channels
        log.info("Recording to %s.", self._path)

    def step(self) -> float:
        if not self._file:
            return 60.0
        end = self._engine.frame
        start = max(self._position, end - STREAM_RING * 7 // 8)
        if start > self._position:
            log.warning(
                "The disk is too slow: %.1f s are missing from the recording.",
                (start - self._position) / self._engine.rate,
            )
        change = self._engine.last_change
        rate, end = (change.before, min(change.frame, end)) if start < change.frame else (change.after, end)
        samples = ring_slice(self._engine.state.output_ring[: self._engine.channels], start, end).T
        self._position = end
        integers = np.rint(np.clip(self._at_file_rate(samples, rate, self._file.getframerate()), -1, 1) * (2**23 - 1))
        data = integers.astype("<i4", order="C").view(np.uint8).reshape(-1, 4)[:, :_SAMPLE_BYTES].tobytes()
        before = self._raw.tell()
        try:
            if before + len(data) > MAX_BYTES:
                raise OSError(0, "it has reached WAV's limit of 4 GB")
            self._file.writeframes(data)
            self._raw.flush()
        except OSError as error:
            log.warning("Recording stopped: %s. %s holds the sound up to this point.", error.strerror, self._path)
            self.close()
        return 0.2

    def _at_file_rate(self, samples: np.ndarray, rate: int, file_rate: int) -> np.ndarray:
        """A device that comes back may run at another rate."""
        if rate == file_rate:
            return samples
        if not self._resampler or self._resampler[0] != rate:
            self._resampler = rate, soxr.ResampleStream(rate, file_rate, samples.shape[1])
        return self._resampler[1].resample_chunk(np.ascontiguousarray(samples))

    def close(self) -> None:
        file, self._file, self._engine.state.recorded_channels = self._file, None, 0
        with contextlib.suppress(OSError), contextlib.closing(self._raw):
            if file:
                file.close()
