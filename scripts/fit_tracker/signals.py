"""The length and rate of a clip, and the small signals that clips are made of."""

import numba
import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.signal import butter, sosfilt

RATE, SECONDS = 11_025, 6.0
SAMPLES = round(SECONDS * RATE)
TIME = np.arange(SAMPLES) / RATE
HOP = 32  # samples between the values of what changes slowly: labels, and the amplitudes of harmonics
HOP_TIME = TIME[::HOP]
HIGHEST_HZ = 0.48 * RATE


def hertz(pitch):
    return 440 * np.exp2((pitch - 69) / 12)


def amplitude(decibels):
    return np.exp(decibels * (np.log(10) / 20))


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def pick(rng, odds):
    """One key of a mapping from choices to their odds."""
    weights = np.array(list(odds.values()), float)
    return list(odds)[rng.choice(len(odds), p=weights / weights.sum())]


def between(start_s, end_s):
    return slice(*(min(max(round(time * RATE), 0), SAMPLES) for time in (start_s, end_s)))


def ramp(time, seconds):
    """Rises smoothly from 0 at time 0 to 1 at `seconds`."""
    share = np.clip(time / seconds, 0, 1)
    return share * share * (3 - 2 * share)


def wander(rng, seconds):
    """Smooth noise of about unit size, for each sample."""
    knots, place = rng.normal(0, 1, int(SECONDS / seconds) + 3), HOP_TIME / seconds + rng.random()
    index = place.astype(int)
    return np.interp(TIME, HOP_TIME, knots[index] + ramp(place - index, 1) * np.diff(knots)[index])


def filtered(sound, order, corner_hz, kind="low"):
    return sosfilt(butter(order, np.minimum(corner_hz, HIGHEST_HZ), kind, fs=RATE, output="sos"), sound)


def coloured_noise(rng, gain_at, count=SAMPLES):
    """Of RMS 1. `gain_at` gives the amplitude at each frequency."""
    size = next_fast_len(count, real=True)
    noise = irfft(rfft(rng.normal(0, 1, size)) * gain_at(np.fft.rfftfreq(size, 1 / RATE) + 1), size)[:count]
    return noise / noise.std()


def band_noise(rng, centre_hz, quality, count=SAMPLES):
    return coloured_noise(rng, lambda hz: (1 + (quality * (hz / centre_hz - centre_hz / hz)) ** 2) ** -0.5, count)


def add(sound, time, piece):
    start = min(max(round(time * RATE), 0), len(sound))
    sound[start : start + len(piece)] += piece[: len(sound) - start]


def read(table, place):
    """Interpolates a table at fractional places."""
    index = np.minimum(place.astype(int), len(table) - 2)
    return table[index] + (place - index).clip(max=1) * (table[index + 1] - table[index])


def harmonic_tone(pitch, amplitudes, phases):
    """`pitch` is given for each sample. `amplitudes` are one spectrum, or one for every HOP samples."""
    rows = np.broadcast_to(amplitudes, (len(pitch) // HOP + 2, len(phases))) if amplitudes.ndim == 1 else amplitudes
    return _sum_harmonics(hertz(pitch), np.array(rows, float, order="C"), np.exp(1j * phases))


@numba.njit(fastmath=True)
def _sum_harmonics(frequency, amplitudes, offsets):
    sound, phase = np.zeros(len(frequency)), 0.0
    for i in range(len(sound)):
        row, share = i // HOP, i % HOP / HOP
        now, later = amplitudes[row], amplitudes[min(row + 1, len(amplitudes) - 1)]
        turn, turned, total = np.exp(1j * phase), 1 + 0j, 0.0
        for k in range(min(len(offsets), int(HIGHEST_HZ / frequency[i]))):
            turned *= turn
            total += (now[k] + share * (later[k] - now[k])) * (turned * offsets[k]).imag
        sound[i], phase = total, (phase + 2 * np.pi * frequency[i] / RATE) % (2 * np.pi)
    return sound
