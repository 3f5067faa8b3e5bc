"""Plays a recorded performance on the clarinet: plays it, measures the result, corrects, and plays it again."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pytimbre.brightness.curves import capture
from pytimbre.brightness.curves.curve import Curve, in_notes
from pytimbre.clarinet import brightness_control
from pytimbre.clarinet.instruments import INSTRUMENTS
from pytimbre.dsp.breath_law import breath_for
from pytimbre.dsp.units import to_amplitude, to_decibels, to_hertz
from pytimbre.engine.engine import Engine
from pytimbre.performance import recorded_notes
from pytimbre.performance.recorded_notes import Envelope, Meter
from pytimbre.performance.score_playback import channels_for, per_voice, tail_s
from pytimbre.performance.voice_goal import LOUDEST_BREATH, GoalSender, VoiceGoal
from pytimbre.performance.voice_player import VoicePlayer

CORRECTIONS = 3
_STEP_S = 0.005
_AHEAD_S = 0.012  # by which the voice's smoothing delays a goal
_MOST_BREATH = 1.15
_JUDGED_DB = 30.0  # under the loudest
_CORRECTION_SHARE = 0.7  # of the error
_MOST_LEVEL_DB, _MOST_LOG_BRIGHTNESS = 6.0, 0.4  # of all corrections together


class Resynthesis:
    """All its arrays lie on `time`. The goals are `level`, in dB under the loudest, and `brightness`, in Hz."""

    def __init__(
        self,
        curve: Curve,
        envelope: Envelope | None,
        rate: int,
        settings: Mapping[str, Any],
        library: Path | None = None,
    ) -> None:
        own = per_voice(settings)[0]
        self.rate, self.channels, self._library = rate, channels_for([own]), library
        self.frames = round(
            max(curve.duration, curve.notes["offset"][-1] + recorded_notes.LINGER_S + tail_s([own])) * rate
        )
        self._step = round(_STEP_S * rate)
        self.time = np.arange(0, self.frames, self._step) / rate
        self.instrument = instrument = own.get("instrument", "clarinet")
        self.octaves, moves = recorded_notes.into_range(curve.notes, INSTRUMENTS[instrument])
        intervals, self._settings = moves + own.pop("transpose", 0.0), own

        envelope = envelope or Envelope(curve.time, curve.level, capture.WINDOW_S)
        self._level_window_s, sounding = envelope.window_s, in_notes(self.time, curve.notes)
        sounding |= not sounding.any()
        self.level = recorded_notes.dying_in_rests(
            np.interp(self.time, envelope.time, envelope.level_db), self.time, curve.notes
        )
        self.level -= np.percentile(self.level[sounding], 99)
        self.judged = sounding & (self.level > -_JUDGED_DB)

        index, held, recorded = recorded_notes.fingering(curve, self.time + _AHEAD_S, envelope.window_s)
        fingered = np.rint(curve.notes["pitch"])[index]
        self._notes, self._intonation = held * np.maximum(fingered + intervals[index], 1.0), recorded - fingered

        # No tone is darker than its fundamental: what seems so is hum.
        original = np.maximum(np.interp(self.time, curve.time, curve.brightness), to_hertz(recorded))
        darkest, typical, brightest = brightness_control.brightness_range(rate, instrument, recorded + intervals[index])
        goals = np.log(original) + typical - brightness_control.brightness_range(rate, instrument, recorded)[1]
        some = np.flatnonzero(self.judged)[:: self.judged.sum() // 20_000 + 1]
        self.factor = math.exp(brightness_control.shift_into_reach(goals[some], darkest[some], brightest[some]))
        self.brightness = np.exp(goals) * self.factor
        self.reach = brightness_control.reach(np.log(self.brightness), darkest, brightest)

        self._level_fix, self._brightness_fix = np.zeros((2, len(self.time)))
        self.played_level, self.played_brightness = self.level, self.brightness

    def correct(self, advance: Callable[[float], None]) -> None:
        """Play it dry, and move the goals against the errors. `advance` is given each block's length."""
        for block in self._measuring(self._play(self._settings | {"room": 0.0, "gain": 1.0})):
            advance(len(block))
        level_error = np.where(self.judged, self.level - self.played_level, 0.0)
        self._level_fix = np.clip(self._level_fix + _CORRECTION_SHARE * level_error, -_MOST_LEVEL_DB, _MOST_LEVEL_DB)
        error = np.where(self.judged, np.log(self.brightness / self.played_brightness), 0.0)
        self._brightness_fix += _CORRECTION_SHARE * error
        np.clip(self._brightness_fix, -_MOST_LOG_BRIGHTNESS, _MOST_LOG_BRIGHTNESS, self._brightness_fix)

    def blocks(self) -> Iterator[np.ndarray]:
        """Once they have all been taken, `played_level` and `played_brightness` are theirs."""
        return self._measuring(self._play(self._settings))

    def share(self, reach: int) -> float:
        """Of the time, in which the goal was too bright (1) or too dark (-1)."""
        return float(np.mean(self.reach[self.judged] == reach))

    def errors(self) -> tuple[np.ndarray, np.ndarray]:
        """Where there are notes: of the brightness as a share, and of the level in dB."""
        brightness = np.abs(self.played_brightness / self.brightness - 1)
        return brightness[self.judged], np.abs(self.played_level - self.level)[self.judged]

    def _play(self, settings: Mapping[str, Any]) -> Iterator[np.ndarray]:
        engine, ahead = Engine(self.rate, self.channels), self.time + _AHEAD_S
        VoicePlayer(engine, 0, self._library).set_all(settings)
        level = to_amplitude(np.interp(ahead, self.time, self.level + self._level_fix))
        breath = np.minimum(LOUDEST_BREATH * breath_for(level), _MOST_BREATH)
        brightness = np.interp(ahead, self.time, self.brightness * np.exp(self._brightness_fix))
        goals = np.column_stack((breath, self._intonation, brightness, self._notes))
        sender, batch = GoalSender(engine, 0), 128
        for start in range(0, len(self.time), batch):
            sound, rows = [], goals[start : start + batch].tolist()
            for blown, intonation, hertz, note in rows:
                sender.send(VoiceGoal(led=1.0, led_breath=blown, intonation=intonation, brightness=hertz, note=note))
                sound.append(engine.run(min(self._step, self.frames - engine.frame)))
            yield np.vstack(sound)

    def _measuring(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        meters = Meter(self.rate, "rms", self._level_window_s), Meter(self.rate, "brightness", capture.WINDOW_S)
        for block in blocks:
            for meter in meters:
                meter.push(block.sum(axis=1))
            yield block
        rms, brightness = (np.interp(self.time, *meter.finish()) for meter in meters)
        level, self.played_brightness = to_decibels(rms), np.maximum(brightness, 1.0)
        self.played_level = level - np.median((level - self.level)[self.judged])
