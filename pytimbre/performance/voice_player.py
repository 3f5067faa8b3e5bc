"""One clarinet voice as its users address it: named settings, notes and MIDI."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pytimbre.clarinet.controls import BY_NAME, CLARINET
from pytimbre.engine.engine import NOW, Engine
from pytimbre.engine.state import Action
from pytimbre.files.library import NOTHING, LibraryFolder
from pytimbre.files.lookup import FOLDER_FIRST, LIBRARY_FIRST, WORKING_FOLDER, Lookup, Order
from pytimbre.files.midi import scala
from pytimbre.wind.controller_merging import Controllers
from pytimbre.wind.profiles import read_profile

TUNINGS = ("tuning", "keymap")  # the settings that name Scala's files
NoteCallback = Callable[[float | None, float], None]  # takes each note's pitch (None for all notes) and velocity


class VoicePlayer:
    def __init__(
        self,
        engine: Engine,
        index: int,
        library: Path | None = None,
        settings: dict[str, Any] | None = None,
        on_note: NoteCallback = lambda *_: None,
    ) -> None:
        """`settings` is the dictionary to keep the settings in, if other code reads them too."""
        self._engine, self.index, self._profiles = engine, index, LibraryFolder("profile", library)
        self.settings = settings or CLARINET.defaults()
        self._on_note, self._library = on_note, library
        self._scale, self._keymap = scala.Scale(), scala.Keymap()
        self._pitches: dict[float, float] = {}  # by key, for the keys that are down
        self.wind = Controllers(self)
        self.frame = NOW  # the frame at which the next event takes effect
        self._last_note_frame = NOW
        self.lost_events = False  # an event did not fit in the engine's queue
        self._lost_note = False
        self._own_channel = index + 1
        self._show_channel()

    def set(self, name: str, value: Any) -> None:
        """Change a setting to a value that has passed the schema's check."""
        if name == "profile":
            self.use_profile(self._profiles.find(value))
        for other, choice in CLARINET.members[name].selects.items():
            if self.settings[other] != choice:
                self.set(other, choice)
        self.restore(name, value)

    def restore(self, name: str, value: Any) -> None:
        """Change one setting and no other."""
        changed = value != self.settings[name]
        if changed and name == "channel" and self.wind.holds_midi:
            self.release()  # the held note's note-off would come on the old channel, and be ignored
        self.settings[name] = value
        if changed:
            self.wind.on_setting_changed(name)
        if name == "channel":
            self._show_channel()
        elif name in BY_NAME or name == "mute":
            self._send_control("gain" if name == "mute" else name, self.frame)

    def _send_control(self, name: str, frame: int) -> None:
        value = self.settings[name] * (1 - self.settings["mute"]) if name == "gain" else self.settings[name]
        self._check_queued(self._engine.set_control(self.index, name, value, frame))

    def set_own_channel(self, channel: int) -> None:
        if channel != self._own_channel and self.settings["channel"] == "own" and self.wind.holds_midi:
            self.release()
        self._own_channel = channel
        self._show_channel()

    def _show_channel(self) -> None:
        channel = self.settings["channel"]
        self.settings["midi_channel"] = str(self._own_channel) if channel == "own" else channel

    def reseed(self) -> None:
        """The notes from here on vary as the first ones did. A named voice goes by its channel, which is not chance."""
        self._check_queued(self._engine.post(Action.RESEED, self.index, self._own_channel - 1))

    def set_all(self, settings: Mapping[str, Any]) -> None:
        """Apply settings from a command line. A profile, which may be a file, goes first, so the rest override it."""
        if profile := settings.get("profile"):
            found = Lookup(self._profiles, LIBRARY_FIRST, WORKING_FOLDER).find(profile)
            self.set("profile", profile) if found.in_library else self.use_profile(found.path)
        for name, value in settings.items():
            if name in TUNINGS:
                self.tune(name, value, FOLDER_FIRST, WORKING_FOLDER)
            elif name != "profile":
                self.set(name, value)

    def tune(self, name: str, value: str, order: Order, folder: Path | None) -> Path | None:
        """Set the tuning or the keymap; sounding notes keep their pitch. Returns its file, if outside the library."""
        if value == NOTHING:
            self.retune(name, value, scala.Scale() if name == "tuning" else scala.Keymap())
            return None
        found = scala.find_file(name, value, self._library, order, folder)
        self.retune(name, value, scala.READERS[name](found.path))
        return None if found.in_library else found.path

    def retune(self, name: str, value: str, contents: scala.Scale | scala.Keymap) -> None:
        """Like `tune`, with the file already read."""
        if isinstance(contents, scala.Scale):
            self._scale = contents
        else:
            self._keymap = contents
        self.settings[name] = value

    def use_profile(self, path: Path) -> None:
        for name, value in read_profile(path).items():
            self.set(name, value)

    def note(self, key: float, velocity: float, pitch: float | None = None) -> None:
        """`pitch` is given for a key that its sender has retuned."""
        old = self._pitches.pop(key, None)
        if velocity and (new := scala.tuned(key, self._scale, self._keymap) if pitch is None else pitch) is not None:
            self._pitches[key] = new
            self._post_note(new, velocity)
        if old is not None and old not in self._pitches.values():
            self._post_note(old, 0)
        self.settings["held_note"] = next(reversed(self._pitches), 0)

    def _post_note(self, pitch: float, velocity: float) -> None:
        self._check_note_queued(self._engine.post(Action.NOTE, self.index, pitch, velocity, self._next_note_frame()))
        self._on_note(pitch, velocity)

    def release(self, *, cut: bool = False) -> None:
        self.wind.clear()
        self._pitches.clear()
        self.settings["held_note"] = 0
        frame = NOW if self.frame == NOW else self._next_note_frame()
        self._check_note_queued(self._engine.post(Action.CUT if cut else Action.RELEASE, self.index, frame=frame))
        self._on_note(None, 0)

    def receives(self, channel: int) -> bool:
        return self.settings["midi_channel"] in ("all", str(channel))

    def resend_settings(self) -> None:
        """After lost events: send every setting, and end the notes if a lost event may have been a note-off."""
        lost_note, self.lost_events, self._lost_note = self._lost_note, False, False
        if lost_note:
            self.release()
        for name in BY_NAME:
            self._send_control(name, NOW)

    def _next_note_frame(self) -> int:
        """A frame for a note that is no earlier than the last note's: a note-off must never overtake its note-on."""
        self._last_note_frame = max(self.frame, self._last_note_frame)
        return self._last_note_frame

    def _check_note_queued(self, queued: bool) -> None:
        self._lost_note |= not queued
        self._check_queued(queued)

    def _check_queued(self, queued: bool) -> None:
        self.lost_events |= not queued
