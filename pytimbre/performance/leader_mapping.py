"""Maps a live singer's or player's notes, intonation, level and brightness to a voice."""

import math
from collections import deque
from collections.abc import Iterable, Mapping

from pytimbre.analysis.descriptors import WINDOW_S
from pytimbre.analysis.notes.events import NoteEvent, NoteOff, NoteOn
from pytimbre.clarinet.brightness_control import TOLERATED_SHARE
from pytimbre.dsp.breath_law import breath_for
from pytimbre.dsp.declicking import CLICK_S, ConfirmedLevel
from pytimbre.dsp.units import to_amplitude, to_midi
from pytimbre.engine.engine import Engine
from pytimbre.performance.voice_goal import LOUDEST_BREATH, WIDEST_INTONATION, VoiceGoal

_RELEASE_S = 0.2  # after which the voice has died away, and its own settings apply again
_HYSTERESIS = to_amplitude(3.0)  # a note starts this far over the level at which it ends
_FASTEST_SLIDE = 1.2  # semitones from one frame to the next. A wider move is a leap, or a mistake
_SHIFT_PER_S = 0.3  # of the log brightness, while it is out of reach
_ECHO_S, _ECHO_SEMITONES, _ECHO_LEVEL, _ECHO_FALL_DB_PER_S = 1.5, 0.7, 0.5, 10.0


class _Dynamics:
    """A microphone's level against the loudest that it has been, since its gain is unknown.

    Our own sound may come back through it. A loop can grow only until it is the loudest, where its gain is 1. We
    widen the dynamics a little, so anything softer has less gain than that, and dies. The top comes down only in rests.
    """

    _FIRST_TOP, _SPAN, _LEAST_SPAN = to_amplitude(-30.0), to_amplitude(-35.0), to_amplitude(20.0)
    _RECOVERY_DB_PER_S, _RECOVERY_S = 1.0, 3.0
    _WIDENING = 1.15

    def __init__(self) -> None:
        self._top, self._rested_s = self._FIRST_TOP, math.inf

    def floor(self, gate: float) -> float:
        return max(gate, self._SPAN * self._top)

    def breath(self, rms: float, lasting_rms: float) -> float:
        self._top, self._rested_s = max(self._top, lasting_rms), 0.0
        return LOUDEST_BREATH * breath_for(min(rms / self._top, 1.0) ** self._WIDENING)

    def rest(self, gate: float, seconds: float) -> None:
        self._rested_s += seconds
        if self._rested_s < self._RECOVERY_S and self._top > self._LEAST_SPAN * gate:
            self._top *= to_amplitude(-self._RECOVERY_DB_PER_S * seconds)

    def notice_soft_note(self) -> None:
        """A note too soft to be played: perhaps the microphone has been turned down."""
        self._rested_s = 0.0


class _FeedbackGuard:
    """In harmony, our own note coming back would be taken for the leader's next, and harmonised in its turn."""

    def __init__(self) -> None:
        self._played: deque[tuple[float, float]] = deque()  # when, and our pitch
        self._now = self._leader_rms = self._leader_pitch = 0.0

    def advance(self, seconds: float) -> None:
        self._now += seconds
        self._leader_rms *= to_amplitude(-_ECHO_FALL_DB_PER_S * seconds)
        while self._played and self._played[0][0] < self._now - _ECHO_S:
            self._played.popleft()

    def playing(self, ours: float, leaders: float, rms: float) -> None:
        self._played.append((self._now, ours))
        self._leader_rms, self._leader_pitch = max(self._leader_rms, rms), leaders

    def could_be_our_own(self, pitch: float, rms: float) -> bool:
        if rms > _ECHO_LEVEL * self._leader_rms or abs(pitch - self._leader_pitch) < _ECHO_SEMITONES:
            return False
        return any(abs(pitch - ours) < _ECHO_SEMITONES for _, ours in self._played)


class LeaderMapping:
    def __init__(self, engine: Engine, voice: int) -> None:
        self._engine, self._voice = engine, voice
        self._dynamics, self._feedback = _Dynamics(), _FeedbackGuard()
        self._lasting = ConfirmedLevel(WINDOW_S + CLICK_S)
        self._note_pitch, self._count = 0.0, 0  # the leader's note or 0, and how many there have been
        self._has_slid = False  # so far from its note that we have fingered another
        self._goal, self._silent_s, self._shift = VoiceGoal(), 0.0, 0.0

    def reset(self) -> None:
        """End the note, and forget how loud and bright the leader was."""
        self._dynamics, self._note_pitch, self._shift = _Dynamics(), 0.0, 0.0

    def next_goal(
        self, events: Iterable[NoteEvent], values: Mapping[str, float], gate_db: float, seconds: float
    ) -> VoiceGoal:
        """`values` are the leader's latest `rms`, `f0` and `brightness`."""
        for event in events:
            if isinstance(event, NoteOn):
                arrives = self._has_slid and round(event.pitch) == self._goal.note  # so it is not tongued again
                self._note_pitch, self._count, self._has_slid = event.pitch, self._count + (not arrives), False
            elif isinstance(event, NoteOff):
                self._note_pitch = 0.0
        self._feedback.advance(seconds)
        rms, gate, last = values["rms"], to_amplitude(gate_db), self._goal
        lasting_rms = self._lasting.push(rms, seconds)  # only this is remembered, so a click leaves no trace
        goes_on = last.note > 0 and last.strike == self._count
        audible = rms > self._dynamics.floor(gate) * (1.0 if last.note else _HYSTERESIS)
        if self._note_pitch > 0 and audible and (goes_on or not self._feedback.could_be_our_own(self._note_pitch, rms)):
            self._goal, self._silent_s = self._playing(values, lasting_rms, last if goes_on else None, seconds), 0.0
        else:
            if self._note_pitch > 0 and not audible:
                self._dynamics.notice_soft_note()
            self._dynamics.rest(gate, seconds)
            self._silent_s += seconds
            self._goal = last._replace(note=0.0) if self._silent_s < _RELEASE_S else VoiceGoal()
        return self._goal

    def _playing(
        self, values: Mapping[str, float], lasting_rms: float, so_far: VoiceGoal | None, seconds: float
    ) -> VoiceGoal:
        pitch = float(to_midi(values["f0"])) if values["f0"] else math.inf
        is_sliding = so_far and abs(pitch - so_far.note - so_far.intonation) < _FASTEST_SLIDE
        if is_sliding and abs(pitch - round(self._note_pitch)) > WIDEST_INTONATION:
            self._note_pitch, self._has_slid = pitch, True
        note = max(round(self._note_pitch), 1)
        intonation = pitch - note
        if abs(intonation) > WIDEST_INTONATION:
            intonation = so_far.intonation if so_far else self._note_pitch - note
        if so_far and (ours := self._engine.pitch_hz(self._voice)):
            self._feedback.playing(float(to_midi(ours)), self._note_pitch, lasting_rms)
        # The running form of brightness_control.shift_into_reach.
        error = self._engine.reach(self._voice) + math.copysign(TOLERATED_SHARE, self._shift)
        self._shift -= _SHIFT_PER_S * seconds * error
        return VoiceGoal(
            led=1.0,
            led_breath=self._dynamics.breath(values["rms"], lasting_rms),
            intonation=intonation,
            brightness=values["brightness"] * math.exp(self._shift),
            brightness_pitch=note,
            note=note,
            strike=self._count,
        )
