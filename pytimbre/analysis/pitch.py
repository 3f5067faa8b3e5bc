"""Fundamental frequency, from the peaks of a spectrum.

Each sub-multiple of the strongest peaks is a candidate. A peak counts for a candidate when it lies on one of its
harmonics and against it when it lies between two, so a weak or absent fundamental does not cause an octave error.
"""

import math

import numpy as np

from pytimbre.analysis.spectral import ZERO, largest
from pytimbre.dsp.jit import Record, fields, kernel, part

HIGHEST_HZ = 4500.0  # above the piccolo
LOWEST_BINS = 2.3  # harmonics closer than this merge under a Hann window
VOICED = 0.5  # the confidence from which a frame has a pitch

# For a few frames after a sure pitch, one near it needs less confidence, and one far below needs a better score.
_SURE, _STILL_VOICED, _DROP_DOUBT, _MEMORY_FRAMES = 0.8, 0.1, 0.6, 6
_CLEAR, _HOLD_S = 0.6, 0.035
_JITTER, _JITTER_S = 0.078, 0.0125  # moves up to 1.3 semitones are smoothed over this long
_RUMBLE_HZ, _TOP_HZ = 90.0, 14_000.0
_PEAKS, _ANCHORS, _DIVISIONS = 24, 3, 14
_PEAK_FLOOR = 0.008
_HANN_BANDWIDTH = 1.5  # bins: a sinusoid's summed power over its peak's
_ON_HARMONIC = 0.12  # of the harmonic spacing


def new_finder(steadied_hop_s: float = math.inf) -> np.ndarray:
    """Given the hop, the pitch is steadied: jitter is smoothed, and a note stands while it gives way to the next."""
    peaks = fields((np.float32, _PEAKS), "places", "amplitudes", "weights")
    memory = [*fields(np.float64, "last", "told", "inertia"), *fields(np.int64, "age", "hold")]
    finder = np.zeros(1, np.dtype(peaks + memory, align=True))
    finder["hold"], finder["inertia"] = round(_HOLD_S / steadied_hop_s), math.exp(-steadied_hop_s / _JITTER_S)
    return finder


@part
def refine_peak(magnitudes: np.ndarray, k: int) -> tuple[float, float]:
    """Place (in bins) and amplitude of the sinusoid behind a local maximum; exact for a Hann window."""
    left, top, right = magnitudes[k - 1], magnitudes[k], magnitudes[k + 1]
    shift = min(max(2.0 * (right - left) / (left + 2.0 * top + right), -0.5), 0.5)
    square = shift * shift
    return k + shift, top * (1.0 + square * (0.645 + 0.27 * square))  # a series for 1 / the window's response


@part
def _find_peaks(magnitudes: np.ndarray, places: np.ndarray, amplitudes: np.ndarray) -> int:
    """The strongest peaks, strongest first."""
    count, floor = 0, _PEAK_FLOOR * largest(magnitudes[2:])
    for k in range(2, len(magnitudes) - 1):
        if magnitudes[k] > floor and magnitudes[k] > magnitudes[k - 1] and magnitudes[k] >= magnitudes[k + 1]:
            place, amplitude = refine_peak(magnitudes, k)
            count = min(count + 1, _PEAKS)
            slot = count - 1
            while slot and amplitudes[slot - 1] < amplitude:
                places[slot], amplitudes[slot] = places[slot - 1], amplitudes[slot - 1]
                slot -= 1
            places[slot], amplitudes[slot] = place, amplitude
            if count == _PEAKS:
                floor = amplitudes[count - 1]
    return count


@part
def _agreement(ratio: np.float32) -> np.float32:
    """Close to cos(2 pi ratio): 1 on a harmonic, -1 half-way between two. A peak far below counts for nothing."""
    miss = abs(ratio - np.rint(ratio))
    wave = np.float32(1) - miss * miss * (np.float32(24) - np.float32(32) * miss)
    return wave if ratio > np.float32(0.25) else ZERO


@part
def _score(candidate: float, places: np.ndarray, weights: np.ndarray) -> float:
    """Higher harmonics count for less, or every sub-multiple of the pitch would score as well as it."""
    total, inverse = ZERO, np.float32(1.0 / candidate)
    for i in range(_PEAKS):
        ratio = places[i] * inverse
        total += weights[i] * _agreement(ratio) / np.sqrt(max(ratio, np.float32(1)))
    return float(total)


@part
def _polish(candidate: float, places: np.ndarray, amplitudes: np.ndarray, count: int) -> float:
    moment = total = 0.0
    for i in range(count):
        harmonic = np.rint(places[i] / candidate)
        if harmonic >= 1 and abs(places[i] / candidate - harmonic) < _ON_HARMONIC:
            weight = amplitudes[i] * amplitudes[i] * harmonic
            moment += weight * places[i] / harmonic
            total += weight
    return moment / total if total > 0 else candidate


@part
def _above_rumble(hertz: np.float32) -> np.float32:
    return hertz * hertz / (hertz * hertz + np.float32(_RUMBLE_HZ**2))


@part
def _confidence(band: np.ndarray, bin_hz: float, pitch: float, places: np.ndarray, amplitudes: np.ndarray) -> float:
    """The autocorrelation at one period, taken from the peaks, over all the power."""
    periodic, power, step = 0.0, ZERO, np.float32(bin_hz)
    for i in range(len(places)):
        share = _HANN_BANDWIDTH * (amplitudes[i] * _above_rumble(places[i] * step)) ** 2
        periodic += share * _agreement(np.float32(places[i] / pitch))
    for k in range(len(band)):
        power += (band[k] * _above_rumble(np.float32(np.int32(k)) * step)) ** 2
    # A whole spectrum's power is 3 by construction: a band that holds next to none of it has no pitch.
    return min(max(periodic / max(float(power), 0.03), 0.0), 1.0)


@part
def _pitch(magnitudes: np.ndarray, bin_hz: float, finder: Record) -> tuple[float, float]:
    places, amplitudes, weights = finder.places, finder.amplitudes, finder.weights
    band = magnitudes[: int(_TOP_HZ / bin_hz)]
    count = _find_peaks(band, places, amplitudes)
    for i in range(_PEAKS):
        weights[i] = math.sqrt(amplitudes[i] * _above_rumble(places[i] * bin_hz)) if i < count else 0.0
    finder.age += 1
    last = finder.last if finder.age <= _MEMORY_FRAMES else 0.0
    best = best_score = unbiased_score = 0.0
    for anchor in range(min(count, _ANCHORS)):
        for division in range(1, _DIVISIONS + 1):
            candidate = places[anchor] / division
            if LOWEST_BINS <= candidate <= HIGHEST_HZ / bin_hz:
                score = _score(candidate, places, weights)
                unbiased_score = max(unbiased_score, score)
                # While one note gives way to the next, the two share a false pitch far below both.
                score *= _DROP_DOUBT if candidate < 0.55 * last else 1.0
                if score > best_score:
                    best, best_score = candidate, score
    if best == 0:
        return 0.0, 0.0
    best = min(_polish(best, places, amplitudes, count), HIGHEST_HZ / bin_hz)
    confidence = _confidence(band, bin_hz, best, places[:count], amplitudes)
    unsure = best < 0.55 * last or (confidence < _CLEAR and abs(best - last) > 0.03 * last)
    if last > 0 and finder.age <= finder.hold and unsure:
        return last * bin_hz, confidence
    if confidence >= _SURE and best_score == unbiased_score:
        finder.last, finder.age = best, 0
    voiced = confidence >= (_STILL_VOICED if 0.7 * last < best < 1.4 * last else VOICED)
    return best * bin_hz if voiced else 0.0, confidence


@kernel
def find(magnitudes: np.ndarray, bin_hz: float, finders: np.ndarray, out: np.ndarray) -> None:
    """Fills `out` with a row of (Hz, confidence) for each successive spectrum. Hz is 0 where it is not voiced."""
    finder = finders[0]
    for i in range(len(magnitudes)):
        hertz, out[i, 1] = _pitch(magnitudes[i], bin_hz, finder)
        if abs(hertz - finder.told) < _JITTER * hertz:
            hertz += finder.inertia * (finder.told - hertz)
        out[i, 0] = finder.told = hertz
