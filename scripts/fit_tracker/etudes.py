"""Rare cases that the tracker must still get right: the extremes of vibrato, trills and spectra."""

import numpy as np
from instruments import RATE, hertz, made_up_spectrum
from phrases import SAMPLES, SECONDS, TIME, Note, labelled, log_uniform, our_clarinet


def _line(rng, pitches, step, gap=0.0):
    start, notes = rng.choice([0, rng.uniform(0.05, 0.5)], p=[0.3, 0.7]), []
    while start < SECONDS - 0.2:
        pitch = pitches[len(notes) % len(pitches)]
        slurred = bool(notes) and not gap and pitch != notes[-1].pitch
        notes.append(Note(start, min(start + step * rng.uniform(0.9, 1.1), SECONDS), pitch, slurred, 1.0))
        start = notes[-1].offset + gap
    return notes


def _oscillator(rng, notes, spectrum, bend=0.0, swell=1.0):
    bend = np.broadcast_to(bend, SAMPLES)
    pitch = labelled(np.ones(SAMPLES), notes, bend).pitch
    frequency = np.nan_to_num(hertz(pitch))
    phase, aligned = 2 * np.pi * np.cumsum(frequency) / RATE, rng.random() < 0.6
    sound = sum(
        amplitude
        * (number * frequency < 0.48 * RATE)
        * np.sin(number * phase + (0 if aligned else rng.uniform(0, 6.3)))
        for number, amplitude in enumerate(spectrum[:16], 1)
    )
    return labelled(sound * swell * np.isfinite(pitch), notes, bend)


def _wide_vibrato(rng):
    wave = np.sin(2 * np.pi * rng.uniform(4, 7.5) * TIME + rng.uniform(0, 6.3))
    notes = _line(rng, rng.uniform(33, rng.choice([55, 85]), 4), rng.uniform(1, 3), rng.choice([0.1, 0.3]))
    bend, swell = rng.uniform(0.5, 1.15) * wave, 1 + rng.uniform(-0.1, 0.35) * wave
    return _oscillator(rng, notes, made_up_spectrum(rng), bend, swell)


def _low_trill(rng):
    low = rng.integers(34, 50)
    notes = _line(rng, [low, low + rng.choice([1, 2], p=[0.7, 0.3])], rng.uniform(0.07, 0.14))
    return our_clarinet(rng, notes) if rng.random() < 0.5 else _oscillator(rng, notes, made_up_spectrum(rng))


def _repeated(rng):
    return our_clarinet(rng, _line(rng, [rng.integers(40, 88)], log_uniform(rng, 0.12, 0.4)))


def _weak_fundamental(rng):
    spectrum = log_uniform(rng, 0.25, 1, rng.integers(4, 9))
    spectrum[1::2] *= rng.choice([1, 0.01]) if len(spectrum) > 4 else 1
    spectrum[0] = log_uniform(rng, 0.005, 0.12)
    pitches = rng.uniform(27, 75) + np.cumsum(rng.choice([-12, -7, -5, -2, -1, 1, 2, 5, 7, 12], 30)) % 14
    return _oscillator(rng, _line(rng, pitches, rng.uniform(0.2, 0.6), rng.choice([0, 0.1])), spectrum)


def _leaps(rng):
    steps = rng.choice([-24, -12, -12, -7, -5, -2, -1, 1, 2, 5, 7, 12, 12, 24], 30)
    pitches = rng.choice([24, 34, 34, 50]) + rng.random() + np.cumsum(steps) % 31
    notes = _line(rng, pitches, rng.uniform(0.2, 0.5), rng.choice([0, 0, 0.1]))
    return _oscillator(rng, notes, made_up_spectrum(rng))


def any_etude(rng):
    kinds = (_wide_vibrato, _low_trill, _repeated, _weak_fundamental, _leaps)
    return kinds[rng.choice(len(kinds), p=[0.3, 0.17, 0.1, 0.2, 0.23])](rng)
