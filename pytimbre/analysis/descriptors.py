"""Turns a stream of samples into a row of descriptors for each frame."""

from collections.abc import Collection

import numpy as np

from pytimbre.analysis import harmonics, pitch, spectral
from pytimbre.analysis.loudness import MomentaryEnergy, to_lufs
from pytimbre.dsp.framing import Framer, Spectra, frame_size
from pytimbre.files import schema

DESCRIPTORS = schema.load("source").of_kind("stream")
FRAME = np.dtype([(name, np.float64) for name in ("time", *DESCRIPTORS)])
WINDOW_S = 2048 / 44100  # resolves the harmonics of a bass clarinet's lowest note
HOP_S = WINDOW_S / 4


class Describer:
    """Computes the descriptors in `wanted`, which may change as it runs, and those that come with them."""

    def __init__(
        self, rate: int, wanted: Collection[str] = DESCRIPTORS, window_s: float = WINDOW_S, hop_s: float = HOP_S
    ) -> None:
        self.rate = rate
        size = frame_size(window_s, rate)
        self.framer = Framer(size, min(max(round(hop_s * rate), 1), size))
        self._spectra, self._energy = Spectra(size, rate), MomentaryEnergy(rate, self.framer.hop)
        self._power, self._before = np.zeros(size // 2 + 1, np.float32), np.zeros((2, size // 2 + 1), np.float32)
        self._finder, self._amplitudes = pitch.new_finder(hop_s), harmonics.new_scratch()
        self.want(wanted)

    def want(self, names: Collection[str]) -> None:
        wanted = set(names)
        self._harmonic = not wanted.isdisjoint(harmonics.NAMES)
        self._spectral = not wanted.isdisjoint((*spectral.NAMES, "brightness_ratio"))
        self._pitched = self._harmonic or not wanted.isdisjoint(("f0", "confidence", "brightness_ratio"))
        self._loud = "loudness" in wanted

    def push(self, samples: np.ndarray) -> np.ndarray:
        return self._describe(self.framer.push(samples))

    def finish(self) -> np.ndarray:
        return self._describe(self.framer.finish())

    def _describe(self, frames: np.ndarray) -> np.ndarray:
        rows, bin_hz = np.zeros(len(frames), FRAME), self._spectra.bin_hz
        if not len(frames):
            return rows
        rows["time"] = np.arange(self.framer.count - len(frames), self.framer.count) * self.framer.hop / self.rate
        magnitudes, rows["rms"] = self._spectra(frames)
        if self._loud:
            rows["loudness"] = to_lufs(self._energy.push(frames))
        if self._spectral:
            spectral.describe(rows, magnitudes, self._power, self._before, bin_hz)
        if self._pitched:
            found = np.empty((len(frames), 2))
            pitch.find(magnitudes, bin_hz, self._finder, found)
            rows["f0"], rows["confidence"] = found.T
            np.divide(rows["brightness"], rows["f0"], out=rows["brightness_ratio"], where=found[:, 0] > 0)
        if self._harmonic:
            harmonics.describe(rows, magnitudes, self._amplitudes, bin_hz)
        return rows
