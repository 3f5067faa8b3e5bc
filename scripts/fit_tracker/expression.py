"""How a player moves about the written notes: vibrato, drift, slides, scoops and falls, and swells of the level."""

from typing import NamedTuple

import numpy as np
from scores import pairs
from signals import RATE, SAMPLES, SECONDS, TIME, amplitude, between, log_uniform, ramp, wander


class Expression(NamedTuple):
    """For each sample. The pitch is its note's centre, plus `vibrato` and `slide`, in semitones."""

    vibrato: np.ndarray  # and drift: what belongs to a held note
    slide: np.ndarray  # what is on its way to a note, or from one
    swell: np.ndarray  # a factor on the level


class Phrase(NamedTuple):
    sound: np.ndarray
    notes: list
    expression: Expression


def plain():
    return Expression(np.zeros(SAMPLES), np.zeros(SAMPLES), np.ones(SAMPLES))


def centres(notes, rests=None):
    """The written pitch of each sample. Unless `rests` is given, a rest has the pitch of the nearer note."""
    pitch = np.full(SAMPLES, notes[0].pitch if rests is None else rests, float)
    for before, note in zip([notes[0], *notes], notes, strict=False):
        if rests is not None:
            pitch[between(note.onset, note.offset)] = note.pitch
        elif before is not note:
            pitch[round((before.offset + note.onset) / 2 * RATE) :] = note.pitch
    return pitch


def pitch_of(notes, expression):
    return centres(notes) + expression.vibrato + expression.slide


def with_slides(rng, notes, typical_s):
    """Gives each note that touches the one before the time that it takes to get there."""
    slid = []
    for before, note in pairs(notes):
        longest = 0.75 * min(before.offset - before.onset, note.offset - note.onset) if before else 0
        slid.append(note._replace(slide_s=min(typical_s * log_uniform(rng, 0.6, 1.6), longest)))
    return slid


def slides(rng, notes, overshoot=0.0):
    slide, is_even = np.zeros(SAMPLES), rng.random() < 0.35
    for before, note in pairs(notes):
        if before and note.slide_s > 1e-3:
            span, interval = between(note.onset - note.slide_s / 2, note.offset), note.pitch - before.pitch
            age = TIME[span] - note.onset
            share = np.clip(age / note.slide_s + 0.5, 0, 1)
            slide[span] += interval * (share if is_even else ramp(share, 1))
            slide[between(note.onset, note.offset)] -= interval
            past = np.clip((age - 0.35 * note.slide_s) / rng.uniform(0.08, 0.16), 0, 1)
            slide[span] += np.clip(overshoot * rng.random() * interval, -1, 1) * np.sin(np.pi * past) ** 2
    return slide


def _vibrato(rng, notes, is_steady):
    """Its wave of unit depth, and its depth for each sample."""
    depth = rng.choice([0, rng.uniform(0.05, 0.45), rng.uniform(0.4, 1.1)], p=[0.48, 0.35, 0.17])
    speed = rng.uniform(4.3, 7.3) * (1 + (0 if is_steady else 0.04) * wander(rng, 0.5))
    phase, depths = 2 * np.pi * (np.cumsum(speed) / RATE + rng.random()), np.zeros(SAMPLES)
    delay_s = rng.choice([1e-3, rng.uniform(0.1, 0.6)])
    for note in notes:  # a short note has no time for a wide one
        span, length = between(note.onset, note.offset), note.offset - note.onset
        depths[span] = depth * min(length / 0.5, 1) ** 2 * ramp(TIME[span] - note.onset, delay_s)
    return phase, depths if is_steady else depths * (1 + 0.2 * wander(rng, 0.7))


def _scoops_and_falls(rng, notes, chance):
    slide, longest_s = np.zeros(SAMPLES), rng.choice([0.06, 0.12, 0.2])
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        span, length = between(note.onset, note.offset), note.offset - note.onset
        if not note.slurred and note.slide_s < 0.03 and rng.random() < chance:
            seconds = min(rng.uniform(0.02, longest_s), 0.45 * length)
            depth = log_uniform(rng, 0.3, 3.5) * (-1 if rng.random() < 0.78 else 0.6)
            slide[span] += depth * np.clip(1 - (TIME[span] - note.onset) / seconds, 0, 1) ** rng.uniform(1, 2.5)
        if not (following and following.slurred) and rng.random() < 0.7 * chance:
            seconds = min(rng.uniform(0.02, longest_s), 0.35 * length)
            depth = log_uniform(rng, 0.3, 3.5) * (-1 if rng.random() < 0.75 else 0.5)
            slide[span] += depth * np.clip(1 - (note.offset - TIME[span]) / seconds, 0, 1) ** 2
    return slide


def _stumbles(rng, notes, slide, swell_db):
    chance = rng.choice([0, 0.15, 0.4])
    for note in notes:
        span = between(note.onset, note.offset)
        if note.offset - note.onset < 0.2:
            continue
        if rng.random() < chance:  # fingers pass through a wrong note, or the note speaks in the wrong register
            wrong = rng.choice([-12, -5, -3, -2, -1, 1, 2, 3, 5, 12]) * (note.slurred or rng.random() < 0.4)
            slide[span] += wrong * (1 - ramp(TIME[span] - note.onset - rng.uniform(0.005, 0.025), 0.008))
        if rng.random() < chance:  # fingers move before the tongue has stopped the note
            ending = 1 - ramp(note.offset - TIME[span] - rng.uniform(0.01, 0.06), 0.015)
            slide[span] += rng.normal(0, 0.6) * ending
            swell_db[span] += rng.uniform(-9, 3) * ending


def _tapers(rng, notes):
    """A note before a rest may die away to nothing, and is a note until it has."""
    level, chance = np.ones(SAMPLES), rng.choice([0, 0.7])
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        if not (following and following.onset < note.offset + 0.06) and rng.random() < chance:
            span = between(note.onset, following.onset - 0.03 if following else SECONDS)
            seconds = min(rng.uniform(0.05, 0.45), 0.6 * (note.offset - note.onset))
            level[span] = np.clip((note.offset - TIME[span]) / seconds, 0.03, 1)
    return level


def played(rng, notes, *, sung=False):
    """A singer is freer with the pitch than a player. One player in five is as steady as a synthesiser."""
    is_steady = not sung and rng.random() < 0.2
    phase, depth = _vibrato(rng, notes, is_steady)
    tremolo = rng.uniform(0, 0.3) * (depth.any() or rng.random() < 0.1) * np.sin(phase + rng.uniform(0, 6.3))
    vibrato, slide = depth * np.sin(phase), slides(rng, notes, rng.choice([0, 0.3]) * sung)
    if is_steady:
        return Expression(vibrato, slide, (1 + tremolo) * _tapers(rng, notes))
    drift, jitter = (rng.uniform(0.04, 0.2), rng.uniform(0.02, 0.1)) if sung else rng.uniform(0, (0.1, 0.03))
    vibrato += drift * wander(rng, rng.uniform(0.1, 0.4)) + jitter * wander(rng, rng.uniform(0.012, 0.04))
    slide += _scoops_and_falls(rng, notes, rng.choice([0.3, 0.7] if sung else [0, 0.1, 0.4]))
    swell_db = rng.uniform(0, 3.5) * wander(rng, rng.uniform(0.4, 1.5)) + rng.uniform(0, 0.5) * wander(rng, 0.03)
    swell_db += rng.choice([0, 0.7, 1.4]) * wander(rng, 0.12)
    if not sung:
        _stumbles(rng, notes, slide, swell_db)
    return Expression(vibrato, slide, (1 + tremolo) * amplitude(swell_db) * _tapers(rng, notes))
