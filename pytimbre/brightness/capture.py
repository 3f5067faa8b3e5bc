"""Takes the curve of a stream of sound, from a file or live."""

import numpy as np

from pytimbre.analysis.analyzer import Analyzer, NoteList
from pytimbre.analysis.descriptors import Describer
from pytimbre.brightness.curve import CURVE_NOTE, MAX_SECONDS, Curve, bridged
from pytimbre.dsp.units import to_decibels
from pytimbre.errors import PytimbreError

WINDOW_S = 4096 / 44100  # the paper's: long enough to smooth over the beating of partials
HOP_S = WINDOW_S / 4
_FADING_DB, _FADED_DB = 8.0, 30.0  # under a note's peak
_NOISE_RATIO = 1.15  # a fading note darkens; if it brightens this much, that is noise
_CLICK_RATIO = 1.8  # between two notes it takes more: this much is a key or the tongue
_REST_S = 0.15
_NOTE_MARGIN_S = 0.03
_BATCH = 1 << 15


class Capture:
    def __init__(self, rate: int, name: str) -> None:
        self.rate, self._name = rate, name
        self._analyzer, self._notes = Analyzer(rate), NoteList()
        self._describer = Describer(rate, ("brightness",), WINDOW_S, HOP_S)
        self._points: list[np.ndarray] = []
        self._pitches: list[np.ndarray] = []
        self._samples = 0

    @property
    def full(self) -> bool:
        return self._samples >= MAX_SECONDS * self.rate

    def push(self, samples: np.ndarray) -> None:
        samples = samples[: MAX_SECONDS * self.rate - self._samples]
        self._samples += len(samples)
        for start in range(0, len(samples), _BATCH):
            batch = samples[start : start + _BATCH]
            self._keep(self._describer.push(batch), self._notes.taking(*self._analyzer.push(batch)))

    def _keep(self, points: np.ndarray, frames: np.ndarray) -> None:
        if len(points):
            self._points.append(np.column_stack((points["time"], points["brightness"], points["rms"])))
        if len(frames):
            self._pitches.append(np.column_stack((frames["time"], frames["f0"])))

    def finish(self, description: str = "", *, synthetic: bool = False) -> Curve:
        self._keep(self._describer.finish(), self._notes.taking(*self._analyzer.finish()))
        found = self._notes.array()
        time, brightness, rms = np.vstack([np.zeros((0, 3)), *self._points]).T
        if not (rms > 1e-5).any():
            raise PytimbreError(f"{self._name} is silent, so it has no brightness to follow")
        notes = np.zeros(len(found), CURVE_NOTE)
        for name, column in (("onset",) * 2, ("release", "release_start"), ("offset",) * 2, ("pitch",) * 2):
            notes[name] = found[column]
        notes["release"] = np.clip(notes["release"], notes["onset"], notes["offset"])
        level = to_decibels(rms)
        frame_time, f0 = np.vstack(self._pitches).T
        f0 = f0[np.minimum(np.searchsorted(frame_time, time - 1e-6), len(f0) - 1)]
        trusted = _trusted(time, brightness, level, notes)
        if not trusted.any() or len(time) < 2:
            raise PytimbreError(f"{self._name} holds no notes: a curve is taken from one pitched instrument or voice")
        pitch = bridged(time, f0, trusted & (f0 > 0))
        return Curve(time.copy(), bridged(time, brightness, trusted), pitch, level, notes, description, synthetic)


def _trusted(time: np.ndarray, brightness: np.ndarray, level: np.ndarray, notes: np.ndarray) -> np.ndarray:
    """The frames whose brightness is the instrument's. As a note fades into a rest, breath and room take over."""
    trusted = np.zeros(len(time), bool)
    rests = np.concatenate(([True], notes["onset"][1:] - notes["offset"][:-1] > _REST_S, [True]))
    for index, (onset, _, offset, _) in enumerate(notes.tolist()):
        span = slice(*np.searchsorted(time, (onset - _NOTE_MARGIN_S, offset + _NOTE_MARGIN_S)))
        if span.stop == span.start:
            continue
        under = level[span].max() - level[span]
        beside_rest = np.where(np.arange(len(under)) < under.argmin(), rests[index], rests[index + 1])
        limit = np.where(beside_rest, _NOISE_RATIO, _CLICK_RATIO) * np.median(brightness[span])
        noisy = (under > _FADING_DB) & (brightness[span] > limit)
        trusted[span] |= (under < _FADED_DB) & ~noisy & (brightness[span] > 0)
    return trusted
