"""Phrases whose every onset and pitch is known, played as people play: slurred and tongued, with scoops and vibrato."""

from typing import NamedTuple

import numpy as np
import soxr
from instruments import RATE, hertz, made_up_spectrum
from scipy.signal import butter, sosfilt

from pytimbre.midi import CC_BREATH, CONTROL, NOTE_OFF, NOTE_ON, TimedMidi
from pytimbre.performance.score_playback import ScorePerformance

SECONDS = 6.0
SAMPLES = round(SECONDS * RATE)
TIME = np.arange(SAMPLES) / RATE
_COARSE = TIME[::32]
_TABLE = 2048


class Note(NamedTuple):
    onset: float
    offset: float
    pitch: float
    slurred: bool  # from the one before
    gain: float


class Phrase(NamedTuple):
    sound: np.ndarray
    notes: list
    pitch: np.ndarray  # of each sample; NaN in a rest


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def wander(rng, seconds):
    """Smooth noise of about unit size, for each sample."""
    count = int(SECONDS / seconds) + 3
    knots = rng.normal(0, 1, count)
    place = _COARSE / seconds + rng.random()
    ease = 0.5 - 0.5 * np.cos(np.pi * (place % 1))
    index = place.astype(int)
    return np.interp(TIME, _COARSE, knots[index] * (1 - ease) + knots[index + 1] * ease)


def score(rng, low, high, *, plucked=False):
    typical, slurring = log_uniform(rng, 0.09, 1.6) if rng.random() < 0.82 else 4, rng.choice([0, 0.4, 0.7, 1])
    trill, tuning = rng.random() < 0.08, rng.uniform(-0.5, 0.5)
    unevenness, spread = rng.choice([0, 2, 4]), rng.choice([0, 0.08, 0.12])
    start, key, notes = (
        rng.choice([0, rng.uniform(0.02, 1.2)], p=[0.15, 0.85]),
        rng.integers(low, high + 1),
        [],
    )
    while start < SECONDS - 0.2:
        length = rng.uniform(0.07, 0.13) if trill else max(typical * log_uniform(rng, 0.5, 2), 0.07)
        joined = bool(notes) and start == notes[-1].offset
        slurred = (
            joined and not plucked and abs(key + tuning - notes[-1].pitch) > 0.5 and (trill or rng.random() < slurring)
        )
        gap = 0.0
        if not trill and rng.random() < 0.5 - 0.4 * slurring:
            gap = log_uniform(rng, 0.02, 0.9) if rng.random() < 0.7 else rng.uniform(0.02, 0.12)
        gain = 10 ** ((rng.normal(0, unevenness) - 22 * (not joined and rng.random() < 0.03)) / 20)
        notes.append(Note(start, min(start + length, SECONDS), key + tuning + rng.normal(0, spread), slurred, gain))
        start += length + gap
        sizes, odds = [0, 1, 2, 3, 4, 5, 7, 9, 12, 19, 24, 33], np.array([14, 23, 25, 7, 6, 6, 5, 3, 7, 2, 1, 1])
        leap = rng.choice(sizes, p=odds / odds.sum()) * rng.choice([-1, 1])
        if trill:
            key = round(notes[-2].pitch - tuning) if len(notes) > 1 else key + rng.choice([1, 2])
        else:
            key = np.clip(key + leap if low <= key + leap <= high else key - leap, low, high)
    return notes


def _ornament(rng, notes):
    """The pitch's movement about each note's own, and the swell and tremolo of the level."""
    depth = rng.choice([0, rng.uniform(0.05, 0.45), rng.uniform(0.4, 1.1)], p=[0.5, 0.33, 0.17])
    depth *= min(np.median([note.offset - note.onset for note in notes]) / 0.4, 1) ** 2
    human = rng.random() < 0.75
    phase = 2 * np.pi * (np.cumsum(rng.uniform(4.3, 7.3) * (1 + 0.04 * human * wander(rng, 0.5))) / RATE + rng.random())
    bend = depth * np.sin(phase) * (1 + 0.2 * human * wander(rng, 0.7))
    tremolo = rng.uniform(0, 0.3) * (depth > 0 or rng.random() < 0.1) * np.sin(phase + rng.uniform(0, 6.3))
    if not human:
        return bend, 1 + tremolo
    bend += rng.uniform(0, 0.1) * wander(rng, 0.25) + rng.uniform(0, 0.03) * wander(rng, 0.02)
    scooping, clumsy = rng.choice([0.1, 0.3, 0.8], p=[0.5, 0.3, 0.2]), rng.choice([0, 0.2, 0.5])
    swell = rng.uniform(0, 3.5) * wander(rng, rng.uniform(0.4, 1.5))
    swell += rng.uniform(0, 0.5) * wander(rng, 0.03) + rng.choice([0, 0.7, 1.4]) * wander(rng, 0.12)
    for note in notes:
        span = slice(round(note.onset * RATE), round(note.offset * RATE))
        age, left = TIME[span] - note.onset, note.offset - TIME[span]
        if not note.slurred:
            bend[span] += rng.normal(-0.4, 0.7) * scooping * np.exp(-age / rng.uniform(0.01, 0.05))
        if note.offset - note.onset < 0.2:
            continue
        if rng.random() < clumsy:  # fingers pass through a wrong note, or the note speaks in the wrong register
            wrong = rng.choice([-12, -5, -3, -2, -1, 1, 2, 3, 5, 12]) * (
                1 - _ramp(age - rng.uniform(0.005, 0.025), 0.008)
            )
            bend[span] += wrong * (note.slurred or rng.random() < 0.4)
        if rng.random() < clumsy:  # fingers move before the tongue has stopped the note
            ending = 1 - _ramp(left - rng.uniform(0.01, 0.06), 0.015)
            bend[span] += rng.normal(0, 0.6) * ending
            swell[span] += rng.uniform(-9, 3) * ending
    return bend, (1 + tremolo) * 10 ** (swell / 20)


def labelled(sound, notes, bend):
    pitch = np.full(SAMPLES, np.nan)
    for note in notes:
        span = slice(round(note.onset * RATE), round(note.offset * RATE))
        pitch[span] = note.pitch + bend[span]
    return Phrase(sound / (sound.std() + 1e-9), notes, pitch)


def _ramp(time, seconds):
    return 0.5 - 0.5 * np.cos(np.pi * np.clip(time / seconds, 0, 1))


def _cycle(amplitudes, phases, pitch):
    audible = np.arange(1, len(amplitudes) + 1) * hertz(pitch + 1) < 0.48 * RATE
    return np.fft.irfft(np.r_[0, amplitudes * audible * np.exp(1j * phases)], _TABLE) * _TABLE / 2


def _read(table, place):
    index = place.astype(int)
    return table[index] + (place - index) * (table[np.minimum(index + 1, len(table) - 1)] - table[index])


def separate_notes(rng, instrument=None):
    """Each note is a sound of its own, and overlaps the next: a sampled instrument's, or a made-up one's."""
    if instrument:
        plucked, samples = instrument
        low, high = round(samples[0][0]), round(samples[-1][0])
    else:
        plucked, low = rng.random() < 0.3, rng.integers(24, 92)
        high, spectrum = min(low + 24, 107), made_up_spectrum(rng)
    notes = score(rng, low, high, plucked=plucked)
    bend, swell = (np.zeros(SAMPLES), 1) if plucked else _ornament(rng, notes)
    sound, decay, ring = np.zeros(SAMPLES), log_uniform(rng, 0.25, 2), log_uniform(rng, 0.01, 0.15)
    tongue, rough, has_dull_attack = log_uniform(rng, 0.004, 0.11), rng.choice([0, 1, 3]), rng.random() < 0.6
    pre_sound_chance = 0 if plucked else rng.choice([0, 0.3, 0.6])
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        # A note may sound faintly for a while before its onset.
        early = rng.uniform(0.03, 0.11) * (rng.random() < pre_sound_chance and not note.slurred and note.onset > 0.15)
        span = slice(round((note.onset - early) * RATE), min(round((note.offset + 0.4) * RATE), SAMPLES))
        age, length = np.maximum(TIME[span] - note.onset, 0), note.offset - note.onset
        rise = 0.002 if plucked else min(tongue * log_uniform(rng, 0.6, 1.7), 0.4 * length)
        if instrument:
            own, sample = samples[np.argmin([abs(each - note.pitch) + rng.uniform(0, 2) for each, _ in samples])]
            skipped = 0 if plucked else rng.uniform(0.1, 0.4) if note.slurred or rng.random() < 0.45 else 0.01
            place = skipped * RATE + np.cumsum(2 ** ((note.pitch + bend[span] - own) / 12))
            if not plucked:  # loop back and forth over the sample's sustain
                place = np.where(
                    place < RATE, place, RATE + 1.8 * RATE - np.abs((place - RATE) % (3.6 * RATE) - 1.8 * RATE)
                )
            tone = _read(sample, np.minimum(place, len(sample) - 1)) * _ramp(len(sample) - place, 4000)
        else:
            amplitudes = spectrum * 10 ** (rng.normal(0, rough, len(spectrum)) / 20)
            phases, phase = (
                rng.uniform(0, 6.3, len(spectrum)),
                np.cumsum(hertz(note.pitch + bend[span])) / RATE % 1 * _TABLE,
            )
            other = amplitudes * np.arange(1, len(spectrum) + 1) ** rng.uniform(-2.5, 0 if plucked else 1)
            tone, dull = (
                _read(_cycle(each, phases, note.pitch), phase)
                for each in (amplitudes, other * amplitudes.max() / other.max())
            )
            share = 1 - np.exp(-2 * age / decay) if plucked else has_dull_attack * np.exp(-age / rise / 1.5)
            tone = (tone + share * (dull - tone)) * (np.exp(-age / decay) if plucked else 1)
        if plucked and rng.random() < 0.3:  # two strings, or two directions of one, beat
            tone *= 1 + rng.uniform(0.1, 0.7) * np.cos(2 * np.pi * log_uniform(rng, 0.4, 4) * age)
        if plucked and rng.random() < 0.5:  # the body rings
            body = np.sin(2 * np.pi * log_uniform(rng, 45, 250) * age) * np.exp(-age / log_uniform(rng, 0.03, 0.2))
            tone += rng.uniform(0, 0.7) * body
        if following and following.onset == note.offset and not following.slurred and not plucked:
            # The tongue or the bow stops the note just before the next.
            lead = min(log_uniform(rng, 0.015, 0.07), 0.3 * length)
            fall = np.exp(-np.maximum(age - length + lead, 0) / (lead * rng.uniform(0.3, 1.2)))
        else:
            fall = np.exp(-np.maximum(age - length, 0) / (ring if plucked else ring / 3))
        fall *= 10 ** (
            -rng.choice([0, rng.uniform(0, 20)], p=[0.7, 0.3])
            * (length > 0.3)
            * _ramp(age - 0.5 * length, 0.5 * length)
            / 20
        )
        speaking = _ramp(TIME[span] - note.onset + 0.15 * rise, rise)
        speaking += (1 - speaking) * bool(early) * log_uniform(rng, 0.03, 0.2) * _ramp(TIME[span] - TIME[span][0], 0.02)
        sound[span] += note.gain * tone * speaking * fall * _ramp(age[-1] - age + (span.stop == SAMPLES), 0.05)
    return labelled(sound * swell, notes, bend)


def continuous_tone(rng):
    """One waveform, which slides or leaps from pitch to pitch: a voice, or an oscillator."""
    low = rng.choice([rng.integers(23, 92), rng.integers(30, 55)])
    notes, spectrum = score(rng, low, min(low + 24, 107)), made_up_spectrum(rng)
    slide, edge = (rng.choice([1e-5, log_uniform(rng, 0.008, longest)]) for longest in (0.13, 0.05))
    bend, swell = _ornament(rng, notes)
    pitch, level, dip = np.full(SAMPLES, notes[0].pitch), np.zeros(SAMPLES), rng.choice([0, rng.uniform(0, 0.7)])
    for before, note in zip([None, *notes], notes, strict=False):
        span = slice(max(round((note.onset - 0.06) * RATE), 0), min(round((note.offset + 0.06) * RATE), SAMPLES))
        age, length = TIME[span] - note.onset, note.offset - note.onset
        seconds = min(slide, 0.4 * length) if before and before.offset == note.onset else 1e-5
        pitch[span] += (note.pitch - pitch[span]) * _ramp(age + seconds / 2, seconds)
        pitch[span.stop :] = note.pitch
        level[span] += (note.gain if slide > 1e-4 else 1) * (
            _ramp(age + edge / 4, edge) - _ramp(age - length + edge / 4, edge)
        )
        if before and before.offset == note.onset:
            depth = dip if note.slurred else rng.uniform(0.45, 1)
            level[span] *= 1 - depth * np.exp(-(((age + 0.01 * (not note.slurred)) / rng.uniform(0.01, 0.03)) ** 2))
    phases = rng.uniform(0, 6.3, len(spectrum)) if rng.random() < 0.5 else np.full(len(spectrum), -np.pi / 2)
    cycle = _cycle(spectrum, phases, max(note.pitch for note in notes))
    tone = _read(cycle, np.cumsum(hertz(pitch + bend)) / RATE % 1 * _TABLE)
    return labelled(tone * level * swell, notes, bend)


def our_clarinet(rng, notes=None):
    low = rng.integers(30, 76)
    notes = [note._replace(pitch=round(note.pitch)) for note in notes or score(rng, low, low + 20)]
    notes = [
        note._replace(slurred=note.slurred and note.pitch != before.pitch)
        for before, note in zip([notes[0], *notes], notes, strict=False)
    ]
    messages, velocity = [], rng.integers(35, 120)
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        end = note.offset
        if following and following.onset == end:
            end += 0.002 if following.slurred else -rng.choice([0, 0.03]) * (end - note.onset > 0.1)
        strength = int(np.clip(velocity * note.gain**0.66, 10, 127))
        messages += [TimedMidi(note.onset, NOTE_ON, note.pitch, strength), TimedMidi(end - 1e-4, NOTE_OFF, note.pitch)]
    if rng.random() < 0.3:
        breath = np.clip(velocity + 15 * wander(rng, 0.6), 20, 127)
        messages += [TimedMidi(TIME[i], CONTROL, CC_BREATH, int(breath[i])) for i in range(0, SAMPLES, 400)]
    settings = {
        "vibrato": rng.choice([0, rng.random()]),
        "lip": rng.random(),
        "noise": rng.choice([0.25, rng.random()]),
    }
    blocks = ScorePerformance(sorted(messages, key=lambda each: each.time), 2 * RATE, settings).blocks()
    sound = np.pad(soxr.resample(np.vstack(list(blocks))[:, 0], 2, 1, "LQ"), (0, SAMPLES))[:SAMPLES]
    sounded = []
    for before, note in zip([None, *notes], notes, strict=False):
        # A slur is timed from the middle of its slide, and a repeated note from the end of the tongue.
        late = 0.004
        if before and before.offset == note.onset:
            late = 0.033 if before.pitch == note.pitch else 0.004 + 1 / hertz(min(before.pitch, note.pitch))
            sounded[-1] = sounded[-1]._replace(offset=note.onset + late)
        sounded.append(note._replace(onset=note.onset + late))
    return labelled(sound.astype(float), sounded, np.zeros(SAMPLES))


def with_instrument_noise(rng, phrase):
    """Adds breath noise that swells with the tone, a chiff at attacks, and an instrument's or microphone's EQ."""
    sound = phrase.sound.copy()
    noise = sosfilt(
        butter(1, sorted(log_uniform(rng, 150, 8000, 2) * [1, 1.01]), "band", fs=RATE, output="sos"),
        rng.normal(0, 1, SAMPLES),
    )
    level = np.sqrt(sosfilt(butter(1, 20, fs=RATE, output="sos"), sound**2))
    air, chiff = np.full(SAMPLES, 10 ** rng.uniform(-2.5, -0.8)), 10 ** rng.uniform(-1.5, 0)
    for note in phrase.notes:
        span = slice(round(note.onset * RATE), round(note.onset * RATE) + RATE // 5)
        air[span] += (
            chiff
            * rng.random()
            * (0.4 if note.slurred else 1)
            * np.exp((note.onset - TIME[span]) / rng.uniform(0.01, 0.05))
        )
    sound += noise / noise.std() * level * air
    hertzes = np.fft.rfftfreq(SAMPLES, 1 / RATE) + 1
    colour_db = np.interp(np.log2(hertzes), np.linspace(5, 13.5, 14), rng.normal(0, rng.uniform(0, 5), 14))
    lowest = rng.choice([1, log_uniform(rng, 40, 250)])
    sound = sosfilt(butter(2, lowest, "high", fs=RATE, output="sos"), sound) if lowest > 1 else sound
    taps = np.fft.irfft(10 ** (colour_db[:: SAMPLES // 256][:129] / 20))
    sound = np.convolve(sound, np.roll(taps, 32)[:64] * np.hanning(64))[32 : 32 + SAMPLES]
    return phrase._replace(sound=sound / sound.std())


def any_phrase(rng, instruments):
    kind = rng.choice(4, p=[0.45, 0.15, 0.28, 0.12])
    if kind == 0:
        phrase = separate_notes(rng, instruments[rng.integers(len(instruments))])
    else:
        phrase = (separate_notes, continuous_tone, our_clarinet)[kind - 1](rng)
    return with_instrument_noise(rng, phrase) if rng.random() < 0.6 else phrase
