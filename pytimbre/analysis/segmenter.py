"""Decides where notes begin and end, from level and pitch. It never looks ahead."""

import math
from typing import NamedTuple

from pytimbre.analysis.slurs import HeldPitch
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


class Attack(NamedTuple):
    """Something has started. Told at once, before it is known to be a note."""

    rms: float


class Begins(NamedTuple):
    """A note is certain. It ends the one before, if that is still open."""

    onset: float
    pitch: float
    rms: float


class Ends(NamedTuple):
    time: float


Finding = Attack | Begins | Ends

_QUIETEST = 2e-5  # -94 dBFS
_SOFT_DIP, _DIP, _DEEP_DIP, _RISE = (10 ** (decibels / 20) for decibels in (2.8, 7, 11, 5))
_DIP_S, _TREMOLO_S = 0.15, 0.22
_FADED, _FADED_HUM = 10 ** (-40 / 20), 10 ** (-20 / 20)  # against the recent peak
_HUM_PITCH = 49.0
_PEAK_DECAY = 10 ** (-15 * STEP_S / 20)  # 15 dB a second: a long diminuendo stays one note
_LOST_S = 0.07
_ADRIFT_S = 0.25  # stray pitches in noise must not keep a note alive
_HIT = 10 ** (12 / 20)
_OVERLAP_S = 0.15  # in a room, a new note's pitch can show this long after its jolt


class Segmenter:
    def __init__(self) -> None:
        self._recent = Recent()
        self.steps = 0
        self._rise = _RISE
        self._note: HeldPitch | None = None
        self._candidate: float | None = None  # the onset of what may become a note
        self._suspected = Step(-math.inf, 0.0, math.nan, 0.0)  # where that was noticed
        self._peak = self._trough = 0.0
        self._trough_at = self._voiced_at = self._begun_at = self._ended_at = -math.inf
        self._told_at = self._jolted_at = -math.inf
        self._crest, self._crest_at = 0.0, 0.0
        self._dipped = False
        self._last_pitch = math.nan
        self._found: list[Finding] = []

    def push(self, step: Step, jolt: bool) -> list[Finding]:
        """`jolt` says that the waveform has just stopped repeating."""
        self._found = []
        self.steps += 1
        self._recent.append(step)
        _, rms, pitch, _ = step
        self._peak *= _PEAK_DECAY
        if rms > self._peak:
            self._peak = rms
        audible = rms > _QUIETEST and rms > (_FADED_HUM if pitch < _HUM_PITCH else _FADED) * self._peak
        voiced = audible and pitch == pitch
        if voiced:
            self._voiced_at = step.time
        elif not audible:
            self._jolted_at = -math.inf
        if self._candidate is not None:
            self._confirm(step, self._candidate, voiced)
        elif self._note:
            holding = not self._dipped and step.rms > 0.6 * self._crest  # a release stops repeating too
            if jolt and holding and self._tell_attack(step):
                self._jolted_at = step.time
            self._follow_level(step, self._note)
            if self._candidate is None and voiced:
                self._follow_pitch(step, self._note)
        else:
            self._wait(step, voiced)
        adrift = self._note and not voiced and step.time - self._note.on_pitch_at > _ADRIFT_S
        if adrift or step.time - self._voiced_at > _LOST_S:
            self._lose(step)
        return self._found

    def finish(self) -> list[Finding]:
        return [Ends(self._voiced_at)] if self._note else []

    def rest(self) -> None:
        self._peak = 0.0

    def _lose(self, step: Step) -> None:
        if self._candidate is not None:
            # A low note has no pitch for its first periods, so a fresh rise outlives the note before it.
            fresh = step.time - self._suspected.time <= _LOST_S and step.rms >= self._suspected.rms
            earliest = max(self._suspected.time - 2 * STEP_S, self._voiced_at)
            self._candidate = max(self._candidate, earliest) if fresh else None
        if self._note:
            self._found.append(Ends(self._voiced_at))
            self._last_pitch, self._note, self._trough = self._note.centre, None, step.rms
            self._ended_at, self._jolted_at = step.time, -math.inf

    def _tell_attack(self, step: Step) -> bool:
        """False if this one has been told already."""
        is_new = step.time - self._told_at > SHORTEST_S + 0.01 and step.time - self._jolted_at > _OVERLAP_S
        if is_new:
            self._told_at = step.time
            self._found.append(Attack(step.rms))
        return is_new

    def _suspect(self, onset: float, step: Step, *, tell: bool) -> None:
        self._candidate, self._suspected = onset, step
        if tell:
            self._tell_attack(step)

    def _wait(self, step: Step, voiced: bool) -> None:
        """Between notes. The last one's echo has a pitch too, but it neither rises nor moves."""
        self._trough = min(self._trough, step.rms)
        if self._is_hit(step):
            self._tell_attack(step)
        if voiced and self._recent.wander(2) < SETTLED_SEMITONES:
            moved = not abs(step.pitch - self._last_pitch) < NEW_PITCH and step.rms > 0.1 * self._peak
            if moved or step.rms > _RISE * self._trough:
                # Rumble has a pitch now and then: what is no louder than the room waits until it is a note.
                room = max(self._recent.levels(self._ended_at + 0.1, step.time - 0.06), default=0.0)
                tell = step.time - self._told_at >= 0.1 and step.rms > 1.2 * room
                self._suspect(self._first_sign(step), step, tell=tell)

    def _is_hit(self, step: Step) -> bool:
        """Against 30 ms of what came before, since rumble swings as far from one moment to the next."""
        before = (self._recent[-min(back, len(self._recent))].rms for back in range(4, 9))
        return step.rms > max(_QUIETEST, _FADED * self._peak) and all(step.rms > _HIT * rms for rms in before)

    def _first_sign(self, step: Step) -> float:
        """A low note's pitch is known late, so its onset is where its level rose."""
        back = 2
        while step.pitch < _HUM_PITCH and back < min(steps_in(_LOST_S), len(self._recent)):
            if self._recent[-back - 1].rms < max(0.2 * step.rms, _RISE * self._trough):
                break
            back += 1
        return self._recent[-back].time

    def _confirm(self, step: Step, onset: float, voiced: bool) -> None:
        count = SETTLED_STEPS
        if self._told_at > onset - 0.03:  # rumble makes no attack, and gets no short cut
            steady = step.pitch < _HUM_PITCH and self._recent.wander(step.settled_steps - 1) < 0.25
            count = step.settled_steps - steady
        if not voiced or self._recent.wander(count) > SETTLED_SEMITONES:
            # A scoop or a noisy attack belongs to the note; a long stretch of neither does not.
            self._candidate = max(onset, step.time - 0.12)
        elif step.time - onset >= SHORTEST_S - STEP_S:
            self._begin(onset, self._recent.pitches(count), step)

    def _begin(self, onset: float, pitches: list[float], step: Step) -> None:
        announced = self._told_at > self._begun_at and (self._told_at >= onset - 0.1 or self._jolted_at > -math.inf)
        if not announced:
            self._told_at = onset
            self._found.append(Attack(step.rms))
        self._note = HeldPitch(onset, pitches, self._recent, self._note)
        self._candidate, self._dipped, self._jolted_at = None, False, -math.inf
        self._crest, self._crest_at, self._begun_at = step.rms, step.time, step.time
        self._found.append(Begins(onset, self._note.centre, step.rms))

    def _follow_pitch(self, step: Step, note: HeldPitch) -> None:
        departure = note.follow(step)
        if not departure or (self._dipped and step.rms < 0.1 * self._crest):
            return  # a dying note's pitch is not to be trusted
        cut_off = step.rms <= 0.85 * self._recent[-2].rms
        if departure.likely and not cut_off and self._told_at < note.away_at - 0.03:
            self._tell_attack(step)
        if departure.onset is not None:
            pitches = self._recent.pitches(SETTLED_STEPS) or self._recent.pitches(step.settled_steps)
            self._begin(departure.onset, pitches, step)

    def _follow_level(self, step: Step, note: HeldPitch) -> None:
        """A fall and then a rise is a tongue, whether the pitch changes or not."""
        if self._dipped:
            if step.rms <= self._trough * 1.02:
                self._trough, self._trough_at = min(step.rms, self._trough), step.time
            # A ripple in a note's dying away rises too, but neither far nor back to where it was.
            elif step.rms > max(self._rise * self._trough, min(0.6 * self._crest, _DEEP_DIP * self._trough)):
                after_silence = self._trough <= 0.03 * self._crest
                self._suspect(self._trough_at, step, tell=after_silence or self._told_at <= self._trough_at - 0.03)
                return
            if step.time - self._trough_at >= _DIP_S:
                self._dipped, self._crest, self._crest_at = False, step.rms, step.time
            return
        if step.rms >= self._crest:
            self._crest, self._crest_at = step.rms, step.time
        elif step.time - self._crest_at > _DIP_S:
            span = min(steps_in(_DIP_S), len(self._recent))
            self._crest, self._crest_at = max((self._recent[-i].rms, self._recent[-i].time) for i in range(1, span + 1))
            self._crest_at = max(self._crest_at, step.time - 0.8 * _DIP_S)
        if step.rms * _SOFT_DIP < self._crest and step.time - note.onset > SHORTEST_S:
            depth = self._tongue_depth(note)
            if step.rms * depth < self._crest:
                self._dipped, self._trough, self._trough_at = True, step.rms, step.time
                self._rise = depth**0.75

    def _tongue_depth(self, note: HeldPitch) -> float:
        """The fall that counts as a tongue: slight after a level stretch, and deeper than the note's own tremolo."""
        before = self._recent.levels(max(note.onset + 0.09, self._crest_at - _TREMOLO_S), self._crest_at)
        if len(before) < steps_in(0.4 * _TREMOLO_S):
            return _DIP
        return min(_SOFT_DIP * (max(before) / max(min(before), 1e-12)) ** 1.5, _DEEP_DIP)
