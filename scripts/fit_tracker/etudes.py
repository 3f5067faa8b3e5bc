"""Rare cases that the tracker must still get right: the extremes of vibrato, trills, slides and spectra."""

import numpy as np
from expression import Phrase, centres, pitch_of, plain, slides, with_slides
from instruments import any_phases, made_up_spectrum, plucked, reed
from scipy.ndimage import uniform_filter1d
from scores import Note
from signals import RATE, SECONDS, TIME, harmonic_tone, log_uniform, pick


def _line(rng, pitches, step_s, gap_s=0.0):
    start, notes = pick(rng, {0: 3, rng.uniform(0.05, 0.5): 7}), []
    while start < SECONDS - 0.2:
        pitch = pitches[len(notes) % len(pitches)]
        slurred = bool(notes) and not gap_s and pitch != notes[-1].pitch
        notes.append(Note(start, min(start + step_s * rng.uniform(0.9, 1.1), SECONDS), pitch, slurred))
        start = notes[-1].offset + gap_s
    return notes


def _oscillator(rng, notes, spectrum, expression=None):
    expression, gate = expression or plain(), np.isfinite(centres(notes, rests=np.nan)).astype(float)
    tone = harmonic_tone(pitch_of(notes, expression), spectrum, any_phases(rng, len(spectrum)))
    if rng.random() < 0.55:  # a synthesiser's envelope, which is half-way down at a note's end
        count = round(log_uniform(rng, 0.003, 0.05) * RATE)
        gate = np.minimum(uniform_filter1d(gate, count, origin=count // 4), uniform_filter1d(gate, count))
    return Phrase(tone * gate * expression.swell, notes, expression)


def _walk(rng, low, steps, span):
    return low + rng.random() + np.abs((np.cumsum(rng.choice(steps, 40) * rng.choice([-1, 1], 40))) % (2 * span) - span)


def _sine_vibrato(rng):
    return np.sin(2 * np.pi * rng.uniform(4, 7.5) * TIME + rng.uniform(0, 6.3))


def _wide_vibrato(rng):
    notes = _line(rng, rng.uniform(33, rng.choice([55, 85]), 4), log_uniform(rng, 0.6, 3), rng.choice([0.1, 0.3]))
    wave = _sine_vibrato(rng)
    expression = plain()._replace(vibrato=rng.uniform(0.3, 1.15) * wave, swell=1 + rng.uniform(-0.1, 0.35) * wave)
    return _oscillator(rng, notes, made_up_spectrum(rng), expression)


def _portamento(rng):
    pitches = _walk(rng, rng.integers(36, 76), [1, 1, 2, 2, 3, 5], 9)
    notes = with_slides(rng, _line(rng, pitches, rng.uniform(0.35, 1.2)), log_uniform(rng, 0.05, 0.36))
    vibrato = rng.choice([0, rng.uniform(0.1, 0.5)]) * _sine_vibrato(rng)
    return _oscillator(rng, notes, made_up_spectrum(rng), plain()._replace(vibrato=vibrato, slide=slides(rng, notes)))


def _trill(rng):
    low = rng.integers(33, rng.choice([48, 85]))
    notes = _line(rng, [low, low + pick(rng, {1: 7, 2: 3})], rng.uniform(0.068, 0.14))
    return reed(rng, notes) if rng.random() < 0.5 else _oscillator(rng, notes, made_up_spectrum(rng))


def _repeated(rng):
    notes = _line(rng, [rng.uniform(36, 86)], log_uniform(rng, 0.11, 0.5))
    return reed(rng, notes) if rng.random() < 0.35 else plucked(rng, None, notes)


def _weak_fundamental(rng):
    spectrum = log_uniform(rng, 0.25, 1, rng.integers(4, 9))
    spectrum[1::2] *= rng.choice([1, 0.01]) if len(spectrum) > 4 else 1
    spectrum[0] = log_uniform(rng, 0.003, 0.12)
    pitches = _walk(rng, rng.integers(27, 78), [1, 2, 5, 7, 12], 14)
    return _oscillator(rng, _line(rng, pitches, rng.uniform(0.2, 0.6), rng.choice([0, 0.1])), spectrum)


def _leaps(rng):
    pitches = _walk(rng, rng.choice([23, 33, 33, 50, 77]), [1, 1, 2, 5, 7, 12, 12, 24], 31)
    return _oscillator(rng, _line(rng, pitches, rng.uniform(0.2, 0.5), rng.choice([0, 0, 0.1])), made_up_spectrum(rng))


def _hollow_bass(rng):
    """A bass clarinet's odd harmonics are all as strong, and near the mains' pitch look like its buzz."""
    spectrum = log_uniform(rng, 0.5, 1, rng.integers(9, 40))
    spectrum[1::2] *= log_uniform(rng, 0.004, 0.1)
    pitches = _walk(rng, rng.integers(30, 36), [1, 1, 2, 3, 7], 10)
    return _oscillator(rng, _line(rng, pitches, log_uniform(rng, 0.1, 1), rng.choice([0, 0.1, 0.4])), spectrum)


def any_etude(rng):
    return pick(
        rng,
        {
            _wide_vibrato: 22,
            _portamento: 13,
            _trill: 15,
            _repeated: 17,
            _weak_fundamental: 17,
            _leaps: 23,
            _hollow_bass: 9,
        },
    )(rng)
