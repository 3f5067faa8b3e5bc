"""Where in a curve a follower stands: by time, or note by note."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pytimbre.analysis.notes.events import NoteEvent, NoteOff, NoteOn
from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.goals import ToneGoal
from pytimbre.dsp.units import to_hertz

_EDGE_S = 0.04  # this near its ends, a recorded note is blurred with its neighbours
_DETECTED_LATE_S = 0.06
CHORD_S = 0.03  # notes that start this close are struck together
_WIDEST_CHORD = 128
_SWAY_SHARE, _SWAY_S = 0.3, 4.0  # a held note drifts over the end of its shape, so that it stays alive


@dataclass(frozen=True)
class NoteShape:
    """One recorded note, as a span of its curve."""

    start: float
    release: float
    end: float
    pitch: float  # NaN if the curve has no notes, and so is one shape for all

    def transposition(self, played: float) -> float:
        interval = played - self.pitch
        return 1.0 if math.isnan(interval) else 2 ** (interval / 12)

    def held_at(self, age: float) -> float:
        """The curve time for a note of unknown length: as recorded up to the release, then swaying short of it."""
        body = self.release - self.start
        if age <= body:
            return self.start + age
        return self.release - _SWAY_SHARE * body * math.sin(math.pi * (age - body) / _SWAY_S) ** 2


def shape_of(curve: Curve, index: int) -> NoteShape:
    """The recorded notes are taken in turn, over and over."""
    if not len(curve.notes):
        return NoteShape(float(curve.time[0]), curve.duration, curve.duration, math.nan)
    onset, release, offset, pitch = curve.notes[index % len(curve.notes)].tolist()
    edge = min(_EDGE_S, 0.25 * (offset - onset))
    start, end = onset + edge, offset - edge
    return NoteShape(start, min(max(release, 0.5 * (start + end)), end), end, pitch)


class Playback:
    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings = settings
        self.curve: Curve | None = None  # as loaded
        self._variants: dict[str, Curve] = {}
        self.time = 0.0
        self._state = "stopped"  # playing, scrubbing, ended
        self._sought = False
        self._next_note = 0
        self._shape: NoteShape | None = None
        self._pitch, self._age, self._duration, self._released = math.nan, 0.0, 0.0, False
        self._chord: list[float] = []  # those of its pitches that are still held
        self._since_strike, self._top_voice_hz = math.inf, 0.0

    @staticmethod
    def prepared(curve: Curve) -> dict[str, Curve]:
        """Every transformation, made ahead so that a switch costs the running follower nothing."""
        variants = {transform: curve.transformed(transform) for transform in ("none", "freeze", "reverse", "mean")}
        for variant in variants.values():
            _ = variant.summary
        return variants

    def load(self, variants: dict[str, Curve], keep_place: bool = False) -> None:
        """A playing follower carries on, from the start of the new curve unless that is the old one drawn over."""
        before, self._variants, self.curve = self.curve, variants, variants.get("none")
        if keep_place and before and self.curve and before.duration == self.curve.duration:
            return
        self.time, self._next_note, self._sought = 0.0, 0, False
        if self._shape and self.curve:
            self._shape = shape_of(self.curve, 0)

    @property
    def playing(self) -> bool:
        return self._state == "playing"

    @property
    def ended(self) -> bool:
        return self._state == "ended" and self._settings["mode"] == "time"

    @property
    def shape(self) -> NoteShape:
        """Of the note that is playing; before a note, the one that it will take."""
        assert self.curve
        return self._shape or shape_of(self.curve, self._next_note)

    def await_next_note(self) -> None:
        """The sound has stopped. If its note is over too, wait at the start of the next shape."""
        if self._released:
            self._shape = None

    def play(self) -> None:
        if not self._sought:
            self.time = self.curve.duration if self.curve and self._settings["speed"] < 0 else 0.0
            self._next_note = 0
        self._state, self._sought = "playing", False

    def stop(self) -> None:
        self._state, self._sought, self._shape = "stopped", False, None
        self.time, self._next_note = 0.0, 0

    def rewind(self, playing: bool) -> None:
        """Go back to the start, playing or stopped. Unlike `stop`, it lets a note that sounds keep its shape."""
        self._sought = False
        self.play()
        if not playing:
            self._state, self.time = "stopped", 0.0

    def seek(self, time: float) -> None:
        if self.curve:
            self.time, self._sought = min(time, self.curve.duration), self._state != "playing"
            self._next_note = int(np.searchsorted(self.curve.notes["offset"], self.time, side="right"))

    def scrub(self, position: float) -> None:
        self._state = "scrubbing"
        self.seek(position * self.curve.duration if self.curve else 0.0)

    def note_on(self, pitch: float, duration: float = 0.0, age: float = 0.0) -> None:
        """A chord takes one shape, at its mean frequency, in whatever order its notes come."""
        if not self.curve or self._settings["mode"] != "note":
            return
        if not (self._shape and self._chord and self._since_strike < CHORD_S):
            self._shape = shape_of(self.curve, self._next_note)
            self._next_note = (self._next_note + 1) % max(len(self.curve.notes), 1)
            self._chord, self._since_strike = [], age
            self._age, self._duration, self._released = age, 0.0, False
        self._chord = [*self._chord_without(pitch), pitch][-_WIDEST_CHORD:]
        self._pitch = 12 * math.log2(sum(2 ** (each / 12) for each in self._chord) / len(self._chord))
        self._duration, self._top_voice_hz = max(self._duration, duration), to_hertz(max(self._chord))

    def note_off(self, pitch: float | None = None) -> None:
        """A chord ends with its last note. The end of a note that was slurred away from changes nothing."""
        self._chord = [] if pitch is None else self._chord_without(pitch)
        self._released = not self._chord

    def _chord_without(self, pitch: float) -> list[float]:
        return [each for each in self._chord if abs(each - pitch) >= 0.01]

    def take_note_events(self, events: Iterable[NoteEvent]) -> None:
        """Take notes from an analyser, which reports each some time after its onset."""
        for event in events:
            if isinstance(event, NoteOn):
                self.note_on(event.pitch, age=_DETECTED_LATE_S)
                self._top_voice_hz = 0.0  # it may be a chord's bass
            elif isinstance(event, NoteOff):
                self.note_off()

    def advance(self, seconds: float) -> ToneGoal | None:
        """None while no curve plays."""
        self._since_strike += seconds
        curve = self._variants.get(self._settings["transform"])
        if curve is None:
            return None
        transposition, recorded_hz = 1.0, 0.0
        if self._settings["mode"] == "note":
            shape = self.shape
            self.time = self._note_time(shape, seconds) if self._shape else shape.start
            transposition = shape.transposition(self._pitch) if self._shape else 1.0
            recorded_hz = 0.0 if math.isnan(shape.pitch) else to_hertz(shape.pitch)
        elif self._state == "stopped":
            return None
        elif self._state == "playing":
            self._run(curve.duration, seconds)
        top_voice_hz = self._top_voice_hz if self._settings["mode"] == "note" and self._shape else 0.0
        # A narrow slice, so that the cost does not grow with the curve.
        near = slice(max((index := int(curve.time.searchsorted(self.time))) - 1, 0), index + 1)
        hertz, level = (float(np.interp(self.time, curve.time[near], v[near])) for v in (curve.brightness, curve.level))
        return ToneGoal(hertz, level, curve.summary, transposition, recorded_hz, top_voice_hz)

    def _run(self, duration: float, seconds: float) -> None:
        self.time += seconds * self._settings["speed"]
        if self._settings["loop"]:
            self.time %= duration
        elif not 0 <= self.time <= duration:
            self.time, self._state = min(max(self.time, 0.0), duration), "ended"

    def _note_time(self, shape: NoteShape, seconds: float) -> float:
        if self._duration:
            self._age += seconds
            return shape.start + (shape.end - shape.start) * min(self._age / self._duration, 1.0)
        if self._released:
            # Cut short, a note keeps the colour it had; held out, it dies as the recorded one did.
            reached_release = self._age >= shape.release - shape.start
            return min(self.time + seconds, shape.end) if reached_release else shape.held_at(self._age)
        self._age += seconds * abs(self._settings["speed"])
        return shape.held_at(self._age)
