"""The one mapping from MIDI to a voice. It serves ports, `/clarinet/midi` and files alike."""

from typing import Any, Protocol

from pytimbre import midi
from pytimbre.wind.breath_finder import BreathFinder
from pytimbre.wind.passing import PassingNotes

_CONTROLS = ("breath", "lip", "bend", "vibrato", "growl", "flutter")
_RESET_VALUES = {midi.CC_VOLUME: 100, midi.CC_EXPRESSION: 127}
_RESET_BURST_S = 0.25
_LEARN_TRAVEL = 0.12  # more than any resting flicker


class Instrument(Protocol):
    settings: dict[str, Any]

    def set(self, name: str, value: Any) -> None: ...
    def note(self, pitch: float, velocity: float) -> None: ...
    def release(self, *, cut: bool = False) -> None: ...


class WindMapping:
    def __init__(self, instrument: Instrument) -> None:
        self._instrument, self._settings = instrument, instrument.settings
        self.notes = PassingNotes(instrument.note)
        self._finder = BreathFinder()
        self._coarse: dict[int, int] = {}
        self._parameter: dict[int, int] = {}
        self._levels = dict(_RESET_VALUES)
        self._phrase_began = 0.0
        self._reset_at = -float("inf")
        self._took_breath, self._moved = False, set[str]()
        self._learning: str | None = None
        self._travel: dict[str, tuple[float, float]] = {}

    def receive(self, status: int, first: int, second: int, time: float) -> None:
        kind = midi.kind_of(status)
        if kind in (midi.NOTE_ON, midi.NOTE_OFF):
            self._note(first, second if kind == midi.NOTE_ON else 0, time)
        elif kind == midi.CONTROL:
            self._controller(first, second, time)
        elif kind in (midi.PRESSURE, midi.KEY_PRESSURE):
            self._move("aftertouch", (first if kind == midi.PRESSURE else second) / 127, time)
        elif kind == midi.PITCH_BEND:
            offset = (second << 7 | first) - 8192
            self._move("pitchbend", 0.5 + 0.5 * offset / (8191 if offset > 0 else 8192), time)
        elif status == midi.SYSTEM_RESET:
            self.disconnect()

    def learn(self, control: str) -> None:
        self._learning, self._travel = None if control == "none" else control, {}

    def disconnect(self) -> None:
        """The controller is reset: end every note, and start afresh."""
        self._instrument.release()
        self.forget_controller()

    def forget_controller(self) -> None:
        """Expect nothing of the next one. The notes are left alone: they may be someone else's."""
        self._centre_controls()
        self._set_level(midi.CC_VOLUME, _RESET_VALUES[midi.CC_VOLUME])
        self.forget_breath()

    def forget_breath(self) -> None:
        self._finder = BreathFinder()
        self._instrument.set("breath_found", "none")

    def _note(self, pitch: int, velocity: int, time: float) -> None:
        if velocity and not self.notes.fingered:
            self._phrase_began = time
            self._finder.note_starts(time)
            if self._settings["breath_source"] == "auto":
                self._instrument.set("breath_found", self._finder.found or "none")
            # A breath sent over OSC is left alone, so that it can be played with MIDI notes.
            if self._took_breath and self._settings["breath_found"] == "none":
                self._instrument.set("dynamics", "velocity")
                self._took_breath = False
        self.notes.note(pitch, velocity, time, self._settings["passing_time"])

    def _controller(self, number: int, value: int, time: float) -> None:
        if number == midi.CC_RESET:
            self._reset_at = time
            self._centre_controls()
            if self._settings["breath_found"] in ("cc11", "aftertouch"):
                self.forget_breath()
        elif number >= midi.CC_SOUND_OFF:
            if number != midi.CC_LOCAL:  # the mode messages end all notes too
                self._instrument.release(cut=number == midi.CC_SOUND_OFF)
        elif number in (midi.CC_NRPN_LOW, midi.CC_NRPN_HIGH):
            self._parameter = {}
        elif number in (midi.CC_RPN_LOW, midi.CC_RPN_HIGH):
            self._parameter[number] = value
        elif number == midi.CC_DATA and self._parameter == {midi.CC_RPN_LOW: 0, midi.CC_RPN_HIGH: 0}:
            self._instrument.set("bend_range", float(min(value, 24)))
        elif midi.CC_FINE <= number < 2 * midi.CC_FINE and number - midi.CC_FINE in self._coarse:
            self._move(
                f"cc{number - midi.CC_FINE}", min((self._coarse[number - midi.CC_FINE] + value / 128) / 127, 1.0), time
            )
        elif number not in (midi.CC_BANK, midi.CC_BANK + midi.CC_FINE):
            self._coarse[number] = value
            if time - self._reset_at > _RESET_BURST_S or _RESET_VALUES.get(number) != value:
                self._move(f"cc{number}", value / 127, time)
            if number in self._levels and f"cc{number}" not in self._assigned():
                self._set_level(number, value)

    def _assigned(self) -> list[str]:
        return [self._settings["breath_found"], *(self._settings[f"{control}_source"] for control in _CONTROLS)]

    def _set_level(self, number: int, value: int) -> None:
        """As in General MIDI, volume and expression scale what velocity plays."""
        if self._levels[number] == value:
            return
        self._levels[number] = value
        self._instrument.set(
            "expression", min(self._levels[midi.CC_VOLUME] / 100, 1) * self._levels[midi.CC_EXPRESSION] / 127
        )

    def _centre_controls(self) -> None:
        """Only those that MIDI moved: a vibrato that a preset set is not the controller's to take away."""
        while self._moved:
            self._instrument.set(self._moved.pop(), 0.0)
        self._set_level(midi.CC_EXPRESSION, _RESET_VALUES[midi.CC_EXPRESSION])

    def _move(self, source: str, value: float, time: float) -> None:
        settings = self._settings
        if self._learning:
            self._learn_from(source, value)
        breath_source = settings["breath_source"]
        if breath_source == "auto":
            if source not in self._assigned()[2:]:
                self._finder.hear(source, value, time, time - self._phrase_began if self.notes.fingered else None)
            breath_source = self._finder.found
        # A wheel rests in the middle: as an amount, only its upper half counts.
        amount = max(2 * value - 1, 0.0) if source == "pitchbend" else value
        if source == breath_source:
            self._blow(source, amount)
        if source == settings["lip_source"]:
            self._instrument.set("lip", 1 - value if settings["lip_invert"] else value)
        if source == settings["bend_source"]:
            centred = 2 * value - 1 if source == "pitchbend" else max((value * 127 - 64) / 63, -1.0)
            self._moved.add("bend")
            self._instrument.set("bend", settings["bend_range"] * (amount if source == "aftertouch" else centred))
        for control in ("vibrato", "growl", "flutter"):
            if source == settings[f"{control}_source"]:
                self._moved.add(control)
                self._instrument.set(control, amount)

    def _blow(self, source: str, value: float) -> None:
        self._took_breath = True
        self._instrument.set("breath_found", source)
        self._instrument.set("breath_input", value)
        self._instrument.set("breath", shaped_breath(value, self._settings))

    def _learn_from(self, source: str, value: float) -> None:
        control = self._learning
        # A wind player has to blow to make anything else move, and one breath may come on several sources.
        if control != "breath" and self._follows_breath(source):
            return
        low, high = self._travel.get(source, (value, value))
        low, high = self._travel[source] = min(low, value), max(high, value)
        if high - low >= _LEARN_TRAVEL:
            for other in _CONTROLS:
                if self._settings[f"{other}_source"] == source and other != control:
                    self._instrument.set(f"{other}_source", "none")
            self._instrument.set(f"{control}_source", source)
            self._learning = None

    def _follows_breath(self, source: str) -> bool:
        breath = {self._settings["breath_found"], self._settings["breath_source"], "cc2"}
        blowing = self._settings["breath_found"] != "none" and self._settings["breath_input"] > 0.02
        return source in breath or (blowing and source in ("aftertouch", "cc7", "cc11"))


def shaped_breath(value: float, settings: dict[str, Any]) -> float:
    """A controller's breath after the dead zone, the range and the curve."""
    floor = settings["breath_floor"]
    share = (value - floor) / max(settings["breath_ceiling"] - floor, 0.01)
    return min(max(share, 0.0), 1.0) ** settings["breath_curve"]
