"""Finds the cutoff that gives a spectrum a chosen brightness.

The filter's magnitude is 1 / sqrt(1 + (tan(pi f / fs) / corner)^4), so a trial needs no filtering: one spectrum a
frame and a bracketed search are enough.
"""

import math

import numpy as np

from pytimbre.analysis.loudness.lufs import k_weights
from pytimbre.dsp import centroid
from pytimbre.dsp.centroid import ZERO
from pytimbre.dsp.framing import Spectra, frame_size
from pytimbre.dsp.lowpass import log_corner
from pytimbre.jit.decorators import inlined, kernel
from pytimbre.jit.records import Record, fields

LOWEST_CUTOFF_HZ, HIGHEST_CUTOFF_HZ = 40.0, 20_000.0
_DEEPEST = 0.22  # of the goal: a lower cutoff darkens no further, and only costs level
_TOLERANCE = 5e-4
_MAX_TRIALS = 24

SOLUTION = np.dtype(
    [
        *fields(np.float64, "rms", "own_hz", "darkest_hz", "lowest_corner"),  # what the frame allows
        *fields(np.float64, "goal_hz", "log_corner", "makeup", "achieved_hz"),
        ("slope", np.float64),  # of log brightness against log corner, for correcting passes
    ]
)


class Solver:
    def __init__(self, rate: int, window_s: float, *, by_loudness: bool = False, crest: float = 0.5) -> None:
        self.rate, self.size = rate, frame_size(window_s, rate)
        self.spectra = Spectra(self.size, rate, crest)
        frequencies = np.arange(self.size // 2) * self.spectra.bin_hz
        self._warped = (np.tan(np.pi * frequencies / rate) ** 4).astype(np.float32)
        self.weights = (k_weights(frequencies, rate) if by_loudness else np.ones(self.size // 2)).astype(np.float32)
        self._scratch = np.empty(self.size // 2, np.float32)
        self.open_corner = float(log_corner(min(HIGHEST_CUTOFF_HZ, 0.45 * rate), rate))
        self._closed_corner = float(log_corner(LOWEST_CUTOFF_HZ, rate))

    def find_limits(self, magnitudes: np.ndarray, rms: np.ndarray, max_gain: float) -> np.ndarray:
        """Rows of SOLUTION that say what each of these `spectra` allows."""
        rows = np.zeros(len(magnitudes), SOLUTION)
        rows["rms"] = rms
        limits = (self._closed_corner, self.open_corner, max_gain, self.spectra.bin_hz)
        _find_limits(rows, magnitudes, self._warped, self.weights, self._scratch, *limits)
        return rows

    def solve(self, rows: np.ndarray, magnitudes: np.ndarray) -> None:
        """Fill in the setting that comes nearest to each row's `goal_hz`."""
        _solve(rows, magnitudes, self._warped, self.weights, self._scratch, self.open_corner, self.spectra.bin_hz)

    def measure(self, magnitudes: np.ndarray, rms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The brightness of each frame, and its level as the make-up gain weighs it."""
        brightness, weight = found = np.empty((2, len(magnitudes)))
        _measure(magnitudes, self.weights, self.spectra.bin_hz, found)
        return brightness, rms * weight

    def makeup(self, corner: float, magnitudes: np.ndarray) -> float:
        """The gain that restores one spectrum's level under a corner that `solve` did not choose."""
        return _makeup(corner, magnitudes, self._warped, self.weights)

    def extra_gain(self, corner: float, magnitudes: np.ndarray, rms: float) -> float:
        """What `makeup` is multiplied by, where the level to restore is not a weighted energy."""
        return 1.0

    def brightness_at(self, corner: float, magnitudes: np.ndarray) -> float:
        return _brightness_at(corner, magnitudes, self._warped, self._scratch, self.spectra.bin_hz)

    def cutoff_hz(self, corner: float) -> float:
        return math.atan(math.exp(corner)) * self.rate / math.pi


@inlined
def _corner_of(hertz: float, bins: int, bin_hz: float) -> float:
    """Without the warping, which matters only near the top."""
    return math.log(math.pi * hertz / (2 * bins * bin_hz))


@inlined
def low_pass(corner: float, magnitudes: np.ndarray, warped: np.ndarray, filtered: np.ndarray) -> None:
    steepness = np.float32(math.exp(-4.0 * corner))
    for k in range(len(filtered)):
        filtered[k] = magnitudes[k] / np.sqrt(np.float32(1) + warped[k] * steepness)


@kernel
def _brightness_at(
    corner: float, magnitudes: np.ndarray, warped: np.ndarray, scratch: np.ndarray, bin_hz: float
) -> float:
    low, high = centroid.brightness_band(len(warped), bin_hz)
    filtered = scratch[low:high]
    low_pass(corner, magnitudes[low:high], warped[low:high], filtered)
    return (low + max(centroid.centroid_above_floor(filtered), 0.0)) * bin_hz


@inlined
def _energy_at(corner: float, magnitudes: np.ndarray, warped: np.ndarray, weights: np.ndarray) -> float:
    energy, steepness = ZERO, np.float32(math.exp(-4.0 * corner))
    for k in range(len(warped)):
        energy += weights[k] * magnitudes[k] * magnitudes[k] / (np.float32(1) + warped[k] * steepness)
    return float(energy) + 1e-20


@kernel
def _makeup(corner: float, magnitudes: np.ndarray, warped: np.ndarray, weights: np.ndarray) -> float:
    return math.sqrt(_energy_at(30.0, magnitudes, warped, weights) / _energy_at(corner, magnitudes, warped, weights))


@kernel
def _find_limits(
    rows: np.ndarray,
    magnitudes: np.ndarray,
    warped: np.ndarray,
    weights: np.ndarray,
    scratch: np.ndarray,
    closed: float,
    opened: float,
    max_gain: float,
    bin_hz: float,
) -> None:
    for i in range(len(rows)):
        row, spectrum = rows[i], magnitudes[i]
        row.own_hz = centroid.brightness(spectrum, bin_hz)
        least, corner = _energy_at(opened, spectrum, warped, weights) / max_gain**2, closed
        # Energy rises at most as the corner's fourth power, so these steps approach the cap from below.
        for _ in range(_MAX_TRIALS):
            shortfall = math.log(least / _energy_at(corner, spectrum, warped, weights))
            if shortfall < 0.02:
                break
            corner = min(corner + max(0.25 * shortfall, 0.03), opened)
        row.lowest_corner = corner
        row.darkest_hz = min(_brightness_at(corner, spectrum, warped, scratch, bin_hz), row.own_hz)


@inlined
def _search(
    row: Record, spectrum: np.ndarray, warped: np.ndarray, scratch: np.ndarray, opened: float, bin_hz: float
) -> None:
    """False position with the Illinois correction, on logarithms, from a first guess near the goal itself."""
    low, high = row.lowest_corner, opened
    under, over = math.log(row.darkest_hz / row.goal_hz), math.log(row.own_hz / row.goal_hz)
    corner = min(max(_corner_of(row.goal_hz, len(warped), bin_hz), low), high)
    side = 0
    for _ in range(_MAX_TRIALS):
        row.log_corner, row.achieved_hz = corner, _brightness_at(corner, spectrum, warped, scratch, bin_hz)
        error = math.log(row.achieved_hz / row.goal_hz)
        if abs(error) < _TOLERANCE or high - low < _TOLERANCE:
            return
        if error < 0:
            low, under, over, side = corner, error, over * (0.5 if side < 0 else 1.0), -1
        else:
            high, over, under, side = corner, error, under * (0.5 if side > 0 else 1.0), 1
        corner = low + (high - low) * under / (under - over)


@kernel
def _solve(
    rows: np.ndarray,
    magnitudes: np.ndarray,
    warped: np.ndarray,
    weights: np.ndarray,
    scratch: np.ndarray,
    opened: float,
    bin_hz: float,
) -> None:
    for i in range(len(rows)):
        row, spectrum = rows[i], magnitudes[i]
        deepest = min(_corner_of(_DEEPEST * row.goal_hz, len(warped), bin_hz), opened)
        if deepest > row.lowest_corner and row.own_hz > 0:
            row.lowest_corner = deepest
            row.darkest_hz = min(_brightness_at(deepest, spectrum, warped, scratch, bin_hz), row.own_hz)
        if row.own_hz == 0 or row.goal_hz >= row.own_hz:
            row.log_corner, row.achieved_hz = opened, row.own_hz
        elif row.goal_hz <= row.darkest_hz:
            row.log_corner, row.achieved_hz = row.lowest_corner, row.darkest_hz
        else:
            _search(row, spectrum, warped, scratch, opened, bin_hz)
        row.makeup = _makeup(row.log_corner, spectrum, warped, weights)
        if row.own_hz > 0:
            nearby = _brightness_at(row.log_corner - 0.1, spectrum, warped, scratch, bin_hz)
            row.slope = 10.0 * math.log(row.achieved_hz / nearby)


@kernel
def _measure(magnitudes: np.ndarray, weights: np.ndarray, bin_hz: float, found: np.ndarray) -> None:
    for i in range(len(magnitudes)):
        spectrum, energy = magnitudes[i], ZERO
        for k in range(len(weights)):
            energy += weights[k] * spectrum[k] * spectrum[k]
        found[0, i], found[1, i] = centroid.brightness(spectrum, bin_hz), math.sqrt(energy)
