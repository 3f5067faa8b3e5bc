"""Gives each note that a voice plays the shape of a curve's next note, in level and brightness."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.playback import Playback
from pytimbre.clarinet import brightness_control
from pytimbre.dsp.breath_law import breath_for
from pytimbre.dsp.units import to_amplitude, to_midi
from pytimbre.engine.engine import Engine
from pytimbre.performance.voice_goal import VoiceGoal

_BY_NOTE = {"mode": "note", "transform": "none", "speed": 1.0}
_MEASURED = 2000  # points of a long curve
_LOUD_PERCENTILE = 95  # of the curve's level: there, a note has the dynamic that it was sent with
_SOFTEST_DB = -30.0


class Phrasing:
    def __init__(self, engine: Engine, voice: int, settings: Mapping[str, Any]) -> None:
        self._engine, self._voice, self._settings = engine, voice, settings
        self.playback = Playback(_BY_NOTE)
        self._curve: Curve | None = None
        self._loud_db, self._instrument = 0.0, ""
        self.factor = 1.0  # by which the curve's brightness is brought into reach

    def note(self, pitch: float | None, velocity: float, duration: float = 0.0) -> None:
        """With no pitch, every note ends."""
        self.playback.note_on(pitch, duration) if velocity and pitch is not None else self.playback.note_off(pitch)

    def next_goal(self, seconds: float) -> VoiceGoal:
        playback = self.playback
        if playback.curve and (playback.curve is not self._curve or self._instrument != self._settings["instrument"]):
            self._measure_curve(playback.curve)
        if not self._engine.is_sounding(self._voice):
            playback.await_next_note()
        if (tone_goal := playback.advance(seconds)) is None:
            return VoiceGoal()
        level, recorded = to_amplitude(max(tone_goal.level_db - self._loud_db, _SOFTEST_DB)), playback.shape.pitch
        return VoiceGoal(
            swell=breath_for(level) - 1,
            brightness=tone_goal.brightness_hz * self.factor,
            brightness_pitch=0.0 if math.isnan(recorded) else max(recorded, 1.0),
        )

    def _measure_curve(self, curve: Curve) -> None:
        points = np.flatnonzero(curve.sounding)
        points = points[:: len(points) // _MEASURED + 1]
        self._curve, self.factor, self._instrument = curve, 1.0, self._settings["instrument"]
        self._loud_db = float(np.percentile(curve.level[points], _LOUD_PERCENTILE))
        if len(curve.notes) and (curve.pitch > 0).all():
            darkest, _, brightest = brightness_control.brightness_range(
                self._engine.rate, self._instrument, to_midi(curve.pitch[points])
            )
            self.factor = math.exp(
                brightness_control.shift_into_reach(np.log(curve.brightness[points]), darkest, brightest)
            )
