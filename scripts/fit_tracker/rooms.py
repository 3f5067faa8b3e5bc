"""Simulated rooms, with their noise, hum and stray sounds."""

from typing import NamedTuple

import numpy as np
from etudes import any_etude
from instruments import RATE
from phrases import SAMPLES, SECONDS, TIME, Phrase, any_phrase, log_uniform, wander
from scipy.signal import butter, fftconvolve, sosfilt


class Clip(NamedTuple):
    sound: np.ndarray
    notes: list
    pitch: np.ndarray  # every 32 samples; NaN in a rest, and once a note has sunk into the noise
    hits: list  # the times of sounds that have an attack and no pitch
    decay_s: float


def _filtered(sound, order, corner, kind="low"):
    return sosfilt(butter(order, corner, kind, fs=RATE, output="sos"), sound)


def _coloured(rng, slope):
    hertz = np.maximum(np.fft.rfftfreq(SAMPLES, 1 / RATE), 40)
    noise = np.fft.irfft(np.fft.rfft(rng.normal(0, 1, SAMPLES)) * hertz**-slope, SAMPLES)
    return noise / noise.std()


def reverberant(rng, sound, decay_s, direct_db):
    time = TIME[: round(decay_s * RATE)]
    tail = rng.normal(0, 1, len(time)) * 10 ** (-3 * time / decay_s) * (time > rng.uniform(0.003, 0.025))
    tail = _filtered(tail, 1, rng.uniform(2000, 8000))
    tail *= 10 ** (-direct_db / 20) / np.sqrt(2 * (tail**2).sum())
    tail[0] = 1
    return fftconvolve(sound, tail)[:SAMPLES]


def _hum(rng):
    numbers = np.arange(1, rng.choice([1, 3, 6, 8]) + 1)
    amplitudes = numbers ** -rng.uniform(0.7, 2) * log_uniform(rng, 0.2, 1, len(numbers))
    phase = 2 * np.pi * (rng.choice([50, 60]) + rng.normal(0, 0.04)) * TIME
    return sum(
        a * np.sin(n * phase + rng.uniform(0, 6.3)) for n, a in zip(numbers, amplitudes / amplitudes.max(), strict=True)
    )


def _burst(rng, seconds, rise_s):
    age = TIME[: round(5 * seconds * RATE)]
    noise = _filtered(rng.normal(0, 1, len(age)), 1, log_uniform(rng, 300, 10000))
    return noise / noise.std() * np.exp(-age / seconds) * np.minimum(age / rise_s, 1)


def _click(rng):
    return _burst(rng, log_uniform(rng, 0.002, 0.012), 1e-4)


def _knock(rng):
    age = TIME[: RATE // 5]
    return np.sin(2 * np.pi * log_uniform(rng, 60, 900) * age) * np.exp(-age / log_uniform(rng, 0.008, 0.035))


def _breath(rng):
    """A breath, which may whistle a little, through a bore or the lips."""
    air, centre = _burst(rng, 0.1, 0.15), log_uniform(rng, 150, 2500)
    whistle = _filtered(air, 1, [centre * 0.97, centre * 1.03], "band")
    return air + rng.choice([0, 1]) * air.std() * whistle / whistle.std()


def _hiss(rng):
    """A singer's "s" or "sh": as loud as a note, and narrow enough to look like a high one."""
    age, centre = TIME[: round(rng.uniform(0.06, 0.25) * RATE)], log_uniform(rng, 1400, 7000)
    width = rng.uniform(1.06, 1.45)
    noise = _filtered(rng.normal(0, 1, len(age)), rng.choice([1, 2]), [centre / width, centre * width], "band")
    return noise / noise.std() * np.hanning(len(age))


def _add(sound, time, piece):
    start = round(time * RATE)
    sound[start : start + len(piece)] += piece[: SAMPLES - start]


def any_clip(rng, instruments, room=None, phrase=None):
    """`room` is a decay time, a direct-to-reverberant ratio in dB, and a signal-to-noise ratio in dB."""
    empty = room is None and rng.random() < 0.08
    phrase = (
        Phrase(np.zeros(SAMPLES), [], np.full(SAMPLES, np.nan)) if empty else phrase or any_phrase(rng, instruments)
    )
    sound, hits, rests = phrase.sound.copy(), [], TIME[np.isnan(phrase.pitch)]
    if room is None:
        decay_s = 0 if rng.random() < 0.42 else rng.uniform(0.2, 2.2)
        room = (
            decay_s,
            rng.uniform(-3, 14),
            np.inf if not decay_s and rng.random() < 0.45 else rng.uniform(12, 55),
        )
        if not empty and rng.random() < 0.45:  # keys, pads and breaths
            near_onsets = [max(note.onset + rng.uniform(-0.1, 0.02), 0) for note in phrase.notes if rng.random() < 0.6]
            for time in [*rng.uniform(0, SECONDS, 4), *near_onsets]:
                _add(
                    sound,
                    time,
                    log_uniform(rng, 0.01, 0.35) * (_knock(rng) if rng.random() < 0.5 else _click(rng)),
                )
            for time in rng.choice(rests, 2) if len(rests) else ():
                _add(sound, time, log_uniform(rng, 0.005, 0.06) * _breath(rng))
        if not empty and len(rests) and rng.random() < 0.3:
            for time in rng.choice(rests, 2 + len(rests) // (RATE // 2)):
                _add(sound, max(time - 0.06, 0), log_uniform(rng, 0.03, 0.8) * _hiss(rng))
        if empty and rng.random() < 0.5:
            hits = list(np.arange(rng.uniform(0.15, 1), SECONDS - 0.1, rng.uniform(0.25, 1.5)))
            for time in hits:
                _add(sound, time, log_uniform(rng, 1, 5) * _burst(rng, log_uniform(rng, 0.01, 0.1), 1e-3))
    decay_s, direct_db, snr_db = room
    dry = np.sqrt(np.maximum(_filtered(sound**2, 2, 12), 0))
    if decay_s:
        sound = reverberant(rng, sound, decay_s, direct_db)
    gain, noise = log_uniform(rng, 0.004, 0.2), 10 ** (-snr_db / 20)
    if noise:
        gusts = 10 ** (wander(rng, rng.uniform(0.5, 2)) * rng.choice([0, 0, 0.25]) * empty)
        sound = sound + noise * gusts * _coloured(rng, rng.choice([0, 0.5, rng.uniform(0, 1.2)]))
    if rng.random() < (0.5 if empty else 0.25 * bool(noise)):
        corner = log_uniform(rng, 20, 350 if empty else 120)
        rumble = _filtered(rng.normal(0, 1, SAMPLES + RATE), rng.choice([2, 4]), corner)[RATE:]
        sound = sound + rumble / rumble.std() * log_uniform(rng, 0.01, 0.25 if hits or not empty else 5) * min(
            50 / corner, 1
        )
    sound = sound * gain
    if rng.random() < (0.5 if empty else 0.15):
        sound += _hum(rng) * min(log_uniform(rng, 3e-4, 0.012), 1 if empty and not hits else 0.25 * gain)
    masked = np.roll(dry, -RATE // 40) < max(0.5 * noise, 0.003)
    pitch = np.where(masked & np.roll(masked, -RATE // 20), np.nan, phrase.pitch)[::32]
    notes = [note for note in phrase.notes if np.isfinite(pitch[int(note.onset * RATE / 32) :][:40]).sum() > 15]
    return Clip(sound.astype(np.float32), notes, pitch.astype(np.float32), hits, decay_s)


def rare_clip(rng, instruments):
    """An etude; or rumble alone; or a phrase during which the microphone is struck."""
    kind = rng.choice(3, p=[0.8, 0.1, 0.1])
    if kind == 0:
        room = (0, 0, rng.choice([np.inf, np.inf, rng.uniform(25, 55)]))
        return any_clip(rng, instruments, room, any_etude(rng))
    if kind == 1:
        sound = _filtered(rng.normal(0, 1, SAMPLES), rng.choice([2, 4]), log_uniform(rng, 50, 400))
        sound *= log_uniform(rng, 0.003, 0.1) / sound.std()
        return Clip(sound.astype(np.float32), [], np.full(len(TIME[::32]), np.nan, np.float32), [], 0)
    clip = any_clip(rng, instruments, (0, 0, rng.choice([np.inf, 40])))
    hits, level = list(rng.uniform(0, SECONDS - 0.5, 2)), clip.sound.std()
    for time in hits:
        _add(
            clip.sound,
            time,
            level * log_uniform(rng, 5, 300) * _burst(rng, log_uniform(rng, 2e-4, 0.004), 1e-5),
        )
    return clip._replace(hits=hits)
