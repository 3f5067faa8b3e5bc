"""The demonstration: the model plays a phrase, and its brightness is laid on a flat sawtooth with the same notes.

Then the clarinet plays them from a plain score, without the phrase's curve and with it.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from pytimbre.brightness.curves.capture import Capture
from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.shaping.result import Shaping
from pytimbre.brightness.shaping.shape import shape
from pytimbre.dsp.units import to_hertz
from pytimbre.engine.engine import DEFAULT_RATE
from pytimbre.files.audio.writing import writing
from pytimbre.midi import CC_BREATH, CONTROL, NOTE_OFF, NOTE_ON, TimedMidi
from pytimbre.performance.score_playback import ScorePerformance

Note = tuple[float, float, int]  # onset, offset, MIDI pitch

SOUNDS = ("1-clarinet.wav", "2-flat.wav", "3-shaped.wav", "4-plain-score.wav", "5-phrased-score.wav")
PLOT = "brightness.png"
# Dvorak, Symphony No. 9 (1893), the opening of the Largo's tune: pitch and beats.
_LARGO = (
    *((65, 0.75), (68, 0.25), (68, 1), (65, 0.75), (63, 0.25), (61, 1)),
    *((63, 0.75), (65, 0.25), (68, 0.75), (65, 0.25), (63, 2)),
)
_BEAT_S, _LEAD_IN_S, _BREATH_STEP_S = 0.95, 0.15, 0.008


def phrase() -> tuple[list[Note], Callable[[np.ndarray], np.ndarray]]:
    """The notes, and a breath that arches over the phrase and swells within each note."""
    edges = _LEAD_IN_S + _BEAT_S * np.cumsum([0, *(beats for _, beats in _LARGO)])
    notes = [(edges[i], edges[i + 1], pitch) for i, (pitch, _) in enumerate(_LARGO)]

    def breath(time: np.ndarray) -> np.ndarray:
        arch = np.interp(time, edges[[0, 2, 5, 6, 8, 9, 10, 11]], (0.35, 0.7, 0.45, 0.45, 0.8, 0.8, 0.55, 0.15))
        index = np.clip(np.searchsorted(edges, time) - 1, 0, len(notes) - 1)
        length = np.diff(edges)[index]
        return arch + 0.2 * np.minimum(length, 1) * np.sin(np.pi * (time - edges[index]) / length) ** 2

    return notes, breath


def blown(notes: Sequence[Note], breath: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """The notes on the clarinet, under a breath from 0 to 1 that is given against seconds."""
    time = np.arange(0, notes[-1][1], _BREATH_STEP_S)
    values = np.rint(127 * np.clip(breath(time), 0, 1)).astype(int).tolist()
    messages = [TimedMidi(moment, CONTROL, CC_BREATH, value) for moment, value in zip(time, values, strict=True)]
    return scored(notes, 70, messages)


def scored(
    notes: Sequence[Note], velocity: int, controls: Sequence[TimedMidi] = (), like: Curve | None = None
) -> np.ndarray:
    messages = list(controls)
    for onset, offset, pitch in notes:
        messages += [TimedMidi(onset, NOTE_ON, pitch, velocity), TimedMidi(offset, NOTE_OFF, pitch)]
    return np.vstack(list(ScorePerformance(sorted(messages, key=lambda message: message.time), like=like).blocks()))[
        :, 0
    ]


def curve_of(samples: np.ndarray, description: str) -> Curve:
    capture = Capture(DEFAULT_RATE, description)
    capture.push(samples)
    return capture.finish(description, synthetic=True)


def flat(notes: Sequence[Note], frames: int) -> np.ndarray:
    """A bright sawtooth at one level throughout, as a sampler plays at full velocity."""
    out, time = np.zeros(frames), np.arange(frames) / DEFAULT_RATE
    for onset, offset, pitch in notes:
        span = slice(round(onset * DEFAULT_RATE), round((offset + 0.01) * DEFAULT_RATE))
        age, f0 = time[span] - onset, to_hertz(pitch)
        wave = sum(np.sin(2 * np.pi * f0 * h * age) / h for h in range(1, int(9000 / f0)))
        out[span] += 0.1 * wave * np.clip(np.minimum(age, age[-1] - age) / 0.02, 0, 1)
    return out


def make(folder: Path) -> Shaping:
    notes, breath = phrase()
    played = blown(notes, breath)
    curve = curve_of(played, "the demo's phrase")
    sounds = (played, flat(notes, len(played)), None, scored(notes, 100), scored(notes, 110, like=curve))
    for name, samples in zip(SOUNDS, sounds, strict=True):
        if samples is not None:
            with writing(folder / name, DEFAULT_RATE, 1) as write:
                write(samples)
    result = shape(folder / SOUNDS[1], curve, folder / SOUNDS[2])
    result.plot(folder / PLOT, title="The clarinet's brightness, laid on a flat sawtooth")
    return result
