"""What a clarinettist would read off a recorded performance: which note to finger when, how in tune, and how loud."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pytimbre.analysis.descriptors import DescriptorExtractor
from pytimbre.brightness.curves.capture import NOTE_MARGIN_S
from pytimbre.brightness.curves.curve import Curve
from pytimbre.clarinet.instruments import Instrument
from pytimbre.dsp.declicking import declicked
from pytimbre.dsp.units import to_decibels, to_midi
from pytimbre.performance.voice_goal import WIDEST_INTONATION

LINGER_S = 0.15  # a note is held this long while the recorded one dies away
_SHORTEST_REST_S, _SHORTEST_NOTE_S = 0.03, 0.01
_BLUR_S = 0.015  # this close to a change of note, a measured pitch may belong to either note
_FINE_WINDOW_S = 0.03  # short enough for a stroke of the tongue, and two periods of a cello's lowest note
_OCTAVE_COST = 0.02  # each octave of transposition must bring this share of the time into range


class Envelope(NamedTuple):
    time: np.ndarray
    level_db: np.ndarray
    window_s: float


def fine_envelope(blocks: Iterable[np.ndarray], rate: int) -> Envelope:
    """A recording's level in short windows. A curve's own level is too smooth to show tonguing."""
    meter = Meter(rate, "rms", _FINE_WINDOW_S)
    for block in blocks:
        meter.push(block)
    time, rms = meter.finish()
    return Envelope(time, to_decibels(declicked(rms, _FINE_WINDOW_S, _FINE_WINDOW_S / 4)), _FINE_WINDOW_S)


class Meter:
    """One descriptor of a stream."""

    _BATCH = 1 << 15

    def __init__(self, rate: int, name: str, window_s: float) -> None:
        self._name, self._rows = name, [np.zeros((2, 0))]
        # The pitch is given as 0 throughout, so that nothing is taken for background noise.
        self._extractor = DescriptorExtractor(
            rate, (name,), window_s, window_s / 4, lambda times: np.zeros((2, len(times)))
        )

    def push(self, samples: np.ndarray) -> None:
        for start in range(0, len(samples), self._BATCH):
            self._keep(self._extractor.push(samples[start : start + self._BATCH]))

    def _keep(self, frames: np.ndarray) -> None:
        self._rows.append(np.array((frames["time"], frames[self._name])))

    def finish(self) -> np.ndarray:
        """A row of times, and one of values."""
        self._keep(self._extractor.finish())
        return np.hstack(self._rows)


def into_range(notes: np.ndarray, instrument: Instrument) -> tuple[int, np.ndarray]:
    """The octaves that the whole melody is moved by, and each note's semitones: one still out of range moves more."""
    pitches, lowest, highest = np.rint(notes["pitch"]), instrument.lowest, instrument.highest

    def cost(octaves: int) -> float:
        outside = (pitches + 12 * octaves < lowest) | (pitches + 12 * octaves > highest)
        return float(np.average(outside, weights=notes["offset"] - notes["onset"])) + _OCTAVE_COST * abs(octaves)

    octaves = min(range(-4, 5), key=cost)
    return octaves, 12 * np.clip(octaves, np.ceil((lowest - pitches) / 12), np.floor((highest - pitches) / 12))


def fingering(curve: Curve, time: np.ndarray, window_s: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each moment: which of the curve's notes it belongs to, whether that is held, and the recorded pitch.

    A level measured over a long `window_s` hides tonguing, so repeated notes are then separated by a rest.
    """
    notes = curve.notes
    onsets, following = notes["onset"], np.append(notes["onset"][1:], np.inf)
    index = np.maximum(np.searchsorted(onsets, time, side="right") - 1, 0)
    joined = following - notes["offset"] < _SHORTEST_REST_S
    if window_s > _SHORTEST_REST_S:
        joined &= np.append(np.diff(np.rint(notes["pitch"])) != 0, True)
    lingering = np.clip(following - window_s, notes["offset"], notes["offset"] + LINGER_S)
    ends = np.where(joined, following, np.minimum(lingering, following - _SHORTEST_REST_S))
    held = (time >= onsets[index]) & (time < np.maximum(ends, onsets + _SHORTEST_NOTE_S)[index])

    # Each note uses only its own pitch points, so that a slur has no glide unless the recording has one.
    recorded, pitches = notes["pitch"][index], to_midi(np.maximum(curve.pitch, 1.0))
    firsts = np.searchsorted(curve.time, onsets + _BLUR_S)
    lasts = np.searchsorted(curve.time, np.minimum(notes["offset"] + NOTE_MARGIN_S, following - _BLUR_S))
    moments = np.searchsorted(index, np.arange(len(notes) + 1))
    for number, pitch in enumerate(notes["pitch"]):
        points, own = np.arange(firsts[number], lasts[number]), slice(moments[number], moments[number + 1])
        points = points[np.abs(pitches[points] - pitch) < WIDEST_INTONATION]
        if len(points):
            recorded[own] = np.interp(time[own], curve.time[points], pitches[points])
    return index, held, recorded


def dying_in_rests(level: np.ndarray, time: np.ndarray, notes: np.ndarray) -> np.ndarray:
    """After its end a note only fades: a consonant or a breath that follows is not blown."""
    level, ends = level.copy(), np.append(notes["onset"][1:] - _SHORTEST_REST_S, np.inf)
    for first, last in np.searchsorted(time, np.column_stack((notes["offset"], ends))):
        level[first:last] = np.minimum.accumulate(level[first:last])
    return level
