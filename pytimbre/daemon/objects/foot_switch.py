"""Foot switches on MIDI controllers, which step through the presets."""

import math

from pytimbre import midi
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.learn_timeout import LearnTimeout
from pytimbre.daemon.osc.requests import Request
from pytimbre.wind.breath_finder import CANDIDATES

_STEPS = ("next", "previous")
_DOWN = 64
_BOUNCE_S = 0.1  # also covers one press that comes twice: from its port, and through a patch


class FootSwitch:
    def __init__(self, services: Services) -> None:
        self._services, self._settings = services, services.values.settings["daemon"]
        self._timeout = LearnTimeout(services)
        self._values: dict[str, int] = {}
        self._pressed_at: dict[str, float] = {}

    def learn(self, step: str, request: Request | None) -> None:
        self._settings["learning"] = step
        self._timeout.begin(None if step == "none" else request)

    def run_timers(self, now: float) -> None:
        if self._timeout.gives_up(now):
            self.learn("none", None)

    def receive(self, message: midi.TimedMidi) -> list[Request] | None:
        """What the message asks for, or None if it is not a foot switch's."""
        if message.kind != midi.CONTROL:
            return None
        source, is_down = f"cc{message.first}", message.second >= _DOWN
        before, self._values[source] = self._values.get(source, 0), message.second
        # Some switches send only their upper value. A pedal that moves within its upper half is one press.
        is_press = is_down and (before < _DOWN or before == message.second)
        if is_press and self._timeout.request and self._can_be_a_switch(message.first):
            self._pressed_at[source] = message.time
            return self._assign(source, self._timeout.request)
        step = next((each for each in _STEPS if self._settings[f"{each}_source"] == source), None)
        if step and is_press and message.time - self._pressed_at.get(source, -math.inf) > _BOUNCE_S:
            self._pressed_at[source] = message.time
            return [Request(f"/daemon/{step}_preset")]
        return [] if step else None

    @staticmethod
    def _can_be_a_switch(number: int) -> bool:
        is_breath = {f"cc{number}", f"cc{number - midi.CC_FINE}"} & set(CANDIDATES)
        return number < midi.CC_SOUND_OFF and not is_breath

    def _assign(self, source: str, asked: Request) -> list[Request]:
        freed = {step: "none" for step in _STEPS if self._settings[f"{step}_source"] == source}
        sources = freed | {self._settings["learning"]: source}
        self.learn("none", None)
        return [asked._replace(address=f"/daemon/{step}_source", arguments=(each,)) for step, each in sources.items()]
