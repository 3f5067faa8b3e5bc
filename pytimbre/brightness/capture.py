"""Takes the curve of a stream of sound, from a file or live."""

import numpy as np

from pytimbre.analysis.analyzer import Analyzer, NoteList
from pytimbre.analysis.descriptors import Describer
from pytimbre.brightness.curve import CURVE_NOTE, MAX_SECONDS, Curve, bridged, in_notes
from pytimbre.dsp.units import to_decibels
from pytimbre.errors import PytimbreError

WINDOW_S = 4096 / 44100  # the paper's: long enough to smooth over the beating of partials
HOP_S = WINDOW_S / 4
_TRUSTED_DB = 30.0  # further under the notes around it, a frame is breath or room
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
        nearby = np.lib.stride_tricks.sliding_window_view(np.pad(level, 20, "edge"), 41).max(axis=1)
        trusted = in_notes(time, notes, _NOTE_MARGIN_S) & (level > nearby - _TRUSTED_DB) & (brightness > 0)
        if not trusted.any() or len(time) < 2:
            raise PytimbreError(f"{self._name} holds no notes: a curve is taken from one pitched instrument or voice")
        frame_time, f0 = np.vstack(self._pitches).T
        f0 = f0[np.minimum(np.searchsorted(frame_time, time - 1e-6), len(f0) - 1)]
        pitch = bridged(time, f0, trusted & (f0 > 0))
        return Curve(time.copy(), bridged(time, brightness, trusted), pitch, level, notes, description, synthetic)
