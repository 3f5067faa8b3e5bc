"""What a microphone hears that is nobody's note: hiss, rumble, hum, keys, breaths and knocks."""

import numpy as np
from signals import (
    HOP,
    RATE,
    SAMPLES,
    SECONDS,
    TIME,
    add,
    amplitude,
    band_noise,
    coloured_noise,
    filtered,
    harmonic_tone,
    log_uniform,
    pick,
    wander,
)


def hiss(rng):
    slope = rng.choice([0, 0.5, rng.uniform(0, 1.2)])
    return coloured_noise(rng, lambda hz: np.maximum(hz, 40) ** -slope)


def rumble(rng, corner_hz):
    order = rng.choice([2, 4])
    return coloured_noise(rng, lambda hz: (1 + (hz / corner_hz) ** (2 * order)) ** -0.5)


def hum(rng):
    """From a transformer's few harmonics to a dimmer's buzz. Its strongest harmonic has an amplitude of 1."""
    count = pick(rng, {1: 1, 3: 2, 8: 2, 25: 2, 80: 4})
    amplitudes = np.arange(1, count + 1) ** -rng.uniform(0.4, 1.6) * amplitude(rng.normal(0, 5, count))
    if count > 3 and rng.random() < 0.7:  # odd harmonics come by induction, and even ones from a rectifier
        amplitudes[pick(rng, {1: 3, 0: 1}) :: 2] *= log_uniform(rng, 0.03, 0.4)
    mains_hz = rng.choice([50, 60]) * (1 + rng.normal(0, 0.0017) + 1e-4 * wander(rng, 2))
    sound = harmonic_tone(69 + 12 * np.log2(mains_hz / 440), amplitudes / amplitudes.max(), rng.uniform(0, 6.3, count))
    return sound * amplitude(rng.choice([0, 1.5]) * wander(rng, 1))


def burst(rng, seconds, rise_s):
    age = TIME[: max(round(5 * seconds * RATE), 8)]
    noise = filtered(rng.normal(0, 1, len(age)), 1, log_uniform(rng, 300, 10000))
    return noise / noise.std() * np.exp(-age / seconds) * np.minimum(age / rise_s, 1)


def _click(rng):
    return burst(rng, log_uniform(rng, 0.002, 0.012), 1e-4)


def _knock(rng):
    age = TIME[: RATE // 5]
    return np.sin(2 * np.pi * log_uniform(rng, 60, 900) * age) * np.exp(-age / log_uniform(rng, 0.008, 0.035))


def _breath(rng):
    """A breath, which may whistle a little, through a bore or the lips."""
    age = TIME[: RATE // 2]
    whistle = rng.choice([0, 1]) * band_noise(rng, log_uniform(rng, 150, 2500), 16, len(age))
    return burst(rng, 0.1, 0.15)[: len(age)] + whistle * np.exp(-age / 0.1) * np.minimum(age / 0.15, 1)


def _sibilant(rng):
    """An "s" or "sh": as loud as a note, and narrow enough to look like a high one."""
    count, centre, width = round(rng.uniform(0.06, 0.25) * RATE), log_uniform(rng, 1400, 4400), rng.uniform(1.06, 1.45)
    noise = filtered(rng.normal(0, 1, count), rng.choice([1, 2]), [centre / width, centre * width], "band")
    return noise / noise.std() * np.hanning(count)


def handling(rng, notes, rests):
    """A player's keys, pads, breaths and sibilants, for a tone of RMS 1. `rests` says which hops are silent.

    Returns the sound, and the times of its clicks.
    """
    sound, silent_times, clicks = np.zeros(SAMPLES), TIME[::HOP][rests], []
    if rng.random() < 0.45:
        near_onsets = [note.onset + rng.uniform(-0.1, 0.02) for note in notes if rng.random() < 0.6]
        for time in (clicks := np.maximum([*rng.uniform(0, SECONDS, 4), *near_onsets], 0)):
            add(sound, time, log_uniform(rng, 0.01, 0.35) * (_knock(rng) if rng.random() < 0.5 else _click(rng)))
        for time in rng.choice(silent_times, 2) if rests.any() else ():
            add(sound, time, log_uniform(rng, 0.005, 0.06) * _breath(rng))
    if rests.any() and rng.random() < 0.2:
        for time in rng.choice(silent_times, 2 + int(2 * SECONDS * rests.mean())):
            add(sound, time - 0.06, log_uniform(rng, 0.03, 0.8) * _sibilant(rng))
    return sound, clicks
