"""A singer: a glottal source under moving formants, with consonants between the syllables."""

from typing import NamedTuple

import numpy as np
from expression import Phrase, pitch_of, played, with_slides
from instruments import note_levels
from scores import melody, pairs
from signals import (
    HIGHEST_HZ,
    HOP,
    HOP_TIME,
    RATE,
    SAMPLES,
    TIME,
    add,
    amplitude,
    band_noise,
    between,
    harmonic_tone,
    hertz,
    log_uniform,
    pick,
    ramp,
    wander,
)

# A man's first three formants, in Hz (Peterson and Barney, 1952), and those of a closed mouth.
_VOWELS = np.array(
    [(270, 2290, 3010), (530, 1840, 2480), (660, 1720, 2410), (730, 1090, 2440), (570, 840, 2410), (300, 870, 2240)]
)
_CLOSED, _UPPER_FORMANTS, _BANDWIDTHS = (250, 1200, 2400), (3400, 4400), np.array([80, 100, 140, 200, 300])


class Consonant(NamedTuple):
    seconds: tuple
    is_voiced: bool
    dip_db: tuple  # of the voice
    noise_share: float  # of its length, at its end


_NASAL = Consonant((0.05, 0.13), True, (2, 9), 0.0)  # m, n, l, w
_CONSONANTS = {
    Consonant((0.06, 0.16), False, (0, 0), 1.0): 3,  # s, sh, f, h
    Consonant((0.05, 0.12), False, (0, 0), 0.3): 3,  # p, t, k
    Consonant((0.04, 0.09), True, (13, 26), 0.15): 2,  # b, d, g
    Consonant((0.02, 0.06), True, (13, 26), 0.0): 1,  # a glottal stop, or a tapped r
    _NASAL: 4,
}


class Closure(NamedTuple):
    consonant: Consonant
    start: float
    seconds: float
    gain: float


def _syllables(rng, written):
    """The notes, cut short before each unvoiced consonant, and the consonants.

    The partials go on through a nasal, so one between two syllables at the same pitch begins no note.
    """
    notes, closures = [], []
    for before, note in pairs(written):
        consonant, length = pick(rng, _CONSONANTS), note.offset - note.onset
        seconds = min(
            rng.uniform(*consonant.seconds), 0.45 * (before.offset - before.onset) if before else 0.4 * length
        )
        if not note.slurred:
            share_before = 1 if not consonant.is_voiced else 0.7 if before else 0
            closures.append(Closure(consonant, note.onset - share_before * seconds, seconds, note.gain))
        if length > 0.25 and rng.random() < 0.25:  # a syllable ends in one, or another begins without a new note
            start = rng.choice([note.offset - 0.1, rng.uniform(note.onset + 0.08, note.offset - 0.1)])
            closures.append(Closure(_NASAL, start, rng.uniform(*_NASAL.seconds), note.gain))
        if before and consonant == _NASAL and abs(note.pitch - before.pitch) <= 0.6:
            notes[-1] = notes[-1]._replace(offset=note.offset)
            continue
        if before and not note.slurred and not consonant.is_voiced:
            notes[-1] = notes[-1]._replace(offset=note.onset - seconds)
        notes.append(note)
    return notes, closures


def _articulate(rng, closures):
    """For each sample: how far the mouth is shut, how far the voice dips in dB, and the consonants' noise."""
    shut, dip_db, noise = np.zeros((3, SAMPLES))
    for consonant, start, seconds, gain in closures:
        if consonant.is_voiced:
            span, edge_s = between(start - 0.05, start + seconds + 0.05), rng.uniform(0.012, 0.04)
            shape = ramp(TIME[span] - start + 0.015, 0.03) * (
                1 - ramp(TIME[span] - start - seconds + edge_s / 2, edge_s)
            )
            shut[span] = np.maximum(shut[span], shape)
            dip_db[span] = np.maximum(dip_db[span], rng.uniform(*consonant.dip_db) * shape)
        if (count := round(consonant.noise_share * seconds * RATE)) > 16:
            hiss = band_noise(rng, log_uniform(rng, 1000, 5000), log_uniform(rng, 0.5, 5), count) * np.hanning(count)
            add(noise, start + seconds - count / RATE, log_uniform(rng, 0.02, 0.6) * gain * hiss)
    return shut, dip_db, noise


def _formants(rng, notes, closures, shut):
    """For each hop. The vowel changes behind each consonant, and in a diphthong."""
    changes = [(each.start + each.seconds / 2, 0.06) for each in closures]
    changes += [(rng.uniform(*note[:2]), rng.uniform(0.06, 0.3)) for note in notes if rng.random() < 0.35]
    formants = np.tile(rng.choice(_VOWELS), (len(HOP_TIME), 1)).astype(float)
    for time, seconds in sorted(changes):
        formants += ramp(HOP_TIME - time, seconds)[:, None] * (rng.choice(_VOWELS) - formants)
    formants += shut[:, None] * (np.array(_CLOSED) - formants)
    return np.c_[formants, np.tile(_UPPER_FORMANTS, (len(formants), 1))]


def _spectra(rng, frequency, formants, closure):
    numbers = np.arange(1, min(int(HIGHEST_HZ / frequency.min()), 48) + 1, dtype=np.float32)
    partials, widths = frequency[:, None].astype(np.float32) * numbers, _BANDWIDTHS * rng.uniform(0.8, 2)
    power = np.ones_like(partials)
    for centre, width in zip(formants.T.astype(np.float32)[..., None], widths.tolist(), strict=True):
        power *= centre**4 / ((centre**2 - partials**2) ** 2 + (partials * width) ** 2)
    spectra = np.sqrt(power) * numbers ** -rng.uniform(0.7, 2.1) / (1 + closure[:, None] * (partials / 700) ** 2)
    # A formant that meets a harmonic makes the voice louder, but a singer evens out most of that.
    return spectra / np.linalg.norm(spectra, axis=1, keepdims=True) ** 0.7


def singer(rng):
    low, typical_s = rng.integers(40, 70), log_uniform(rng, 0.17, 1.1)
    written = melody(rng, low, low + 12, typical_s=typical_s, out_of_tune=rng.uniform(0.05, 0.22), shortest_s=0.1)
    if rng.random() < 0.6:  # most songs have a syllable to a note
        written = [note._replace(slurred=note.slurred and rng.random() < 0.5) for note in written]
    notes, closures = _syllables(rng, written)
    notes = with_slides(rng, notes, log_uniform(rng, 0.05, 0.18))
    expression, (shut, dip_db, noise) = played(rng, notes, sung=True), _articulate(rng, closures)
    expression.slide[:] -= rng.uniform(0, 0.13) * np.minimum(dip_db, 12)  # the voice sags behind a closed mouth
    pitch, formants = pitch_of(notes, expression), _formants(rng, notes, closures, shut[::HOP])
    spectra = _spectra(rng, hertz(pitch[::HOP]), formants * (0.9 + (low - 40) / 90), shut[::HOP])
    voice = harmonic_tone(pitch, spectra, rng.normal(0, 0.7, spectra.shape[1]))
    voice = voice / voice.std() * (1 + rng.uniform(0, 0.1) * wander(rng, 0.01))
    voice += log_uniform(rng, 0.01, 0.15) * band_noise(rng, log_uniform(rng, 700, 3000), 0.7)
    level = note_levels(notes, log_uniform(rng, 0.015, 0.08)) * amplitude(-dip_db) * expression.swell
    return Phrase(voice * level + noise, notes, expression)
