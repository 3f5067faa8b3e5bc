"""Compares the newest of a waveform with itself, one period before.

A spectrum needs three periods to part the harmonics, which is too late for a bass clarinet played live. This
needs two to find a pitch, and shows a change within one. Lags count the samples that are kept here.
"""

import math

import numpy as np

from pytimbre.analysis.spectral import ZERO
from pytimbre.dsp.jit import Record, fields, part

PER_STEP = 32  # samples kept of each step: 5.5 kHz
_SPAN = 4 * PER_STEP  # the least that is compared: as long as a step's spectrum
_LONGEST = 280  # 20 Hz
_KEPT = 3 * _LONGEST + PER_STEP
_SMOOTHING_S = 0.001  # a Hann window this long passes the first kilohertz
_RUMBLE_HZ = 80.0
_SWELL = 1.2  # growth over one period that a tremolo can make
# Of a resonance under a note: the most misfit that it makes (it is 10 dB down), the share of that which one sine
# explains, and the share that is left at two periods, where a true fundamental would leave none.
_FAINT, _ALONE, _LOOSE = 0.2, 0.6, 0.04
_MOST_TRUST = 24  # steps
_TINY = 1e-60

WAVEFORM = np.dtype(
    [
        *fields((np.float32, _KEPT), "plain", "past"),  # newest last; `past` is without rumble
        ("energy", np.float64, _KEPT),  # of so many of the newest samples
        ("misfit", np.float32, _LONGEST + 2),  # by lag
        *fields(np.float64, "rate", "rumble", "rumble_keep"),
        ("longest", np.int64),
        ("trust", np.int64),  # that a faint fundamental is true: it has been repeating exactly, though not in a slur
    ],
    align=True,
)


def prepare(wave: np.ndarray, step_s: float, lowest_hz: float) -> None:
    wave["rate"] = rate = PER_STEP / step_s
    wave["rumble_keep"] = math.exp(-2 * math.pi * _RUMBLE_HZ / rate)
    wave["longest"] = min(math.ceil(rate / lowest_hz), _LONGEST)


def decimator(size: int, hop: int, rate: int) -> tuple[np.ndarray, np.ndarray]:
    """(starts, taps) that make PER_STEP evenly spaced samples of the last hop of a window."""
    width = _SMOOTHING_S * rate
    edges = size - 1 - math.ceil(width) - np.arange(PER_STEP)[::-1] * hop / PER_STEP
    starts = np.ceil(edges).astype(np.uint64)
    phase = (starts[:, None] - edges[:, None] + np.arange(math.ceil(width))) / width
    taps = np.sin(np.pi * np.minimum(phase, 1)) ** 2
    return starts, (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


@part
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    total = ZERO
    for i in range(len(a)):
        total += a[i] * b[i]
    return float(total)


@part
def _make_room(samples: np.ndarray) -> None:
    for i in range(_KEPT - PER_STEP):
        samples[i] = samples[i + PER_STEP]


@part
def take(wave: Record, window: np.ndarray, starts: np.ndarray, taps: np.ndarray) -> None:
    """Add a step's samples, and measure the misfit at each lag: 1 - the correlation over a period or more."""
    plain, past, energy = wave.plain, wave.past, wave.energy
    _make_room(plain)
    _make_room(past)
    for i in range(PER_STEP):
        sample = _dot(taps[i], window[starts[i] :])
        wave.rumble = sample + wave.rumble_keep * (wave.rumble - sample)
        plain[_KEPT - PER_STEP + i], past[_KEPT - PER_STEP + i] = sample, sample - wave.rumble
    total = 0.0
    for i in range(max(2 * wave.longest + 2, _SPAN)):
        total += float(past[_KEPT - 1 - i]) ** 2
        energy[i + 1] = total
    for lag in range(1, wave.longest + 2):
        width = max(lag, _SPAN - lag)
        both = _dot(past[_KEPT - width :], past[_KEPT - width - lag :])
        wave.misfit[lag] = 1.0 - both / math.sqrt(energy[width] * (energy[lag + width] - energy[lag]) + _TINY)


@part
def _dip(misfit: np.ndarray, lag: int) -> tuple[float, float]:
    """The place and depth of the parabola through a local minimum."""
    left, low, right = misfit[lag - 1], misfit[lag], misfit[lag + 1]
    shift = 0.5 * (left - right) / (left - 2.0 * low + right)
    return lag + shift, max(low - 0.25 * (left - right) * shift, 0.0)


@part
def coarseness(wave: Record) -> float:
    """How far a dip's depth may be off: a bright sound's dips are too narrow for a parabola."""
    return float(0.2 * wave.misfit[1] ** 2)


@part
def period(wave: Record) -> tuple[float, float]:
    """(lag, misfit) of the shortest dip that is nearly as deep as any; two periods fit as well as one."""
    misfit, best = wave.misfit, 1.0
    wave.trust = max(wave.trust - 1, 0)
    for lag in range(2, wave.longest + 1):
        if misfit[lag - 1] > misfit[lag] <= misfit[lag + 1]:
            best = min(best, _dip(misfit, lag)[1])
    near = 3.0 * best + 0.005 + coarseness(wave)
    for lag in range(2, wave.longest + 1):
        if misfit[lag - 1] > misfit[lag] <= misfit[lag + 1]:
            place, depth = _dip(misfit, lag)
            if depth < near:
                return _above_resonance(wave, place, depth) if lag > PER_STEP else (place, depth)
    return float(wave.longest), 1.0


@part
def _above_resonance(wave: Record, lag: float, depth: float) -> tuple[float, float]:
    """Half the lag, if all that spoils it is a body or a room, ringing about an octave under the note."""
    misfit = wave.misfit
    for half in range(max(int(0.47 * lag), 2), int(0.53 * lag) + 2):
        if misfit[half - 1] > misfit[half] <= misfit[half + 1]:
            place, spoilt = _dip(misfit, half)
            if spoilt < _FAINT and 2.0 * fundamental_share(wave, lag) > _ALONE * spoilt:
                if depth <= _LOOSE * spoilt:
                    wave.trust = min(wave.trust + 2, _MOST_TRUST)
                elif wave.trust < _MOST_TRUST // 3:
                    return place, depth
    return lag, depth


@part
def even_lag(wave: Record, lag: float) -> float:
    """The lag again, under a triangle two periods long. Taken over one period, a vibrato moves in stairs."""
    whole, count = int(lag + 0.5), int(2 * lag)
    now, then = wave.past[_KEPT - count :], wave.past[_KEPT - count - whole - 1 :]
    shorter = same = longer = ZERO
    for i in range(count):
        weight = np.float32(min(i + 1, count - i))
        longer += weight * (now[i] - then[i]) ** 2
        same += weight * (now[i] - then[i + 1]) ** 2
        shorter += weight * (now[i] - then[i + 2]) ** 2
    bend = shorter - 2.0 * same + longer
    even = whole + 0.5 * float((shorter - longer) / bend) if bend > 0 else lag
    return even if abs(even - lag) < 0.06 * lag else lag


@part
def level(wave: Record) -> float:
    return math.sqrt(wave.energy[_SPAN] / _SPAN)


@part
def growth(wave: Record, lag: float) -> float:
    """The power of the newest period, over that of the one before."""
    newest = wave.energy[int(lag)]
    return float(newest / (wave.energy[2 * int(lag)] - newest + _TINY))


@part
def richness(wave: Record, lag: float) -> float:
    """The mean square of the harmonic number, weighted by power: 1 for a sine."""
    return float(2.0 * wave.misfit[1] * (lag / (2 * math.pi)) ** 2)


@part
def fundamental_share(wave: Record, lag: float) -> float:
    """Of the last period's power, by Goertzel's recurrence."""
    count, turn, before, last = int(lag + 0.5), 2.0 * math.cos(2.0 * math.pi / lag), 0.0, 0.0
    for i in range(_KEPT - count, _KEPT):
        before, last = last, wave.past[i] + turn * last - before
    return float(2.0 * (last * last + before * before - turn * last * before) / (count * wave.energy[count] + _TINY))


@part
def novelty(wave: Record, lag: float) -> float:
    """The share of the newest step's power that the sound `lag` before, at any lower level, does not explain."""
    plain, whole = wave.plain, int(lag)
    count = int(math.ceil(2 * PER_STEP / lag) * lag + 0.5)
    earlier = plain[_KEPT - _SPAN - count : _KEPT - _SPAN]  # whole periods, from before any change
    total = energy = excess = 0.0
    for i in range(len(earlier)):
        total += earlier[i]
    offset = total / count
    for i in range(len(earlier)):
        energy += (earlier[i] - offset) ** 2
    newest, before = plain[_KEPT - PER_STEP :], plain[_KEPT - PER_STEP - whole - 1 :]
    for i in range(PER_STEP):
        now, then = newest[i] - offset, _SWELL * (before[i + 1] + (lag - whole) * (before[i] - before[i + 1]) - offset)
        excess += (now - min(max(now, min(then, 0.0)), max(then, 0.0))) ** 2
    return excess * count / (PER_STEP * energy + _TINY)
