"""Follows a sounding note's pitch, and tells a move to another note from its vibrato."""

from collections import deque
from typing import NamedTuple

from pytimbre.analysis.steps import (
    NEW_PITCH,
    SETTLED_SEMITONES,
    SETTLED_STEPS,
    SHORTEST_S,
    STEP_S,
    Recent,
    Step,
    steps_in,
)

_WIDEST_VIBRATO = 2.3  # from crest to trough
_SUDDEN, _SUDDEN_LOW = 0.27, 0.33  # semitones a step: faster than any vibrato, whose track is rougher when low
_LOW_PITCH = 50.0  # under this a slur lasts several steps, since it takes a few periods
_STEEP = 0.15  # of a move's whole extent, in one step: a 7 Hz vibrato makes 0.13
_PLATEAU = 0.4  # of the interval: how far a new note may wander
_HALF_VIBRATO_S = 0.15


class Departure(NamedTuple):
    likely: bool  # to be a new note
    onset: float | None = None  # once that is certain


class HeldPitch:
    def __init__(self, onset: float, pitches: list[float], recent: Recent, before: "HeldPitch | None") -> None:
        self.onset, self._recent = onset, recent
        self.centre: float = sorted(pitches)[len(pitches) // 2]
        self._arrival = self.centre - before.centre if before else 0.0  # the interval that it came by
        self._pitches = deque(pitches, steps_in(0.4))
        self._spread = 0.0
        self._away: deque[float] = deque(maxlen=steps_in(0.4))  # the present excursion
        self.away_at = self.on_pitch_at = self._begun_at = recent[-1].time

    def follow(self, step: Step) -> Departure | None:
        """Takes each voiced step. None while the note is on its pitch."""
        distance = step.pitch - self.centre
        at_home = abs(distance) < NEW_PITCH + 0.5 * self._spread
        if self._away and (at_home or distance * (self._away[-1] - self.centre) < 0):
            # It came back, so that was vibrato, and the note's own.
            self._pitches.extend(each for each in self._away if abs(each - self.centre) < _WIDEST_VIBRATO)
            self._away.clear()
        if at_home:
            self._absorb(step)
            return None
        if not self._away:
            self.away_at = step.time
        self._away.append(step.pitch)
        # An octave up shares its harmonics with the old note and shows late, so it counts at first sight.
        return self._judge(step, distance) if len(self._away) > 1 or abs(distance - 12) < 1 else None

    def _absorb(self, step: Step) -> None:
        self.on_pitch_at = step.time
        self._pitches.append(step.pitch)
        if abs(step.pitch - self.centre) > 0.05 or len(self._pitches) < 20:
            ranked = sorted(self._pitches)
            low, high = ranked[len(ranked) // 4], ranked[3 * len(ranked) // 4]
            # Too few pitches show a scoop into the note, not its vibrato.
            self.centre, self._spread = 0.5 * (low + high), high - low if len(ranked) > steps_in(0.1) else 0.0

    def _judge(self, step: Step, distance: float) -> Departure:
        """A finger makes a step; vibrato and slides are gradual, and count only if they stay away."""
        low = step.pitch < _LOW_PITCH
        move = self._recent.largest_move(max(self.away_at - 0.05, self._begun_at - 2 * STEP_S))
        sudden = abs(distance) > _WIDEST_VIBRATO or move > (_SUDDEN_LOW if low else _SUDDEN)
        likely = sudden or (low and move > _STEEP and len(self._pitches) > 20 and self._spread < 0.1)
        wander = self._recent.wander(step.settled_steps)
        if len(self._away) < SETTLED_STEPS or wander >= min(_PLATEAU * abs(distance), SETTLED_SEMITONES):
            return Departure(likely)
        # Two notes that overlap in a room share a low false pitch, so a far leap down has to last longer.
        if distance < -11 and len(self._away) < steps_in(0.05 - step.pitch_lag_s):
            return Departure(likely)
        crossed = 0.5 * (self.on_pitch_at + self.away_at) - step.pitch_lag_s
        onset = max(crossed, self.away_at - 0.03, self.onset + STEP_S)
        certain = step.time - onset >= SHORTEST_S - STEP_S and (
            sudden
            or step.time - self.away_at > _HALF_VIBRATO_S
            or self._has_arrived(distance)
            or (low and self._is_square(step.pitch, move))
        )
        if certain and low and abs(distance) < 0.9 and onset - self.onset < SHORTEST_S:
            # A low note is confirmed on few steps, and those were its scoop.
            self.centre, self._pitches = step.pitch, deque(self._away, self._pitches.maxlen)
            self._away.clear()
            return Departure(likely=False)
        return Departure(likely, onset if certain else None)

    def _has_arrived(self, distance: float) -> bool:
        """Whether a gradual move has ended on a note, rather than on the crest of a vibrato."""
        if len(self._away) < 2 * SETTLED_STEPS:
            return False
        level = self._recent.wander(2 * SETTLED_STEPS) < min(0.25 * abs(distance), 0.3)
        was_straight = len(self._pitches) > steps_in(0.1) and self._spread < 0.12 * abs(distance)
        return level and (was_straight or self._arrival * distance > 0)  # vibrato turns back; a run goes on

    def _is_square(self, pitch: float, move: float) -> bool:
        """Whether a move is flat at both ends and steep between: a low trill is as slow as a vibrato, but squarer."""
        ranked, flat = sorted(self._pitches), 0.1 * abs(pitch - self.centre)
        half = max(len(ranked) // 2, SETTLED_STEPS)
        was_flat = any(high - low < flat for low, high in zip(ranked, ranked[half:], strict=False))
        return was_flat and self._recent.wander(3) < flat and move > _STEEP * max(pitch - ranked[0], ranked[-1] - pitch)
