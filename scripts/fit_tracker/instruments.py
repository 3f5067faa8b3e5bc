"""Single notes to build phrases from: FluidSynth's instruments, and made-up ones."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from pytimbre.files.midi.midi_file import write_midi
from pytimbre.midi import NOTE_OFF, NOTE_ON, PROGRAM, TimedMidi

RATE = 22_050
SOUNDFONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
_NOTE_S, _GAP_S, _EVERY = 3.0, 1.0, 3
# General MIDI programs, each with its range.
BLOWN_OR_BOWED = {
    **{40: (55, 96), 41: (48, 84), 42: (36, 76), 43: (28, 60), 110: (55, 88), 52: (43, 79), 53: (43, 79), 54: (43, 79)},
    **{56: (54, 84), 57: (40, 72), 58: (28, 58), 59: (55, 82), 60: (36, 77), 22: (55, 84), 20: (40, 84), 109: (55, 79)},
    **{64: (56, 87), 65: (49, 81), 66: (44, 76), 67: (36, 69), 68: (58, 91), 69: (52, 81), 70: (34, 72), 71: (40, 91)},
    **{
        72: (74, 108),
        73: (60, 96),
        74: (60, 96),
        75: (60, 90),
        77: (55, 84),
        78: (67, 96),
        79: (60, 90),
        111: (55, 84),
    },
}
PLUCKED_OR_STRUCK = {
    **{0: (28, 96), 4: (36, 84), 6: (36, 88), 11: (53, 89), 24: (40, 81), 25: (40, 84), 26: (40, 81), 27: (40, 84)},
    **{32: (28, 55), 33: (28, 60), 34: (28, 60), 35: (28, 60), 45: (40, 84), 46: (36, 96), 104: (48, 77)},
    **{105: (48, 84), 106: (50, 79), 107: (50, 84)},
}


def hertz(pitch):
    return 440 * 2 ** ((pitch - 69) / 12)


def _true_pitch(sound, nominal):
    """A sample's measured pitch, or None if that is not near its key."""
    body = sound[RATE // 10 : RATE]
    size = 1 << 16
    autocorrelation = np.fft.irfft(np.abs(np.fft.rfft(body, size)) ** 2, 4 * size)
    period = 4 * RATE / hertz(nominal)
    low = int(period / 1.04)
    lag = low + np.argmax(autocorrelation[low : int(period * 1.04) + 2])
    half = autocorrelation[int(lag / 2 * 0.98) : int(lag / 2 * 1.02) + 2].max()
    if autocorrelation[lag] < 0.7 * autocorrelation[0] or half > 0.97 * autocorrelation[lag]:
        return None
    left, top, right = autocorrelation[lag - 1 : lag + 2]
    lag += np.clip(0.5 * (left - right) / (left - 2 * top + right), -1, 1)
    return 69 + 12 * np.log2(4 * RATE / lag / 440)


def _sampled(program, span, folder):
    keys = [(key, velocity) for key in range(span[0], span[1] + 1, _EVERY) for velocity in (55, 110)]
    messages = [TimedMidi(0, PROGRAM, program)]
    for index, (key, velocity) in enumerate(keys):
        start = index * (_NOTE_S + _GAP_S)
        messages += [TimedMidi(start, NOTE_ON, key, velocity), TimedMidi(start + _NOTE_S, NOTE_OFF, key)]
    write_midi(folder / "notes.mid", messages)
    line = f"fluidsynth -ni -q -R 0 -C 0 -g 0.5 -O float -r {RATE} -F".split()
    subprocess.run([*line, folder / "notes.wav", SOUNDFONT, folder / "notes.mid"], check=True, capture_output=True)
    whole = soundfile.read(folder / "notes.wav", dtype="float32")[0].mean(axis=1)
    for index, (key, _) in enumerate(keys):
        sound = whole[round(index * (_NOTE_S + _GAP_S) * RATE) :][: round(_NOTE_S * RATE)]
        if np.abs(sound).max() > 1e-4 and (pitch := _true_pitch(sound, key)):
            sound = sound[np.argmax(np.abs(sound) > 0.04 * np.abs(sound[: RATE // 2]).max()) :]
            yield pitch, sound / sound[: RATE // 2].std()


def sampled_instruments():
    """For each: whether it is plucked, and its notes as pitches and sounds."""
    with tempfile.TemporaryDirectory() as folder:
        found = [
            (program in PLUCKED_OR_STRUCK, list(_sampled(program, span, Path(folder))))
            for program, span in (BLOWN_OR_BOWED | PLUCKED_OR_STRUCK).items()
        ]
    return [(plucked, notes) for plucked, notes in found if len(notes) > 5]


def made_up_spectrum(rng):
    """Amplitudes of harmonics, of which the lowest that sound have no common factor."""
    count = rng.choice([1, 2, 3, 4, 6, 8, 12, 16, 24, 40], p=[0.05, 0.06, 0.04, 0.15, 0.15, 0.1, 0.1, 0.1, 0.15, 0.1])
    numbers = np.arange(1, count + 1)
    amplitudes = numbers ** -rng.uniform(0, 2) * 10 ** (rng.normal(0, rng.choice([0, 3, 6]), count) / 20)
    if count > 4 and rng.random() < 0.25:
        amplitudes[1:6:2] *= 10 ** rng.uniform(-1.7, -0.3)
    if count > 1 and rng.random() < 0.3:
        amplitudes[0] *= 10 ** rng.uniform(-2.5 if count > 3 else -0.8, -0.3)
    amplitudes[0] = max(amplitudes[0], 0.12 * amplitudes.max() * (count < 4))
    return amplitudes / np.sqrt(0.5 * (amplitudes**2).sum())
