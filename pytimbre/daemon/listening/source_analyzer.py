"""The live analysis of one source. It computes only what someone has asked for."""

from collections.abc import Set
from typing import Any

import numpy as np

from pytimbre.analysis.analyzer import Analyzer, Needs
from pytimbre.analysis.descriptors import LISTS, STREAMS
from pytimbre.analysis.notes.events import NoteEvent
from pytimbre.analysis.pitch.ranges import Range
from pytimbre.analysis.rhythm.hits import Hit, HitDetector
from pytimbre.brightness.curves.capture import Capture
from pytimbre.brightness.follower import RECENT_S
from pytimbre.daemon.listening.live_capture import LiveCapture
from pytimbre.daemon.listening.note_messages import NOTE_OFF_MEANS
from pytimbre.daemon.listening.sample_feeds import Feed

SILENCE = {name: member.at_rest for name, member in STREAMS.items()}
_ASLEEP_S = 0.7  # of digital silence: longer than anything that the analyser remembers


class SourceAnalyzer:
    def __init__(self, feed: Feed, values: dict[str, Any]) -> None:
        self.feed, self.values = feed, values
        values.update(SILENCE)
        self.events: list[NoteEvent] = []
        self.hits: list[Hit] = []
        self.recent = np.zeros(0, np.float32)  # for followers
        self.active = False
        self._wanted: Set[str] = set()
        self._needs = Needs()
        self._analyzer: Analyzer | None = None
        self._detector: HitDetector | None = None
        self._capture: LiveCapture | None = None
        self._rate, self._silent_s = 0, 0.0

    def want(self, names: Set[str], pitches: Range, full_scale_db: float) -> None:
        """`names` are descriptors, and any of the words notes, hits and sound. The last only keeps `recent` filled."""
        notes = "notes" in names
        descriptors = {*names & STREAMS.keys(), *(NOTE_OFF_MEANS if notes else ())}
        self._wanted, self._needs = names, Needs(descriptors, notes, pitches, full_scale_db)
        self._detector = self._detector if "hits" in names else None
        self.active = bool(names or self._capture)
        self.feed.watch(self.active)
        if not descriptors:
            self._drop_analyzer()
        elif self._analyzer and self._analyzer.can_change_to(self._needs):
            self._analyzer.change(self._needs)
        else:
            self._analyzer = None
        if not self.active:
            self._rate = 0

    def computes(self, descriptor: str) -> bool:
        return descriptor in self._wanted

    def reset(self) -> None:
        self._detector, self.hits = None, []
        self._drop_analyzer()

    def start_capture(self) -> None:
        self._capture = LiveCapture()

    def end_capture(self) -> Capture:
        capture, self._capture = self._capture or LiveCapture(), None
        return capture.end(self.feed.rate)

    def update(self, now: float) -> None:
        """Analyse the samples that have come since the last call."""
        samples, rate, self.events, self.hits = self.feed.read(now), self.feed.rate, [], []
        if rate != self._rate:
            ending = self._analyzer.finish()[1] if self._analyzer else []
            self._rate, self._analyzer, self._detector, self.events = rate, None, None, ending
            self.recent = np.zeros(round(RECENT_S * rate), np.float32)
        if not len(samples):
            return
        self.recent = np.concatenate((self.recent, samples))[-len(self.recent) :]
        sounding = bool(samples.any())
        if self._capture:
            self._capture.push(samples, rate, self._needs.pitches)
        if "hits" in self._wanted and self._detector is None:
            # A new detector is given silence too, so that it takes what follows for a hit.
            self._detector, self._silent_s = HitDetector(rate), 0.0
        if not sounding and self._silent_s > _ASLEEP_S:
            if self._analyzer:
                self._analyzer.skip(len(samples) / rate)
            return
        self._silent_s = 0.0 if sounding else self._silent_s + len(samples) / rate
        if self._detector:
            self.hits = self._detector.push(samples)
        if self._needs.descriptors:
            self._analyze(samples)

    def _drop_analyzer(self) -> None:
        self._analyzer, self.events = None, []
        self.values.update(SILENCE)

    def _analyze(self, samples: np.ndarray) -> None:
        self._analyzer = self._analyzer or Analyzer(self._rate, self._needs, live=True)
        frames, events = self._analyzer.push(samples)
        self.events += events
        if len(frames):
            latest = dict(zip(frames.dtype.names or (), frames.item(-1), strict=True))
            del latest["time"]
            self.values.update(latest | {name: tuple(latest[name].tolist()) for name in LISTS if name in latest})
        if self._silent_s > _ASLEEP_S:
            self.values.update(SILENCE)
