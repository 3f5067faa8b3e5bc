"""Turns a stream of samples into a row of descriptors for each frame."""

from collections.abc import Callable, Collection

import numpy as np

from pytimbre.analysis import harmonics, spectral
from pytimbre.analysis.denoising import Denoiser
from pytimbre.analysis.loudness import MomentaryEnergy, to_lufs
from pytimbre.dsp.framing import Framer, Spectra, frame_size
from pytimbre.files import schema

DESCRIPTORS = schema.load("source").of_kind("stream")
FRAME = np.dtype([(name, np.float64) for name in ("time", *DESCRIPTORS)])
WINDOW_S = 2048 / 44100  # resolves the harmonics of a bass clarinet's lowest note
HOP_S = WINDOW_S / 4
_BRIGHTNESS = ("brightness", "brightness_ratio")
NEED_PITCH = frozenset((*harmonics.NAMES, *_BRIGHTNESS, "f0", "confidence"))

PitchAt = Callable[[np.ndarray], np.ndarray]  # for some times, a row of Hz (0 for none) and one of periodicity


class Describer:
    """Computes the descriptors in `wanted`, which may change as it runs, and those that come with them."""

    def __init__(
        self,
        rate: int,
        wanted: Collection[str],
        window_s: float = WINDOW_S,
        hop_s: float = HOP_S,
        pitch_at: PitchAt | None = None,
    ) -> None:
        """`pitch_at` may be left out if nothing in NEED_PITCH is wanted."""
        self.rate, self._pitch_at = rate, pitch_at
        size = frame_size(window_s, rate)
        self.framer = Framer(size, min(max(round(hop_s * rate), 1), size))
        self._spectra, self._energy = Spectra(size, rate), MomentaryEnergy(rate, self.framer.hop)
        self._power, self._before = np.zeros(size // 2 + 1, np.float32), np.zeros((2, size // 2 + 1), np.float32)
        self._denoiser, self._amplitudes = Denoiser(size, rate), harmonics.new_scratch()
        # Of the last frames, while brightness is wanted: the room's RMS, and the spectra without it.
        self.noise, self.cleaned = np.zeros(0), np.zeros((0, size // 2 + 1), np.float32)
        self.want(wanted)

    def want(self, names: Collection[str]) -> None:
        wanted = set(names)
        self._harmonic, self._spectral = not wanted.isdisjoint(harmonics.NAMES), not wanted.isdisjoint(spectral.NAMES)
        self._pitched, self._bright = not wanted.isdisjoint(NEED_PITCH), not wanted.isdisjoint(_BRIGHTNESS)
        self._loud = "loudness" in wanted

    def push(self, samples: np.ndarray) -> np.ndarray:
        return self._describe(self.framer.push(samples))

    def finish(self) -> np.ndarray:
        return self._describe(self.framer.finish())

    def _describe(self, frames: np.ndarray) -> np.ndarray:
        rows, bin_hz, hop_s = np.zeros(len(frames), FRAME), self._spectra.bin_hz, self.framer.hop / self.rate
        if not len(frames):
            return rows
        times = rows["time"] = np.arange(self.framer.count - len(frames), self.framer.count) * hop_s
        magnitudes, rms = self._spectra(frames)
        rows["rms"] = rms
        if self._loud:
            rows["loudness"] = to_lufs(self._energy.push(frames))
        if self._spectral:
            spectral.describe(rows, magnitudes, self._power, self._before, bin_hz)
        if self._pitched:
            assert self._pitch_at
            f0, _ = rows["f0"], rows["confidence"] = self._pitch_at(times) * (rms > 0)
        if self._harmonic:
            harmonics.describe(rows, magnitudes, self._amplitudes, bin_hz)
        if self._bright:
            self.noise, self.cleaned = self._denoiser.clean(magnitudes, rms, f0, hop_s), magnitudes
            spectral.describe_brightness(rows, magnitudes, bin_hz)
        return rows
