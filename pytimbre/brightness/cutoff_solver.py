"""Finds the cutoff, or the boost, that gives a spectrum a chosen brightness, by a bracketed search."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pytimbre.analysis.loudness.lufs import k_weights
from pytimbre.brightness import filter_limits
from pytimbre.brightness.filter_response import Bins, brightness_at, corner_of, makeup
from pytimbre.dsp import centroid
from pytimbre.dsp.centroid import ZERO
from pytimbre.dsp.framing import Spectra, frame_size
from pytimbre.dsp.tone_filter import OPEN_HZ, log_corner
from pytimbre.jit.decorators import inlined, kernel
from pytimbre.jit.records import Record, fields

LOWEST_CUTOFF_HZ = 40.0
# The shelf's corner. Above the goal it lifts what raises the brightness most, unless the sound has nothing up there.
_SHELF_OVER_GOAL, _SHELF_OVER_OWN = 1.4, 3.2
_LIFTED_FROM = 0.6  # of the shelf's corner: a shelf of 18 dB has lifted this by half as much
_TOLERANCE = 5e-4
_MAX_TRIALS = 24

SOLUTION = np.dtype(
    [
        *fields(np.float64, "rms", "own_hz", "darkest_hz", "brightest_hz"),  # what the frame allows
        *fields(np.float64, "f0", "top_voice_hz", "easy_corner", "deepest_corner", "lowest_corner", "most_log_boost"),
        *fields(np.float64, "goal_hz", "log_corner", "log_shelf", "log_boost", "achieved_hz"),
        *fields(np.float64, "makeup", "rms_ratio"),  # the gain, and the output's RMS over the input's under that gain
        ("slope", np.float64),  # of log brightness against log corner or log boost, for correcting passes
    ]
)


class Solver:
    def __init__(self, rate: int, window_s: float, *, by_loudness: bool = False, crest: float = 0.5) -> None:
        self.rate, self.size = rate, frame_size(window_s, rate)
        self.spectra = Spectra(self.size, rate, crest)
        frequencies = np.arange(self.size // 2) * self.spectra.bin_hz
        warped = np.tan(np.pi * frequencies / rate) ** 4
        weights = k_weights(frequencies, rate) if by_loudness else np.ones(len(warped))
        self.bins = Bins(self.spectra.bin_hz, *(each.astype(np.float32) for each in (warped, weights, 0 * warped)))
        self.open_corner = float(log_corner(min(OPEN_HZ, 0.45 * rate), rate))
        self._closed_corner = float(log_corner(LOWEST_CUTOFF_HZ, rate))

    def find_limits(
        self,
        magnitudes: np.ndarray,
        rms: np.ndarray,
        max_gain: float,
        f0: ArrayLike = 0.0,
        top_voice_hz: ArrayLike = 0.0,
    ) -> np.ndarray:
        """Rows of SOLUTION that say how dark each of these `spectra` may be made."""
        rows = np.zeros(len(magnitudes), SOLUTION)
        rows["rms"], rows["f0"], rows["top_voice_hz"] = rms, f0, top_voice_hz
        _find_limits(rows, magnitudes, self.bins, self._closed_corner, self.open_corner, max_gain)
        return rows

    def solve(self, rows: np.ndarray, magnitudes: np.ndarray, hiss: np.ndarray, max_boost_db: float) -> None:
        """Fill in the setting that comes nearest to each row's `goal_hz`. `hiss` is the denoiser's."""
        _solve(rows, magnitudes, hiss, self.bins, self.open_corner, max_boost_db * math.log(10) / 20)

    def measure(self, magnitudes: np.ndarray, rms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The brightness of each frame, and its level as the make-up gain weighs it."""
        brightness, weight = found = np.empty((2, len(magnitudes)))
        _measure(magnitudes, self.bins, found)
        return brightness, rms * weight

    def extra_gain(self, corner: float, shelf_gain: float, magnitudes: np.ndarray, rms: float) -> float:
        """What the make-up gain is multiplied by, where the level to restore is not a weighted energy."""
        return 1.0

    def cutoff_hz(self, corner: float) -> float:
        return math.atan(math.exp(corner)) * self.rate / math.pi


@kernel
def _find_limits(
    rows: np.ndarray,
    magnitudes: np.ndarray,
    bins: Bins,
    closed: float,
    opened: float,
    max_gain: float,
) -> None:
    for i in range(len(rows)):
        row, spectrum = rows[i], magnitudes[i]
        row.own_hz = centroid.brightness(spectrum, bins.bin_hz)
        easy, deepest = filter_limits.corners_that_keep_notes(spectrum, bins, row.f0, row.top_voice_hz)
        row.easy_corner, row.deepest_corner = min(easy, opened), min(max(deepest, closed), opened)
        row.lowest_corner = filter_limits.corner_within_gain(row.deepest_corner, opened, max_gain, spectrum, bins)
        row.darkest_hz = min(brightness_at(row.lowest_corner, 0.0, spectrum, bins), row.own_hz)


@inlined
def _trial(row: Record, position: float, spectrum: np.ndarray, bins: Bins) -> float:
    """`position` is the log boost for a goal that is brighter than the sound, and otherwise the log corner."""
    if row.goal_hz > row.own_hz:
        return brightness_at(row.log_shelf, math.exp(position), spectrum, bins)
    return brightness_at(position, 0.0, spectrum, bins)


@inlined
def _search(row: Record, low: float, high: float, guess: float, spectrum: np.ndarray, bins: Bins) -> float:
    """False position with the Illinois correction, on logarithms. Returns the position, and sets `achieved_hz`."""
    low_hz, high_hz = (row.own_hz, row.brightest_hz) if row.goal_hz > row.own_hz else (row.darkest_hz, row.own_hz)
    row.achieved_hz = min(max(row.goal_hz, low_hz), high_hz)
    if not low_hz < row.goal_hz < high_hz:
        return high if row.goal_hz >= high_hz else low
    under, over = math.log(low_hz / row.goal_hz), math.log(high_hz / row.goal_hz)
    position, side = min(max(guess, low), high), 0
    for _ in range(_MAX_TRIALS):
        row.achieved_hz = _trial(row, position, spectrum, bins)
        error = math.log(row.achieved_hz / row.goal_hz)
        if abs(error) < _TOLERANCE or high - low < _TOLERANCE:
            break
        if error < 0:
            low, under, over, side = position, error, over * (0.5 if side < 0 else 1.0), -1
        else:
            high, over, under, side = position, error, under * (0.5 if side > 0 else 1.0), 1
        position = low + (high - low) * under / (under - over)
    return position


@kernel
def _solve(
    rows: np.ndarray, magnitudes: np.ndarray, hiss: np.ndarray, bins: Bins, opened: float, max_log_boost: float
) -> None:
    for i in range(len(rows)):
        row, spectrum = rows[i], magnitudes[i]
        shelf_hz = _SHELF_OVER_GOAL * row.goal_hz
        if row.own_hz > 0:
            shelf_hz = min(shelf_hz, _SHELF_OVER_OWN * row.own_hz)
        row.log_corner, row.log_shelf = opened, min(corner_of(shelf_hz, bins), 0.0)
        row.brightest_hz, row.makeup, row.rms_ratio = row.own_hz, 1.0, 1.0
        if row.own_hz == 0:
            continue
        clean = filter_limits.most_log_boost(spectrum, row.rms, hiss[i], _LIFTED_FROM * shelf_hz, bins.bin_hz)
        row.most_log_boost = min(clean, max_log_boost)
        if row.goal_hz > row.own_hz:
            row.brightest_hz = max(_trial(row, row.most_log_boost, spectrum, bins), row.own_hz)
            guess = 2 * math.log(row.goal_hz / row.own_hz)
            position = row.log_boost = _search(row, 0.0, row.most_log_boost, guess, spectrum, bins)
            row.makeup, row.rms_ratio = makeup(row.log_shelf, math.exp(position), spectrum, bins)
        else:
            lowest = filter_limits.worthwhile_corner(row.easy_corner, row.lowest_corner, row.darkest_hz, row.goal_hz)
            if lowest > row.lowest_corner:
                row.lowest_corner = lowest
                row.darkest_hz = min(brightness_at(lowest, 0.0, spectrum, bins), row.own_hz)
            guess = corner_of(row.goal_hz, bins)
            position = row.log_corner = _search(row, row.lowest_corner, opened, guess, spectrum, bins)
            row.makeup, row.rms_ratio = makeup(position, 0.0, spectrum, bins)
        row.slope = 10.0 * math.log(row.achieved_hz / _trial(row, position - 0.1, spectrum, bins))


@kernel
def _measure(magnitudes: np.ndarray, bins: Bins, found: np.ndarray) -> None:
    for i in range(len(magnitudes)):
        spectrum, energy = magnitudes[i], ZERO
        for k in range(len(bins.weights)):
            energy += bins.weights[k] * spectrum[k] * spectrum[k]
        found[0, i], found[1, i] = centroid.brightness(spectrum, bins.bin_hz), math.sqrt(energy)
