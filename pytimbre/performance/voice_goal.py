"""How a recording, a curve or a leader plays a voice: by a new goal every few milliseconds."""

from typing import NamedTuple

from pytimbre.clarinet.controls import Override
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import Action

WIDEST_INTONATION = 2.5  # semitones: a pitch further from its note is the next note, or a mistake
LOUDEST_BREATH = 0.9  # for the loudest of a performance
_VELOCITY = 110  # a prompt tongue: the attack's shape is in the goals that follow


class VoiceGoal(NamedTuple):
    """The first fields are the voice's overrides, in their order. With its defaults, it leaves a voice alone."""

    led: float = 0.0
    led_breath: float = 0.0
    swell: float = 0.0
    intonation: float = 0.0
    brightness: float = 0.0
    brightness_pitch: float = 0.0
    note: float = 0.0  # the pitch to hold, or 0
    strike: int = 0  # another number with the same pitch tongues it again


class GoalSender:
    """Posts what has changed. What does not fit in the ring is tried again with the next goal."""

    def __init__(self, engine: Engine, voice: int) -> None:
        self._engine, self._voice = engine, voice
        self._overrides = dict.fromkeys(Override, 0.0)
        self._held: set[float] = set()
        self._struck = (0.0, 0)

    @property
    def at_rest(self) -> bool:
        return not self._held and not any(self._overrides.values())

    def send(self, goal: VoiceGoal) -> None:
        post, voice = self._engine.post, self._voice
        for (override, given), value in zip(self._overrides.items(), goal, strict=False):
            if value != given and post(Action.CONTROL, voice, override, round(value, 6)):
                self._overrides[override] = value
        if (goal.note, goal.strike) != self._struck and (
            not goal.note or post(Action.NOTE, voice, goal.note, _VELOCITY)
        ):
            self._struck = (goal.note, goal.strike)
            self._held.add(goal.note)
        # After the new note, so that it is slurred.
        self._held = {each for each in self._held if each and (each == goal.note or not post(Action.NOTE, voice, each))}
