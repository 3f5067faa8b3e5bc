"""Runs the daemon's follower and filter over a file, never looking ahead."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from pytimbre.analysis.analyzer import Analyzer, Needs
from pytimbre.analysis.downmix import Downmix
from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.follower import RECENT_S, STEP_S, Follower
from pytimbre.brightness.playback import Playback
from pytimbre.dsp import tone_filter
from pytimbre.jit.records import new_record


class LiveFilter:
    def __init__(self, curve: Curve, rate: int, channels: int, settings: Mapping[str, Any]) -> None:
        self._rate, self._step = rate, round(STEP_S * rate)
        self._follower, self._downmix = Follower(settings), Downmix(channels)
        self._follower.playback.load(Playback.prepared(curve))
        self._follower.playback.play()
        self._analyzer = Analyzer(rate, Needs(["f0"], notes=settings["mode"] == "note"), live=True)
        self._f0, self._periodicity, self._full_scale_db = 0.0, 0.0, settings["full_scale"]
        self._filter, self._memories = new_record(tone_filter.FILTER), np.zeros(channels, tone_filter.MEMORY)
        tone_filter.prepare(self._filter, rate)
        self._recent = np.zeros(round(RECENT_S * rate), np.float32)
        self._log: list[np.ndarray] = []
        self._done = 0

    def apply(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        for block in blocks:
            mono, shaped, log = self._downmix(block), np.array(block, np.float32, order="C"), []
            for start in range(0, len(block), self._step):
                piece = mono[start : start + self._step]
                tone_filter.run_gliding(self._filter, self._memories, shaped[start : start + self._step])
                self._recent = np.concatenate((self._recent[len(piece) :], piece), dtype=np.float32)
                self._done += len(piece)
                frames, events = self._analyzer.push(piece)
                if len(frames):
                    self._f0, self._periodicity = float(frames["f0"][-1]), float(frames["confidence"][-1])
                self._follower.playback.take_note_events(events)
                seconds, full_scale_db = len(piece) / self._rate, self._full_scale_db
                output = self._follower.update(
                    self._recent, self._rate, seconds, self._f0, full_scale_db, periodicity=self._periodicity
                )
                tone_filter.set_goal(self._filter, self._rate, output.filter)
                place, plan = self._follower.playback.time, tone_filter.as_planned(output.filter, self._rate)
                log.append((self._done / self._rate, output.goal, output.reach, place, *plan))
            self._log.append(np.array(log))
            yield shaped

    def at(self, time: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The goal, the reach, the curve's time and a row of the filter's PLAN, as they stood at each `time`."""
        log = np.vstack(self._log)
        rows = log[np.minimum(np.searchsorted(log[:, 0], time), len(log) - 1)]
        return rows[:, 1], rows[:, 2], rows[:, 3], rows[:, 4:].copy().view(tone_filter.PLAN)[:, 0]
