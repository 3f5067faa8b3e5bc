"""Resamples a ring buffer at a ratio that may change at any moment. soxr can too, but adds 5 ms of latency."""

import functools
import math

import numpy as np

from pytimbre.jit.decorators import short_kernel

_PHASES, _HALF_TAPS = 128, 16
_CUTOFF, _KAISER_BETA = 0.43, 8.0  # of the lower rate; the window then lets images through at about -80 dB


@functools.lru_cache(8)
def sinc_table(rate_in: int, rate_out: int) -> np.ndarray:
    """A row of taps for each fraction of a sample. It reaches half its width to either side."""
    stretch = max(rate_in / rate_out, 1.0)
    half = math.ceil(_HALF_TAPS * stretch)
    distance = np.arange(1 - half, half + 1) - np.linspace(0, 1, _PHASES + 1)[:, np.newaxis]
    taps = np.sinc(2 * _CUTOFF * distance / stretch) * np.i0(_KAISER_BETA * np.sqrt(1 - (distance / half) ** 2))
    return (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


@short_kernel
def read_between(
    ring: np.ndarray, frame: int, fraction: float, step: float, table: np.ndarray, out: np.ndarray
) -> None:
    """Fill `out` from `frame` + `fraction` on, `step` frames a sample. The ring's length is a power of two."""
    taps, mask = table.shape[1], len(ring) - 1
    for i in range(len(out)):
        position = fraction + i * step
        phase = (position - int(position)) * _PHASES
        row, first, total = int(phase), frame + int(position) + 1 - taps // 2, 0.0
        for k in range(taps):
            total += ring[(first + k) & mask] * (table[row, k] + (phase - row) * (table[row + 1, k] - table[row, k]))
        out[i] = total
