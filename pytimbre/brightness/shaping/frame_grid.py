"""The frames on which a file is measured, before and after it is filtered."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
from pytimbre.analysis.pitch.contour import PitchTrack
from pytimbre.analysis.spectrum.denoising import Denoiser
from pytimbre.brightness.curves.capture import HOP_S, WINDOW_S
from pytimbre.brightness.goals import SILENT_RMS
from pytimbre.brightness.sone_solver import solver_for
from pytimbre.dsp.declicking import declicked
from pytimbre.dsp.framing import Framer

Blocks = Callable[[], Iterable[np.ndarray]]  # gives the sound afresh for each pass

_BATCH_FRAMES = 16
_SOUNDING = 0.01  # of the loudest frame


class FrameGrid:
    PASSES = 2  # over the sound, in being made

    def __init__(self, mono: Blocks, rate: int, level: str = "keep", full_scale_db: float = FULL_SCALE_DB) -> None:
        """The bins in which `mono` holds only background noise are left out of it, and of all that is made from it."""
        self.solver = solver_for(level, rate, WINDOW_S, full_scale_db)
        self.hop = round(HOP_S * rate)
        track, denoiser = PitchTrack.of_whole(mono(), rate), Denoiser(self.solver.size, rate)
        kept, hiss, count = [], [], 0
        for frames in self._batches(mono()):
            magnitudes, rms = self.solver.spectra(frames)
            f0 = track.at((count + np.arange(len(frames))) * self.hop / rate)[0]
            denoiser.clean(magnitudes, rms, f0, self.hop / rate)
            kept.append(np.packbits(magnitudes > 0, axis=1))
            hiss.append(denoiser.hiss)
            count += len(frames)
        self._kept, self.hiss = np.vstack(kept), np.vstack(hiss)
        self.time = np.arange(count) * self.hop / rate
        self.f0, self.periodicity = track.at(self.time)

    def _batches(self, mono: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        framer, batch = Framer(self.solver.size, self.hop), _BATCH_FRAMES * self.hop
        for block in mono:
            for start in range(0, len(block), batch):
                yield framer.push(block[start : start + batch])
        yield framer.finish()

    def spectra(self, mono: Iterable[np.ndarray]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        count = 0
        for frames in self._batches(mono):
            magnitudes, rms = self.solver.spectra(frames)
            magnitudes *= np.unpackbits(self._kept[count : count + len(frames)], axis=1, count=magnitudes.shape[1])
            count += len(frames)
            yield magnitudes, rms

    def measure(self, mono: Iterable[np.ndarray]) -> np.ndarray:
        """Two rows: brightness and level."""
        return np.hstack([self.solver.measure(*each) for each in self.spectra(mono)])


def sounding(rms: np.ndarray) -> np.ndarray:
    return rms > max(SILENT_RMS, _SOUNDING * declicked(rms, WINDOW_S, HOP_S).max())
