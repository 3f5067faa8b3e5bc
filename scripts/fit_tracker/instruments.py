"""Phrases played on sampled and made-up instruments, with every onset and pitch known."""

import numba
import numpy as np
from expression import Phrase, pitch_of, plain, played, with_slides
from scipy.signal import fftconvolve, resample_poly
from scores import melody, pairs
from signals import (
    HOP,
    RATE,
    SAMPLES,
    TIME,
    add,
    amplitude,
    band_noise,
    between,
    filtered,
    harmonic_tone,
    hertz,
    log_uniform,
    pick,
    ramp,
    read,
)
from soundfonts import SAMPLE_RATE

_REED_OVERSAMPLING = 4


def made_up_spectrum(rng):
    """Amplitudes of harmonics, of which the lowest that sound have no common factor."""
    count = pick(rng, {1: 5, 2: 6, 3: 4, 4: 15, 6: 15, 8: 10, 12: 10, 16: 10, 24: 15, 40: 10})
    slope = rng.uniform(0, 2) * (rng.random() < 0.9)
    amplitudes = np.arange(1, count + 1) ** -slope * amplitude(rng.normal(0, rng.choice([0, 3, 6]), count))
    if count > 4 and rng.random() < 0.25:
        amplitudes[1 : rng.choice([6, 40]) : 2] *= 10 ** rng.uniform(-2.4, -0.3)
    if count > 1 and rng.random() < 0.3:
        amplitudes[0] *= 10 ** rng.uniform(-2.5 if count > 3 else -0.8, -0.3)
    amplitudes[0] = max(amplitudes[0], 0.12 * amplitudes.max() * (count < 4))
    return amplitudes / np.sqrt(0.5 * (amplitudes**2).sum())


def any_phases(rng, count):
    return rng.uniform(0, 6.3, count) if rng.random() < 0.55 else np.zeros(count)


def range_of(rng, instrument):
    if instrument:
        return round(instrument.samples[0][0]), round(instrument.samples[-1][0])
    low = rng.integers(23, 92) if rng.random() < 0.6 else rng.integers(30, 60)
    return low, min(low + 24, 107)


def _sample_at(rng, instrument, pitch, skipped_s=0.0):
    """The nearest sample, read at a pitch for each sample. One that is blown or bowed loops back and forth."""
    middle = np.median(pitch[::HOP])
    own, sample = min(instrument.samples, key=lambda each: abs(each[0] - middle) + rng.uniform(0, 2))
    seconds = skipped_s + np.cumsum(np.exp2((pitch - own) / 12)) / RATE
    if instrument.is_plucked:
        return read(sample, seconds * SAMPLE_RATE) * ramp(len(sample) / SAMPLE_RATE - seconds, 0.3)
    return read(sample, SAMPLE_RATE * np.where(seconds < 1, seconds, 2.6 - np.abs((seconds - 1) % 3.2 - 1.6)))


def _fall(rng, age, note, following, ring_s):
    """A note rings on after its end, unless the tongue, the bow or the finger stops it just before the next."""
    length = note.offset - note.onset
    if following and following.onset == note.offset and not following.slurred:
        lead = min(log_uniform(rng, 0.015, 0.07), 0.3 * length)
        return np.exp(-np.maximum(age - length + lead, 0) / (lead * rng.uniform(0.3, 1.4)))
    return np.exp(-np.maximum(age - length, 0) / ring_s)


def blown_or_bowed(rng, instrument=None, notes=None):
    """Each note is a sound of its own, and overlaps the next."""
    notes = notes or melody(rng, *range_of(rng, instrument))
    expression, spectrum, sound = played(rng, notes), made_up_spectrum(rng), np.zeros(SAMPLES)
    bend, numbers = expression.vibrato + expression.slide, np.arange(1, len(spectrum) + 1)
    ring_s, tongue_s = log_uniform(rng, 0.004, 0.06), log_uniform(rng, 0.004, 0.11)
    roughness_db, has_dull_attack, early_chance = rng.choice([0, 1, 3]), rng.random() < 0.6, rng.choice([0, 0.3, 0.6])
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        # A note may sound faintly for a while before its onset.
        early_s = rng.uniform(0.03, 0.11) * (rng.random() < early_chance and not note.slurred and note.onset > 0.15)
        span, length = between(note.onset - early_s, note.offset + 0.1 + 8 * ring_s), note.offset - note.onset
        age, rise_s = TIME[span] - note.onset, min(tongue_s * log_uniform(rng, 0.6, 1.7), 0.4 * length)
        if instrument:
            skipped_s = rng.uniform(0.1, 0.4) if note.slurred or rng.random() < 0.45 else 0.01
            tone = _sample_at(rng, instrument, note.pitch + bend[span], skipped_s)
        else:
            own = spectrum * amplitude(rng.normal(0, roughness_db, len(spectrum)))
            first = own * numbers ** rng.uniform(-2.5, 1)
            share = has_dull_attack * np.exp(-age[::HOP, None].clip(0) / rise_s / 1.5)
            amplitudes = own + share * (first * own.max() / first.max() - own)
            tone = harmonic_tone(note.pitch + bend[span], amplitudes, rng.uniform(0, 6.3, len(own)))
        fading_db = rng.uniform(0, 20) * (length > 0.3 and rng.random() < 0.3)
        tone *= _fall(rng, age, note, following, ring_s) * amplitude(-fading_db * ramp(age - length / 2, length / 2))
        speaking = ramp(age + 0.15 * rise_s, rise_s)
        speaking += (1 - speaking) * bool(early_s) * log_uniform(rng, 0.03, 0.2) * ramp(age - age[0], 0.02)
        sound[span] += note.gain * tone * speaking * ramp(age[-1] - age + (span.stop == SAMPLES), 0.05)
    return Phrase(sound * expression.swell, notes, expression)


def _made_up_string(rng, spectrum, pitch, age, decay_s, damping):
    numbers, age = np.arange(1, len(spectrum) + 1), age[::HOP, None]
    amplitudes = spectrum * np.exp(-age / decay_s * numbers**damping)
    if rng.random() < 0.35:  # two strings, or two directions of one, beat
        beats = np.cos(2 * np.pi * log_uniform(rng, 0.3, 3) * age * numbers ** rng.random())
        amplitudes *= 1 + rng.uniform(0.1, 0.8, len(spectrum)) * beats
    return harmonic_tone(pitch, amplitudes, any_phases(rng, len(spectrum)))


def plucked(rng, instrument=None, notes=None):
    """A string that is plucked again stops first. Another string may ring on under the next note."""
    notes = notes or melody(rng, *range_of(rng, instrument), slurs=False)
    spectrum, sound = made_up_spectrum(rng), np.zeros(SAMPLES)
    decay_s, damping = log_uniform(rng, 0.2, 2), rng.choice([0, rng.uniform(0.2, 1.2)], p=[0.3, 0.7])
    ring_s, stop_s = log_uniform(rng, 0.004, 0.25), rng.choice([0.002, log_uniform(rng, 0.002, 0.04)])
    body, pick_noise, sharpness = rng.uniform(0, (0.7, 1.2, 0.3)) * (rng.random(3) < 0.45)
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        span = between(note.onset, note.offset + 11 * ring_s)
        age = TIME[span] - TIME[span][0]
        pitch = note.pitch + sharpness * np.exp(-age / 0.06)
        if instrument:
            tone = _sample_at(rng, instrument, pitch)
        else:
            tone = _made_up_string(rng, spectrum, pitch, age, decay_s, damping)
        tone += body * np.sin(2 * np.pi * log_uniform(rng, 45, 250) * age) * np.exp(-age / log_uniform(rng, 0.03, 0.2))
        tone *= ramp(age, 0.002) * np.exp(-np.maximum(TIME[span] - note.offset, 0) / ring_s)
        if following and (abs(following.pitch - note.pitch) < 0.6 or stop_s > 0.01) and rng.random() < 0.8:
            tone *= 1 - ramp(TIME[span] - following.onset + stop_s, stop_s)
        sound[span] += note.gain * tone
        scrape = rng.normal(0, pick_noise * note.gain, RATE // 20) * np.exp(-TIME[: RATE // 20] / 0.006)
        add(sound, note.onset - rng.uniform(0, 0.01), scrape)
    return Phrase(sound, notes, plain())


def note_levels(notes, edge_s):
    level = np.zeros(SAMPLES)
    for note in notes:
        span = between(note.onset - edge_s, note.offset + edge_s)
        rise, fall = (ramp(TIME[span] - time + edge_s / 4, edge_s) for time in (note.onset, note.offset))
        level[span] += note.gain * (rise - fall)
    return level


def _tongued_levels(rng, notes, edge_s, slur_dip, slowest_tongue_s=0.11):
    """The level of one unbroken tone: it dips a little at a slur, and further where a note is struck."""
    level, tongue_s = note_levels(notes, edge_s), log_uniform(rng, 0.02, slowest_tongue_s)
    for before, note in pairs(notes):
        if before:
            span, is_struck = between(note.onset - 0.3, note.onset + 0.2), not note.slurred
            depth, longest_s = (1 - amplitude(-rng.uniform(8, 35)), tongue_s) if is_struck else (slur_dip, 0.035)
            width_s = min(longest_s * rng.uniform(0.5, 1), 0.25 * (before.offset - before.onset))
            age = TIME[span] - note.onset + is_struck * min(0.5 * width_s, 0.012)
            level[span] *= 1 - depth * np.exp(-((age / width_s / np.where(age > 0, rng.uniform(0.5, 1), 1)) ** 2))
    return level


def gliding(rng, instrument=None):
    """One unbroken waveform, which slides or leaps from pitch to pitch: a wind, a fretless string or an oscillator."""
    low, high = range_of(rng, instrument)
    if instrument:  # one sample does not stretch far
        low = rng.integers(low, max(high - 7, low) + 1)
        high = low + 7
    notes = with_slides(rng, melody(rng, low, high), pick(rng, {0: 1, log_uniform(rng, 0.01, 0.25): 3}))
    expression, spectrum = played(rng, notes), made_up_spectrum(rng)
    pitch = pitch_of(notes, expression)
    if instrument:
        tone = _sample_at(rng, instrument, pitch, 0.3)
    else:
        tone = harmonic_tone(pitch, spectrum, any_phases(rng, len(spectrum)))
    edge_s, slur_dip = rng.choice([1e-5, log_uniform(rng, 0.008, 0.05)]), rng.choice([0, rng.uniform(0, 0.7)])
    level = _tongued_levels(rng, notes, edge_s, slur_dip)
    if rng.random() < 0.5:  # a wind instrument darkens as it grows softer
        dull = filtered(tone, 1, hertz(low + 12))
        tone = dull + (tone - dull) * np.minimum(level, 1)
    return Phrase(tone * level * expression.swell, notes, expression)


@numba.njit(fastmath=True)
def _blow(frequency, breath, pole, stiffness):
    """The pressure in a closed bore with a reed that has no mass."""
    rate, bore, returned = RATE * _REED_OVERSAMPLING, np.zeros(len(breath) * _REED_OVERSAMPLING + 2048), 0.0
    for i in range(2048, len(bore)):
        now = (i - 2048) // _REED_OVERSAMPLING
        place = i - (rate / frequency[now] / 2 - pole / (1 - pole))
        before = int(place)
        returned += (1 - pole) * (bore[before] + (place - before) * (bore[before + 1] - bore[before]) - returned)
        across = -0.95 * returned - breath[now]
        bore[i] = breath[now] + across * min(max(0.7 - stiffness * across, -1.0), 1.0)
    return bore[2048:]


def reed(rng, notes=None):
    """A waveguide, in which the old note's wave decays while the new one grows.

    The product's clarinet is not used, so that a change to it never changes the weights.
    """
    low = rng.integers(32, rng.choice([38, 72, 72]))
    notes = notes or melody(rng, low, low + 20)
    notes = with_slides(rng, notes, 0.008 + 2 / hertz(min(note.pitch for note in notes)))
    expression = played(rng, notes)
    blowing = _tongued_levels(rng, [note._replace(gain=1.0) for note in notes], 0.004, rng.uniform(0, 0.3), 0.025)
    breath = rng.uniform(0.8, 0.92) * blowing * (1 + log_uniform(rng, 0.002, 0.04) * rng.normal(0, 1, SAMPLES))
    wave = _blow(hertz(pitch_of(notes, expression)), breath, rng.uniform(0.3, 0.7), 0.3)
    wave = resample_poly(np.diff(wave + log_uniform(rng, 0.003, 0.5) * wave**2, prepend=0), 1, _REED_OVERSAMPLING)
    sound = filtered(wave, rng.choice([1, 2]), log_uniform(rng, 250, 3000))
    dull = filtered(sound, 1, 2 * hertz(low + 10))  # the upper harmonics dip further than the fundamental
    sound = dull + (sound - dull) * _tongued_levels(rng, notes, 0.03, rng.uniform(0.3, 0.9))
    return Phrase(sound * expression.swell, notes, expression)


def with_noise_and_body(rng, phrase):
    """Adds breath or bow noise that swells with the tone and at attacks, a body's resonances, and an equaliser."""
    air, chiff = np.full(SAMPLES, 10 ** rng.uniform(-2.5, -0.8)), 10 ** rng.uniform(-1.5, 0)
    for note in phrase.notes:
        span, size = between(note.onset, note.onset + 0.2), chiff * rng.random() * (0.4 if note.slurred else 1)
        air[span] += size * np.exp((note.onset - TIME[span]) / rng.uniform(0.01, 0.05))
    level = np.sqrt(filtered(phrase.sound**2, 1, 20))
    sound = phrase.sound + band_noise(rng, log_uniform(rng, 300, 4000), log_uniform(rng, 0.1, 1.5)) * level * air
    if rng.random() < 0.4:  # with vibrato, each harmonic then swells by itself, as a violin's do
        ringing = rng.normal(0, 1, RATE // 16) * np.exp(-TIME[: RATE // 16] / log_uniform(rng, 0.002, 0.012))
        sound += rng.uniform(0.3, 1.2) * fftconvolve(sound, ringing / np.linalg.norm(ringing))[:SAMPLES]
    octaves = np.log2(np.fft.rfftfreq(128, 1 / RATE) + 1)
    taps = np.fft.irfft(amplitude(np.interp(octaves, np.linspace(5, 12.5, 13), rng.normal(0, rng.uniform(0, 5), 13))))
    sound = np.convolve(sound, np.roll(taps, 16)[:33] * np.hanning(33), "same")
    return phrase._replace(sound=filtered(sound, 2, log_uniform(rng, 40, 250), "high") if rng.random() < 0.5 else sound)
