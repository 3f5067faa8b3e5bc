"""Single notes and drum strokes of General MIDI soundfonts, played by FluidSynth."""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile
from scipy.signal import butter, sosfilt
from signals import RATE, hertz

SAMPLE_RATE = 2 * RATE  # so that reading between samples is accurate
NOTE_S, STROKE_S = 3.0, 1.0
_GAP_S, _EVERY = 1.0, 3
# General MIDI programs, each with its range.
_BOWED = {40: (55, 96), 41: (48, 84), 42: (36, 76), 43: (28, 60), 110: (55, 88)}
_SUNG = {52: (43, 79), 53: (43, 79), 54: (43, 79)}
_BRASS = {56: (54, 84), 57: (40, 72), 58: (28, 58), 59: (55, 82), 60: (36, 77)}
_SAXOPHONES = {64: (56, 87), 65: (49, 81), 66: (44, 76), 67: (36, 69)}
_REEDS = {20: (40, 84), 22: (55, 84), 68: (58, 91), 69: (52, 81), 70: (34, 72), 71: (40, 91), 111: (55, 84)}
_FLUTES = {72: (74, 108), 73: (60, 96), 74: (60, 96), 75: (60, 90), 77: (55, 84), 78: (67, 96), 79: (60, 90)}
_STRUCK = {0: (28, 96), 4: (36, 84), 6: (36, 88), 11: (53, 89)}
_GUITARS = {24: (40, 81), 25: (40, 84), 26: (40, 81), 27: (40, 84), 32: (28, 55), 33: (28, 60), 34: (28, 60)}
_OTHER_STRINGS = {35: (28, 60), 45: (40, 84), 46: (36, 96), 104: (48, 77), 105: (48, 84), 106: (50, 79), 107: (50, 84)}
_PLUCKED = _STRUCK | _GUITARS | _OTHER_STRINGS
PROGRAMS = _GUITARS | _BOWED | _SUNG | _BRASS | _SAXOPHONES | _REEDS | _FLUTES | _PLUCKED
KITS, _DRUM_CHANNEL = (0, 8, 16, 24, 25, 32, 40), 9
_DRUMS = {
    "kick": (35, 36),
    "snare": (37, 38, 39, 40),
    "cymbal": (42, 44, 46, 49, 51, 54, 57, 69),
    "tom": (41, 43, 45, 47, 48, 50, 61, 63, 64),
}
_ANTIALIASING = butter(8, 0.44 * RATE, fs=SAMPLE_RATE, output="sos")


class Instrument(NamedTuple):
    is_plucked: bool  # or struck
    samples: list  # of a measured pitch and a sound, from the lowest up


class Sounds(NamedTuple):
    instruments: list
    kits: list  # each maps a kind of drum to its strokes


def _play(soundfont, channel, program, keys, seconds):
    """The sound of each key and velocity."""
    track, ticks_per_s = mido.MidiTrack([mido.Message("program_change", channel=channel, program=program)]), 960
    for index, (key, velocity) in enumerate(keys):
        gap, length = round(_GAP_S * ticks_per_s) * bool(index), round(seconds * ticks_per_s)
        track.append(mido.Message("note_on", channel=channel, note=key, velocity=velocity, time=gap))
        track.append(mido.Message("note_off", channel=channel, note=key, time=length))
        track.append(mido.Message("control_change", channel=channel, control=120))  # all sound off
    with tempfile.TemporaryDirectory() as folder:
        score, wav = Path(folder, "notes.mid"), Path(folder, "notes.wav")
        mido.MidiFile(tracks=[track], ticks_per_beat=ticks_per_s // 2).save(score)
        line = f"fluidsynth -ni -q -R 0 -C 0 -g 0.5 -O float -r {SAMPLE_RATE} -o synth.dynamic-sample-loading=1 -F"
        subprocess.run([*line.split(), wav, soundfont, score], check=True, capture_output=True)
        whole = sosfilt(_ANTIALIASING, soundfile.read(wav)[0].mean(axis=1)).astype(np.float32)
    starts = np.arange(len(keys)) * round((seconds + _GAP_S) * SAMPLE_RATE)
    return [whole[start : start + round(seconds * SAMPLE_RATE)] for start in starts]


def _from_its_attack(sound):
    return sound[np.argmax(np.abs(sound) > 0.04 * np.abs(sound[: SAMPLE_RATE // 2]).max()) :]


def _true_pitch(sound, key):
    """A sample's measured pitch, or None if that is not near its key."""
    body, size = sound[SAMPLE_RATE // 10 : SAMPLE_RATE], 1 << 15
    autocorrelation = np.fft.irfft(np.abs(np.fft.rfft(body, size)) ** 2, 4 * size)
    period = 4 * SAMPLE_RATE / hertz(key)
    low = int(period / 1.04)
    lag = low + np.argmax(autocorrelation[low : int(period * 1.04) + 2])
    half = autocorrelation[int(lag / 2 * 0.98) : int(lag / 2 * 1.02) + 2].max()
    if autocorrelation[lag] < 0.7 * autocorrelation[0] or half > 0.97 * autocorrelation[lag]:
        return None
    left, top, right = autocorrelation[lag - 1 : lag + 2]
    lag += np.clip(0.5 * (left - right) / (left - 2 * top + right), -1, 1)
    return 69 + 12 * np.log2(4 * SAMPLE_RATE / lag / 440)


def instrument(soundfont, program):
    low, high = PROGRAMS[program]
    keys, samples = [(key, velocity) for key in range(low, high + 1, _EVERY) for velocity in (55, 110)], []
    for (key, _), sound in zip(keys, _play(soundfont, 0, program, keys, NOTE_S), strict=True):
        if np.abs(sound).max() > 1e-4 and (pitch := _true_pitch(sound, key)):
            sound = _from_its_attack(sound)
            samples.append((pitch, sound / sound[: SAMPLE_RATE // 2].std()))
    return Instrument(program in _PLUCKED, samples)


def kit(soundfont, program):
    found = {}
    for kind, keys in _DRUMS.items():
        strokes = _play(soundfont, _DRUM_CHANNEL, program, [(key, 100) for key in keys], STROKE_S)
        found[kind] = [_from_its_attack(each) / np.abs(each).max() for each in strokes if each.any()]
    return found
