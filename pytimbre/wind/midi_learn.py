"""MIDI learn: assigns a control to the next MIDI source that moves."""

from typing import Any

CONTROLS = ("breath", "lip", "bend", "vibrato", "growl", "flutter")
_TRAVEL = 0.12  # how far a source must move: more than its jitter at rest


class MidiLearn:
    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self.begin("none")

    def begin(self, control: str) -> None:
        self._settings["learning"] = control
        self._travel: dict[str, tuple[float, float]] = {}

    def receive(self, source: str, value: float) -> dict[str, str]:
        """The settings to change, once a source has moved far enough."""
        control = self._settings["learning"]
        # A wind player has to blow to make anything else move, and one breath may come on several sources.
        if control == "none" or (control != "breath" and self._follows_breath(source)):
            return {}
        low, high = self._travel.get(source, (value, value))
        low, high = self._travel[source] = min(low, value), max(high, value)
        if high - low < _TRAVEL:
            return {}
        self.begin("none")
        freed = {f"{other}_source": "none" for other in CONTROLS if self._settings[f"{other}_source"] == source}
        return freed | {f"{control}_source": source}

    def _follows_breath(self, source: str) -> bool:
        breath = {self._settings["breath_found"], self._settings["breath_source"], "cc2"}
        blowing = self._settings["breath_found"] != "none" and self._settings["breath_input"] > 0.02
        return source in breath or (blowing and source in ("aftertouch", "cc7", "cc11"))
