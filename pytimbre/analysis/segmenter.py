"""Decides where notes begin and end, from level and pitch in 6 ms steps. It never looks ahead."""

import itertools
import math
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

STEP_S = 256 / 44100


def _steps(seconds: float) -> int:
    return round(seconds / STEP_S)


class Step(NamedTuple):
    time: float
    rms: float
    pitch: float  # MIDI; NaN when unvoiced
    area: float  # under the envelope, since the stream began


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
_SHORTEST_S = 0.052  # anything briefer is a finger passing, or part of an attack
_SETTLED_STEPS, _SETTLED_SEMITONES = 5, 0.6
_NEW_PITCH = 0.55  # semitones: under one, over any steady note's wander
_WIDEST_VIBRATO = 2.3  # from crest to trough
_SUDDEN = 0.27  # semitones a step: faster than any vibrato
_PLATEAU = 0.4  # of the interval: how far a new note may wander
_HALF_VIBRATO_S = 0.15
_SOFT_DIP, _DIP, _DEEP_DIP, _RISE = (10 ** (decibels / 20) for decibels in (2.8, 7, 11, 5))
_DIP_S, _TREMOLO_S = 0.15, 0.22
_FADED, _FADED_HUM = 10 ** (-40 / 20), 10 ** (-20 / 20)  # against the recent peak
_HUM_PITCH = 49.0
_PEAK_DECAY = 10 ** (-15 * STEP_S / 20)  # 15 dB a second: a long diminuendo stays one note
_LOST_S = 0.07
_HIT = 10 ** (12 / 20)


@dataclass
class _Sounding:
    onset: float
    pitches: deque[float]  # recent ones that belong to the note
    on_pitch_at: float
    centre: float
    arrival: float  # the interval that it came by
    spread: float = 0.0
    away: deque[float] = field(default_factory=lambda: deque(maxlen=_steps(0.4)))  # the present excursion
    away_at: float = 0.0

    def absorb(self, pitch: float) -> None:
        self.pitches.append(pitch)
        if abs(pitch - self.centre) > 0.05 or len(self.pitches) < 20:
            ranked = sorted(self.pitches)
            low, high = ranked[len(ranked) // 4], ranked[3 * len(ranked) // 4]
            # Too few pitches show a scoop into the note, not its vibrato.
            self.centre, self.spread = 0.5 * (low + high), high - low if len(ranked) > _steps(0.1) else 0.0


class Segmenter:
    def __init__(self) -> None:
        self._recent: deque[Step] = deque(maxlen=_steps(0.4))
        self.steps = 0
        self._rise = _RISE
        self._note: _Sounding | None = None
        self._candidate: float | None = None  # the onset of what may become a note
        self._peak = self._trough = 0.0
        self._trough_at = self._voiced_at = self._told_at = -math.inf
        self._crest, self._crest_at = 0.0, 0.0
        self._dipped = False
        self._last_pitch = math.nan
        self._found: list[Finding] = []

    def push(self, step: Step) -> list[Finding]:
        self._found = []
        self.steps += 1
        self._recent.append(step)
        self._peak = max(self._peak * _PEAK_DECAY, step.rms)
        audible = step.rms > max(_QUIETEST, (_FADED_HUM if step.pitch < _HUM_PITCH else _FADED) * self._peak)
        voiced = audible and step.pitch == step.pitch
        if voiced:
            self._voiced_at = step.time
        if self._candidate is not None:
            self._confirm(step)
        elif self._note:
            self._follow_level(step, self._note)
            if self._candidate is None and voiced:
                self._follow_pitch(step, self._note)
        else:
            self._wait(step, voiced)
        if step.time - self._voiced_at > _LOST_S:
            self._candidate = None
            if self._note:
                self._found.append(Ends(self._voiced_at))
                self._last_pitch, self._note, self._trough = self._note.centre, None, step.rms
        return self._found

    def finish(self) -> list[Finding]:
        return [Ends(self._voiced_at)] if self._note else []

    def rest(self) -> None:
        self._peak = 0.0

    def _tell_attack(self, step: Step) -> None:
        if step.time - self._told_at > _SHORTEST_S + 0.01:
            self._told_at = step.time
            self._found.append(Attack(step.rms))

    def _suspect(self, onset: float, step: Step, *, told: bool) -> None:
        self._candidate = onset
        if not told:
            self._tell_attack(step)

    def _wait(self, step: Step, voiced: bool) -> None:
        """Between notes. The last one's echo has a pitch too, but it neither rises nor moves."""
        self._trough = min(self._trough, step.rms)
        before = self._recent[-min(4, len(self._recent))]
        if step.rms > max(_HIT * before.rms, _QUIETEST, _FADED * self._peak):
            self._tell_attack(step)
        if voiced and len(self._recent) > 1 and abs(step.pitch - self._recent[-2].pitch) < _SETTLED_SEMITONES:
            moved = not abs(step.pitch - self._last_pitch) < _NEW_PITCH and step.rms > 0.1 * self._peak
            if moved or step.rms > _RISE * self._trough:
                self._suspect(self._first_sign(step), step, told=step.time - self._told_at < 0.1)

    def _first_sign(self, step: Step) -> float:
        """A low note's pitch is known late, so its onset is where its level rose."""
        back = 2
        while step.pitch < _HUM_PITCH and back < min(_steps(_LOST_S), len(self._recent)):
            if self._recent[-back - 1].rms < max(0.2 * step.rms, _RISE * self._trough):
                break
            back += 1
        return self._recent[-back].time

    def _confirm(self, step: Step) -> None:
        assert self._candidate is not None
        pitches = self._last_pitches(_SETTLED_STEPS)
        if not pitches or max(pitches) - min(pitches) > _SETTLED_SEMITONES:
            # A scoop or a noisy attack belongs to the note; a long stretch of neither does not.
            self._candidate = max(self._candidate, step.time - 0.12)
        elif step.time - self._candidate >= _SHORTEST_S - STEP_S:
            self._begin(self._candidate, pitches, step)

    def _last_pitches(self, count: int) -> list[float]:
        """Empty unless all are voiced."""
        pitches = [self._recent[-i].pitch for i in range(min(count, len(self._recent)), 0, -1)]
        return pitches if len(pitches) == count and not math.isnan(sum(pitches)) else []

    def _begin(self, onset: float, pitches: list[float], step: Step) -> None:
        centre = sorted(pitches)[len(pitches) // 2]
        arrival = centre - self._note.centre if self._note else 0.0
        self._note = _Sounding(onset, deque(pitches, _steps(0.4)), step.time, centre, arrival)
        self._candidate, self._dipped = None, False
        self._crest, self._crest_at = step.rms, step.time
        if self._told_at < onset - 0.1:
            self._tell_attack(step)
        self._found.append(Begins(onset, centre, step.rms))

    def _follow_level(self, step: Step, note: _Sounding) -> None:
        """A fall and then a rise is a tongue, whether the pitch changes or not."""
        if self._dipped:
            if step.rms <= self._trough * 1.02:
                self._trough, self._trough_at = min(step.rms, self._trough), step.time
            # A ripple in a note's dying away rises too, but neither far nor back to where it was.
            elif step.rms > max(self._rise * self._trough, min(0.6 * self._crest, _DEEP_DIP * self._trough)):
                self._suspect(self._trough_at, step, told=self._told_at > self._trough_at - 0.03)
                return
            if step.time - self._trough_at >= _DIP_S:
                self._dipped, self._crest, self._crest_at = False, step.rms, step.time
            return
        if step.rms >= self._crest:
            self._crest, self._crest_at = step.rms, step.time
        elif step.time - self._crest_at > _DIP_S:
            span = min(_steps(_DIP_S), len(self._recent))
            self._crest, self._crest_at = max((self._recent[-i].rms, self._recent[-i].time) for i in range(1, span + 1))
            self._crest_at = max(self._crest_at, step.time - 0.8 * _DIP_S)
        if step.rms * _SOFT_DIP < self._crest and step.time - note.onset > _SHORTEST_S:
            depth = self._tongue_depth(note)
            if step.rms * depth < self._crest:
                self._dipped, self._trough, self._trough_at = True, step.rms, step.time
                self._rise = depth**0.75

    def _tongue_depth(self, note: _Sounding) -> float:
        """The fall that counts as a tongue: slight after a level stretch, and deeper than the note's own tremolo."""
        start, end = max(note.onset + 0.09, self._crest_at - _TREMOLO_S), self._crest_at
        before = [past.rms for past in self._recent if start <= past.time <= end]
        if len(before) < _steps(0.4 * _TREMOLO_S):
            return _DIP
        return min(_SOFT_DIP * (max(before) / max(min(before), 1e-12)) ** 1.5, _DEEP_DIP)

    def _follow_pitch(self, step: Step, note: _Sounding) -> None:
        distance = step.pitch - note.centre
        side = math.copysign(1, distance)
        at_home = abs(distance) < _NEW_PITCH + 0.5 * note.spread
        if note.away and (at_home or side != math.copysign(1, note.away[-1] - note.centre)):
            # It came back, so that was vibrato, and the note's own.
            note.pitches.extend(each for each in note.away if abs(each - note.centre) < _WIDEST_VIBRATO)
            note.away.clear()
        if at_home:
            note.on_pitch_at = step.time
            note.absorb(step.pitch)
            return
        if not note.away:
            note.away_at = step.time
        note.away.append(step.pitch)
        # An octave up shares its harmonics with the old note and shows late, so it is told at first sight.
        if len(note.away) < (1 if abs(distance - 12) < 1 else 2) or (self._dipped and step.rms < 0.1 * self._crest):
            return  # a dying note's pitch is not to be trusted
        # A finger makes a step; vibrato and slides are gradual, and count only if they stay away.
        sudden = abs(distance) > _WIDEST_VIBRATO or self._largest_move(note.away_at - 0.05) > _SUDDEN
        if sudden and self._told_at < note.away_at - 0.03:
            self._tell_attack(step)
        pitches = self._last_pitches(_SETTLED_STEPS)
        if len(note.away) < _SETTLED_STEPS or not pitches:
            return
        settled = max(pitches) - min(pitches) < min(_PLATEAU * abs(distance), _SETTLED_SEMITONES)
        lasting = step.time - note.away_at > _HALF_VIBRATO_S or self._has_arrived(note, distance)
        # Two notes that overlap in a room share a low false pitch, so a far leap down has to last longer.
        doubtful = distance < -11 and len(note.away) < _steps(0.05)
        onset = max(0.5 * (note.on_pitch_at + note.away_at), note.away_at - 0.03, note.onset + STEP_S)
        if settled and (sudden or lasting) and not doubtful and step.time - onset >= _SHORTEST_S - STEP_S:
            self._begin(onset, pitches, step)

    def _largest_move(self, since: float) -> float:
        """In semitones a step. A low note's pitch comes from longer frames, and so repeats between them."""
        voiced = [past.pitch for past in self._recent if past.time >= since and past.pitch == past.pitch]
        runs = [(pitch, len(list(run))) for pitch, run in itertools.groupby(voiced)]
        return max((abs(b - a) / min(count, 2) for (a, count), (b, _) in itertools.pairwise(runs)), default=math.inf)

    def _has_arrived(self, note: _Sounding, distance: float) -> bool:
        """Whether a gradual move has ended on a note, rather than on the crest of a vibrato."""
        if len(note.away) < 2 * _SETTLED_STEPS:
            return False
        longer = self._last_pitches(2 * _SETTLED_STEPS)
        level = bool(longer) and max(longer) - min(longer) < min(0.25 * abs(distance), 0.3)
        was_straight = len(note.pitches) > _steps(0.1) and note.spread < 0.12 * abs(distance)
        return level and (was_straight or note.arrival * distance > 0)  # vibrato turns back; a run goes on
