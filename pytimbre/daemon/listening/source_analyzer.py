"""One source, as the listener hears it. It computes only what someone has asked for."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pytimbre.analysis.analyzer import Analyzer
from pytimbre.analysis.descriptors import LISTS, STREAMS
from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
from pytimbre.analysis.notes.events import Attack, NoteEvent, NoteOff, NoteOn
from pytimbre.analysis.pitch.ranges import EVERY_PITCH, Range
from pytimbre.analysis.rhythm.hits import Hit, HitDetector
from pytimbre.brightness.curves.capture import Capture
from pytimbre.brightness.follower import RECENT_S
from pytimbre.daemon.listening.sample_feeds import Feed

SILENCE = {name: member.at_rest for name, member in STREAMS.items()}
_ASLEEP_S = 0.7  # of digital silence: longer than anything that the analyser remembers
_CAPTURE_BATCH_S = 0.1


class SourceAnalyzer:
    def __init__(self, feed: Feed, values: dict[str, Any]) -> None:
        self.feed, self.values = feed, values
        values.update(SILENCE)
        self.events: list[NoteEvent] = []
        self.hits: list[Hit] = []
        self.recent = np.zeros(0, np.float32)  # for followers
        self.capture: Capture | None = None
        self.capturing = self.active = False
        self._uncaptured: list[np.ndarray] = []
        self._wanted: set[str] = set()
        self._notes, self._pitches, self._full_scale_db = False, EVERY_PITCH, FULL_SCALE_DB
        self._analyzer: Analyzer | None = None
        self._hits_wanted = False
        self._detector: HitDetector | None = None
        self._rate, self._silent_s = 0, 0.0

    def want(
        self,
        descriptors: set[str],
        pitches: Range,
        full_scale_db: float,
        *,
        notes: bool,
        sound: bool,
        hits: bool = False,
    ) -> None:
        self._wanted, self._pitches, self._full_scale_db, self._notes = descriptors, pitches, full_scale_db, notes
        self._hits_wanted, self._detector = hits, self._detector if hits else None
        self.active = bool(descriptors) or notes or hits or sound or self.capturing
        self.feed.watch(self.active)
        if not (descriptors or notes):
            self._drop_analyzer()
        elif self._analyzer and self._analyzer.can_give(descriptors, notes=notes):
            self._configure(self._analyzer)
        else:
            self._analyzer = None
        if not self.active:
            self._rate = 0

    def _configure(self, analyzer: Analyzer) -> None:
        analyzer.want(self._wanted, notes=self._notes)
        analyzer.limit_to(self._pitches)
        analyzer.extractor.full_scale_db = self._full_scale_db

    def computes(self, descriptor: str) -> bool:
        return descriptor in self._wanted

    def reset(self) -> None:
        self._detector, self.hits = None, []
        self._drop_analyzer()

    def _drop_analyzer(self) -> None:
        self._analyzer, self.events = None, []
        self.values.update(SILENCE)

    def listen(self, now: float) -> None:
        samples, rate, self.events, self.hits = self.feed.read(now), self.feed.rate, [], []
        if rate != self._rate:
            ending = self._analyzer.finish()[1] if self._analyzer else []
            self._rate, self._analyzer, self._detector, self.events = rate, None, None, ending
            self.recent = np.zeros(round(RECENT_S * rate), np.float32)
        if not len(samples):
            return
        self.recent = np.concatenate((self.recent, samples))[-len(self.recent) :]
        sounding = bool(samples.any())
        if self.capturing:
            self._capture(samples, sounding)
        if self._hits_wanted and self._detector is None:
            # It must hear even a silence, to know that what follows is a hit.
            self._detector, self._silent_s = HitDetector(rate), 0.0
        if not sounding and self._silent_s > _ASLEEP_S:
            if self._analyzer:
                self._analyzer.skip(len(samples) / rate)
            return
        self._silent_s = 0.0 if sounding else self._silent_s + len(samples) / rate
        if self._detector:
            self.hits = self._detector.push(samples)
        if self._wanted or self._notes:
            self._analyze(samples)

    def _analyze(self, samples: np.ndarray) -> None:
        if self._analyzer is None:
            self._analyzer = Analyzer(self._rate, live=True)
            self._configure(self._analyzer)
        frames, events = self._analyzer.push(samples)
        self.events += events
        if len(frames):
            self._store_values(frames)
        if self._silent_s > _ASLEEP_S:
            self.values.update(SILENCE)

    def _store_values(self, frames: np.ndarray) -> None:
        latest = dict(zip(frames.dtype.names or (), frames.item(-1), strict=True))
        del latest["time"]
        self.values.update(latest | {name: tuple(latest[name].tolist()) for name in LISTS if name in latest})

    def start_capture(self) -> None:
        self.capture, self.capturing, self._uncaptured = None, True, []

    def end_capture(self) -> Capture:
        self._flush_capture()
        capture, self.capture, self.capturing = self.capture, None, False
        return capture or Capture(self.feed.rate, "the capture")

    def _capture(self, samples: np.ndarray, sounding: bool) -> None:
        # A tap's rate is not known until it sounds, so the curve starts there.
        if self.capture is None and sounding:
            self.capture = Capture(self._rate, "the capture", self._pitches)
        if self.capture and self.capture.rate == self._rate:
            self._uncaptured.append(samples)
            if sum(map(len, self._uncaptured)) > _CAPTURE_BATCH_S * self._rate:
                self._flush_capture()

    def _flush_capture(self) -> None:
        if self.capture and self._uncaptured:
            self.capture.push(np.concatenate(self._uncaptured))
        self._uncaptured = []

    def messages(self) -> Iterator[tuple[str, tuple[Any, ...]]]:
        """The latest events, as members and arguments."""
        for event in self.events:
            if isinstance(event, Attack):
                yield "onset", (event.rms,)
            elif isinstance(event, NoteOn):
                yield "note_on", (event.pitch, event.rms)
            elif isinstance(event, NoteOff):
                note = event.note
                rest = (note[name] for name in ("attack_time", "release_time", "rms", "brightness"))
                yield "note_off", tuple(map(float, (note["pitch"], note["offset"] - note["onset"], *rest)))
            else:
                yield "transition", tuple(map(float, event))
