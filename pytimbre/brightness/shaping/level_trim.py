"""Holds a shaped file's envelope to its input's.

The make-up gain comes from frames of 93 ms. Where the note or the filter changes within one, the level would dip or
jump.
"""

import numpy as np

from pytimbre.dsp.smoothing import smoothed
from pytimbre.jit.decorators import kernel

_STEP_S = 0.003
_WINDOW = np.hanning(13)  # in steps. It smooths the periods of all but the lowest notes
_TOLERATED = 1.22  # 1.7 dB
_ROUNDS = 6
_SILENT = 1e-12


class LevelTrim:
    def __init__(self, rate: int, seconds: float) -> None:
        self._rate, self._step = rate, round(_STEP_S * rate)
        self._dry, self._wet = np.zeros((2, int(seconds * rate) // self._step + 2))
        self._gains = np.ones(len(self._dry))

    def measure(self, dry: np.ndarray, wet: np.ndarray, start: int) -> None:
        """A mono block that begins at sample `start`, before and after the filter."""
        _add_energy(np.ascontiguousarray(dry), start, self._step, self._dry)
        _add_energy(wet, start, self._step, self._wet)

    def fit(self, time: np.ndarray, rms_ratio: np.ndarray, spare_gain: np.ndarray) -> None:
        """At each `time`: what the output's level should be over the input's, and the gain left under the cap."""
        steps = np.arange(len(self._dry)) * self._step / self._rate
        wanted, most = _envelope(self._dry * np.interp(steps, time, rms_ratio) ** 2), np.interp(steps, time, spare_gain)
        for _ in range(_ROUNDS):
            ratio = np.sqrt(_envelope(self._wet * self._gains**2) / wanted)
            # Small differences stay: following them would modulate a chord with its own beating.
            self._gains = np.minimum(self._gains * np.clip(ratio, 1 / _TOLERATED, _TOLERATED) / ratio, most)

    def apply(self, block: np.ndarray, start: int) -> None:
        """In place, on a (frames, channels) block that begins at sample `start`."""
        _multiply(block, start, self._step, self._gains)


def _envelope(energies: np.ndarray) -> np.ndarray:
    return smoothed(energies, _WINDOW) + _SILENT


@kernel
def _add_energy(samples: np.ndarray, start: int, step: int, energies: np.ndarray) -> None:
    """Each of `energies` is centred on its step."""
    done = 0
    while done < len(samples):
        index, offset = divmod(start + done + step // 2, step)
        piece, energy = samples[done : done + step - offset], np.float32(0)
        for i in range(len(piece)):
            energy += piece[i] * piece[i]
        energies[min(index, len(energies) - 1)] += energy
        done += len(piece)


@kernel
def _multiply(block: np.ndarray, start: int, step: int, gains: np.ndarray) -> None:
    done, last = 0, len(gains) - 1
    while done < len(block):
        index, offset = divmod(start + done, step)
        here, piece = gains[min(index, last)], block[done : done + step - offset]
        slope = (gains[min(index + 1, last)] - here) / step
        for i in range(len(piece)):
            for channel in range(piece.shape[1]):
                piece[i, channel] *= here + slope * (offset + i)
        done += len(piece)
