"""A voice as the analysis thread plays it: from its leader, and from its curve."""

from collections.abc import Mapping

from pytimbre.daemon.listening.source_analyzer import SourceAnalyzer
from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.values import NO_CURVE, Values
from pytimbre.engine.engine import Engine
from pytimbre.performance.curve_phrasing import Phrasing
from pytimbre.performance.leader_mapping import LeaderMapping
from pytimbre.performance.voice_goal import GoalSender


class VoiceControl:
    def __init__(self, instance: str, values: Values, analyzers: Mapping[str, SourceAnalyzer], engine: Engine) -> None:
        self._settings, self._analyzers = values.settings[instance], analyzers
        voice = INSTANCES[instance].instances.index(instance)
        self.phrasing, self._sender = Phrasing(engine, voice, self._settings), GoalSender(engine, voice)
        self._leader, self._mapping = "none", LeaderMapping(engine, voice)
        self._led_note = 0.0

    @property
    def in_use(self) -> bool:
        return self._leader != "none" or self._settings["curve"] != NO_CURVE or not self._sender.at_rest

    def needs(self) -> dict[str, set[str]]:
        if self._leader != self._settings["leader"]:
            self._leader = self._settings["leader"]
            self._mapping.reset()
        return {} if self._leader == "none" else {self._leader: {"notes", "rms", "f0", "brightness"}}

    def end_leaders_note(self) -> None:
        """For when the leader's analyser has been reset, and will never report that note's end."""
        self._mapping.reset()

    def update(self, seconds: float) -> None:
        analyzer = self._analyzers.get(self._leader)
        events, values = (analyzer.events, analyzer.values) if analyzer else ((), {"rms": 0.0})
        led = self._mapping.next_goal(events, values, self._settings["gate"], seconds)
        phrased = self.phrasing.next_goal(seconds)
        self._sender.send(led if led.led else phrased)
        if led.note != self._led_note:
            self._led_note = self._settings["held_note"] = led.note
