"""How a recording, a curve or a leader plays a voice: by a cue every few milliseconds."""

from typing import NamedTuple

from pytimbre.clarinet.controls import Hint
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import Action

LEVEL_POWER = 1.5  # a voice's level goes as its breath to this power
WIDEST_INTONATION = 2.5  # semitones: a pitch further from its note is the next note, or a mistake
LOUDEST_BREATH = 0.9  # for the loudest of a performance
_VELOCITY = 110  # a prompt tongue: the attack's shape is in the cues


class Cue(NamedTuple):
    """The first fields are the kernel's hints, in their order. As it stands, it leaves a voice alone."""

    led: float = 0.0
    led_breath: float = 0.0
    swell: float = 0.0
    intonation: float = 0.0
    brightness: float = 0.0
    brightness_pitch: float = 0.0
    note: float = 0.0  # the pitch to hold, or 0
    strike: int = 0  # another number with the same pitch tongues it again


class Cued:
    """Posts what has changed. What does not fit in the ring is tried again with the next cue."""

    def __init__(self, engine: Engine, voice: int) -> None:
        self._engine, self._voice = engine, voice
        self._hints = dict.fromkeys(Hint, 0.0)
        self._held: set[float] = set()
        self._struck = (0.0, 0)

    @property
    def at_rest(self) -> bool:
        return not self._held and not any(self._hints.values())

    def follow(self, cue: Cue) -> None:
        post, voice = self._engine.post, self._voice
        for (hint, given), value in zip(self._hints.items(), cue, strict=False):
            if value != given and post(Action.CONTROL, voice, hint, round(value, 6)):
                self._hints[hint] = value
        if (cue.note, cue.strike) != self._struck and (not cue.note or post(Action.NOTE, voice, cue.note, _VELOCITY)):
            self._struck = (cue.note, cue.strike)
            self._held.add(cue.note)
        # After the new note, so that it is slurred.
        self._held = {each for each in self._held if each and (each == cue.note or not post(Action.NOTE, voice, each))}
