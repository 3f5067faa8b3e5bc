"""What one stage of the follower's filter does to a spectrum, worked out without filtering any sound.

With w = tan(pi f / fs) / corner, its power gain is (1 + (G w^2)^2) / (1 + w^4). G = 0 is the low-pass, and G > 1 the
shelf. In every function, `corner` is a logarithm and `shelf_gain` is G.
"""

import math
from typing import NamedTuple

import numpy as np

from pytimbre.dsp import centroid
from pytimbre.dsp.centroid import ZERO
from pytimbre.jit.decorators import inlined, kernel

ONE = np.float32(1)


class Bins(NamedTuple):
    bin_hz: float
    warped: np.ndarray  # tan(pi f / fs)^4
    weights: np.ndarray  # of each bin's energy, in the level that the make-up gain restores
    filtered: np.ndarray  # scratch


@inlined
def corner_of(hertz: float, bins: Bins) -> float:
    """Without the warping, which matters only near the top."""
    return math.log(math.pi * hertz / (2 * len(bins.warped) * bins.bin_hz))


@inlined
def apply(corner: float, shelf_gain: float, magnitudes: np.ndarray, warped: np.ndarray, filtered: np.ndarray) -> None:
    steepness, high = np.float32(math.exp(-4.0 * corner)), np.float32(shelf_gain * shelf_gain)
    for k in range(len(filtered)):
        w4 = warped[k] * steepness
        filtered[k] = magnitudes[k] * np.sqrt((ONE + high * w4) / (ONE + w4))


@kernel
def brightness_at(corner: float, shelf_gain: float, magnitudes: np.ndarray, bins: Bins) -> float:
    low, high = centroid.brightness_band(len(bins.warped), bins.bin_hz)
    filtered = bins.filtered[low:high]
    apply(corner, shelf_gain, magnitudes[low:high], bins.warped[low:high], filtered)
    return (low + max(centroid.centroid_above_floor(filtered), 0.0)) * bins.bin_hz


@kernel
def makeup(corner: float, shelf_gain: float, magnitudes: np.ndarray, bins: Bins) -> tuple[float, float]:
    """The gain that restores the weighted level; and the output's energy under that gain, as a share of RMS."""
    steepness, high = np.float32(math.exp(-4.0 * corner)), np.float32(shelf_gain * shelf_gain)
    dry = wet = weighted_dry = weighted_wet = ZERO
    for k in range(len(bins.warped)):
        w4, power = bins.warped[k] * steepness, magnitudes[k] * magnitudes[k]
        passed = power * (ONE + high * w4) / (ONE + w4)
        dry, wet = dry + power, wet + passed
        weighted_dry, weighted_wet = weighted_dry + bins.weights[k] * power, weighted_wet + bins.weights[k] * passed
    gain = math.sqrt((weighted_dry + 1e-20) / (weighted_wet + 1e-20))
    return gain, gain * math.sqrt((wet + 1e-20) / (dry + 1e-20))
