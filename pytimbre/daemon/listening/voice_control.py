"""A voice as the analysis thread plays it: from its leader, and from its curve."""

from collections.abc import Mapping

from pytimbre.daemon.listening.source_analyzer import Ear
from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.values import NO_CURVE, Values
from pytimbre.engine.engine import Engine
from pytimbre.performance.leader import Leading
from pytimbre.performance.phrasing import Phrasing
from pytimbre.performance.voice_goal import Cued


class Prompter:
    def __init__(self, instance: str, values: Values, ears: Mapping[str, Ear], engine: Engine) -> None:
        self._settings, self._ears = values.settings[instance], ears
        voice = INSTANCES[instance].instances.index(instance)
        self.phrasing, self._cued = Phrasing(engine, voice), Cued(engine, voice)
        self._leader, self._leading = "none", Leading(engine, voice)

    @property
    def in_use(self) -> bool:
        return self._leader != "none" or self._settings["curve"] != NO_CURVE or not self._cued.at_rest

    def needs(self) -> dict[str, set[str]]:
        if self._leader != self._settings["leader"]:
            self._leader = self._settings["leader"]
            self._leading.meet_another()
        return {} if self._leader == "none" else {self._leader: {"notes", "rms", "f0", "brightness"}}

    def lose_the_note(self) -> None:
        """The ears have been reset, and will never tell its end."""
        self._leading.meet_another()

    def prompt(self, seconds: float) -> None:
        ear = self._ears.get(self._leader)
        events, values = (ear.events, ear.values) if ear else ((), {"rms": 0.0})
        led = self._leading.cue(events, values, self._settings["gate"], seconds)
        phrased = self.phrasing.cue(seconds)
        self._cued.follow(led if led.led else phrased)
