"""Zwicker's loudness (ISO 532-1, stationary method, free field) and sharpness (DIN 45692)."""

import math

import numpy as np

from pytimbre.analysis.loudness.third_octaves import band_power, band_weights
from pytimbre.analysis.loudness.zwicker_tables import CRITICAL_BANDS, LOW_WEIGHTING, UPPER_SLOPES
from pytimbre.jit.decorators import inlined, kernel

NAMES = ("sones", "sharpness")
FULL_SCALE_DB = 100.0  # the sound pressure level that a full-scale sine stands for

_LOUDEST_DB = 300.0  # far past the standard's 120 dB, and far short of overflow
_NEPERS_PER_DB = math.log(10) / 10  # of power
_ACUM_PER_BARK = 0.11
_SHARP_FROM_BARK = 15.8


class Zwicker:
    def __init__(self, size: int, rate: float) -> None:
        self.weights = band_weights(size, rate)

    def describe(self, rows: np.ndarray, magnitudes: np.ndarray, full_scale_db: float) -> None:
        """`rows` hold their RMS already."""
        rows["sones"], rows["sharpness"] = sones_and_sharpness(self.levels_db(magnitudes, rows["rms"], full_scale_db))

    def levels_db(self, magnitudes: np.ndarray, rms: np.ndarray, full_scale_db: float) -> np.ndarray:
        """For each of `Spectra`'s frames, the sound pressure level in each third octave."""
        levels_db = np.empty((len(magnitudes), len(self.weights)))
        _find_all_levels(magnitudes, np.array(rms, np.float64), float(full_scale_db), self.weights, levels_db)
        return levels_db


def sones_and_sharpness(levels_db: np.ndarray) -> np.ndarray:
    """Two rows, sones and acum, from rows of third-octave levels."""
    results = np.empty((2, len(levels_db)))
    _fill_sones_and_sharpness(levels_db, results)
    return results


def to_phons(sones: np.ndarray) -> np.ndarray:
    """The standard's loudness level: 10 phons to a doubling, and fewer under 1 sone."""
    return np.where(sones >= 1, 40 + 10 * np.log2(np.maximum(sones, 1)), 40 * (sones + 0.0005) ** 0.35)


@kernel
def _find_all_levels(
    magnitudes: np.ndarray, rms: np.ndarray, full_scale_db: float, weights: np.ndarray, levels_db: np.ndarray
) -> None:
    for i in range(len(magnitudes)):
        find_levels(magnitudes[i], rms[i], full_scale_db, weights, levels_db[i])


@inlined
def find_levels(
    magnitudes: np.ndarray, rms: float, full_scale_db: float, weights: np.ndarray, levels_db: np.ndarray
) -> None:
    for band in range(len(weights)):
        power = band_power(magnitudes, weights[band]) * rms * rms
        levels_db[band] = min(full_scale_db + 10 * math.log10(power), _LOUDEST_DB) if power > 0 else -math.inf


@kernel
def _fill_sones_and_sharpness(levels_db: np.ndarray, results: np.ndarray) -> None:
    for i in range(len(levels_db)):
        results[0, i], results[1, i] = sones_and_acum(levels_db[i], 0.0)


@inlined
def sones_and_acum(levels_db: np.ndarray, gain_db: float) -> tuple[float, float]:
    """Walks up the Bark scale. Specific loudness rises to each band's own at once, and falls to it along a slope."""
    sones = moment = bark = height = 0.0
    for band in range(len(CRITICAL_BANDS)):
        core, top_bark = _core_loudness(levels_db, gain_db, band), CRITICAL_BANDS[band].top_bark
        for slope in UPPER_SLOPES:
            floor = max(slope.above, core)
            if height > floor and bark < top_bark:
                fall = slope.fall[min(band, len(slope.fall)) - 1]
                width = min((height - floor) / fall, top_bark - bark)
                end = max(height - fall * width, floor)
                sones += width * (height + end) / 2
                moment += _moment(bark, width, height, end)
                bark, height = bark + width, end
        if bark < top_bark - 1e-9:  # the slope has come down inside this band
            sones += (top_bark - bark) * core
            moment += _moment(bark, top_bark - bark, core, core)
            height = core
        bark = top_bark
    return sones, _ACUM_PER_BARK * moment / sones if sones > 0 else 0.0


@inlined
def _core_loudness(levels_db: np.ndarray, gain_db: float, index: int) -> float:
    """The loudness of one critical band by itself, in sones a Bark. The numbers are the standard's."""
    band, intensity = CRITICAL_BANDS[index], 0.0
    for third in range(band.first, band.end):
        level_db = _weighted_db(levels_db[third] + gain_db, third)
        intensity += math.exp(_NEPERS_PER_DB * (level_db - band.ear_db - band.threshold_db))
    if intensity <= 1:  # the threshold in quiet
        return 0.0
    excitation = intensity * math.exp(-_NEPERS_PER_DB * band.width_db)
    growth = max(math.sqrt(math.sqrt(0.75 + 0.25 * excitation)) - 1, 0.0)
    core = 0.0635 * math.exp(0.25 * _NEPERS_PER_DB * band.threshold_db) * growth
    # The threshold falls steeply across the lowest band.
    return core * min(0.4 + 0.32 * core**0.2, 1.0) if index == 0 else core


@inlined
def _weighted_db(level_db: float, third: int) -> float:
    for row in LOW_WEIGHTING:
        if third < len(row.gain_db) and level_db + row.gain_db[third] <= row.up_to_db:
            return level_db + row.gain_db[third]
    return level_db


@inlined
def _moment(bark: float, width: float, start: float, end: float) -> float:
    """The sharpness-weighted moment of a straight stretch of specific loudness, by Simpson's rule."""
    middle = (start + end) / 2 * _sharp_bark(bark + width / 2)
    return width * (start * _sharp_bark(bark) + 4 * middle + end * _sharp_bark(bark + width)) / 6


@inlined
def _sharp_bark(bark: float) -> float:
    """A place on the Bark scale under DIN 45692's weighting."""
    return bark * (0.15 * math.exp(0.42 * (bark - _SHARP_FROM_BARK)) + 0.85) if bark > _SHARP_FROM_BARK else bark
