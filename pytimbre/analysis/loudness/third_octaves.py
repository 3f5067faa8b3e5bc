"""The power that third-octave filters would pass, from a magnitude spectrum."""

import functools

import numpy as np

from pytimbre.dsp.centroid import ZERO
from pytimbre.jit.decorators import inlined

CENTRES_HZ = 1000 * 10 ** (np.arange(-16, 12) / 10)  # 25 Hz to 12.5 kHz
_ORDER = 3  # of the Butterworth prototype
# Narrowed from the band's edges, so that a filter passes as much noise as an ideal one.
_Q = np.pi / (2 * _ORDER) / np.sin(np.pi / (2 * _ORDER)) / (10**0.05 - 10**-0.05)
_HIGHEST_HZ = 24_000.0  # ISO 532-1's filters run at 48 kHz
_GRID_HZ = np.geomspace(1.0, _HIGHEST_HZ, 2048)  # some 50 points to a band
_HANN_BANDWIDTH_BINS = 1.5


@functools.lru_cache(16)
def band_weights(size: int, rate: float) -> np.ndarray:
    """One row of weights per band, scaled so that `Spectra`'s squared bins sum to 1 for a unit sine at its centre.

    Each bin takes the filter's mean over its own width, as a low band may be narrower than a bin.
    """
    bin_hz, ratio = rate / size, _GRID_HZ / CENTRES_HZ[:, np.newaxis]
    detuning = _Q * (ratio - 1 / ratio)
    response = 1 / (1 + (detuning * detuning) ** _ORDER)
    areas = np.cumsum((response[:, 1:] + response[:, :-1]) / 2 * np.diff(_GRID_HZ), axis=1)
    edges_hz = (np.arange(min(size // 2, int(_HIGHEST_HZ / bin_hz)) + 1) - 0.5) * bin_hz
    in_bins = np.diff([np.interp(edges_hz, _GRID_HZ[1:], area) for area in areas])
    return (in_bins / (bin_hz * _HANN_BANDWIDTH_BINS)).astype(np.float32)


@inlined
def band_power(magnitudes: np.ndarray, weights: np.ndarray) -> float:
    """One spectrum's power, weighted by one row of `band_weights`."""
    power = ZERO
    for k in range(len(weights)):
        power += weights[k] * magnitudes[k] * magnitudes[k]
    return float(power)
