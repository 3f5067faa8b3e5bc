"""Noise and reverberation to put a known sound in."""

from typing import NamedTuple

import numpy as np
from scipy.signal import butter, fftconvolve, sosfilt

from support.signals import RATE


class Room(NamedTuple):
    decay_s: float  # by 60 dB
    direct_db: float  # over the reverberation
    quiet_db: float  # the sound over the noise


ROOM, HALL = Room(0.6, 6, 30), Room(1.8, 0, 20)


def pink(count, rate=RATE, seed=0):
    """Of RMS 1."""
    rng, hertz = np.random.default_rng(seed), np.fft.rfftfreq(count, 1 / rate).clip(40)
    noise = np.fft.irfft((rng.normal(size=len(hertz)) + 1j * rng.normal(size=len(hertz))) * hertz**-0.5, count)
    return (noise / noise.std()).astype(np.float32)


def rumble(count, rate=RATE, seed=0):
    noise = sosfilt(butter(4, 30, fs=rate, output="sos"), np.random.default_rng(seed).normal(size=count))
    return (noise / noise.std()).astype(np.float32)


def noisy(sound, under_db, rate=RATE, seed=0):
    return sound + pink(len(sound), rate, seed) * np.float32(sound.std() * 10 ** (-under_db / 20))


def under(sound, other, under_db):
    """With `other` so far under it, and repeated to its length."""
    other = np.resize(other, len(sound))
    return (sound + other * (sound.std() / other.std() * 10 ** (-under_db / 20))).astype(np.float32)


def in_room(sound, room, rate=RATE, seed=0):
    fading = np.geomspace(1, 1e-3, round(room.decay_s * rate))
    fading[: round(0.012 * rate)] = 0
    echoes = np.random.default_rng(seed).normal(size=len(fading)) * fading / np.linalg.norm(fading)
    wet = sosfilt(butter(1, 4000, fs=rate, output="sos"), fftconvolve(sound, echoes)[: len(sound)])
    return noisy((sound + wet * 10 ** (-room.direct_db / 20)).astype(np.float32), room.quiet_db, rate, seed + 1)
