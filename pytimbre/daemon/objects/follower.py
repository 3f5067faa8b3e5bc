"""A follower over OSC. Its settings change on the control thread; it runs on the listener's."""

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pytimbre.brightness import follower
from pytimbre.brightness.curve import HIGHEST_HZ, LOWEST_HZ, Curve
from pytimbre.brightness.curve_files import read_curve, save_curve
from pytimbre.brightness.playback import Playback
from pytimbre.clarinet.wind import CC_NOTES_OFF, CC_SOUND_OFF, CONTROL, NOTE_OFF, NOTE_ON
from pytimbre.daemon.clients import is_local
from pytimbre.daemon.ears import Ear
from pytimbre.daemon.feeds import RingFeed
from pytimbre.daemon.objects.base import OscObject, Services
from pytimbre.daemon.objects.clarinet import check_status
from pytimbre.daemon.server import Request
from pytimbre.dsp import lowpass
from pytimbre.engine.state import NO_SOURCE
from pytimbre.errors import PytimbreError
from pytimbre.files.library import Shelf, is_plain_name

NO_CURVE, DRAWN = "none", "(drawn)"
_PIECE = 256
_ROUTING = ("source", "stereo", "mode", "trigger", "leader")


def local_path(text: str) -> Path:
    """Max starts a macOS path with its volume's name."""
    volume = re.fullmatch(r"([^/:\\]{2,}):(/.*)", text)
    if volume:
        mounted = Path("/Volumes", volume[1], volume[2][1:])
        return mounted if mounted.exists() else Path(volume[2])
    try:
        path = Path(text).expanduser()
    except RuntimeError:
        path = Path(text)
    if not path.is_absolute():
        raise PytimbreError(f"{text[:80]!r} is neither a name in the library nor an absolute path")
    return path


class Follower(OscObject):
    def __init__(self, instance: str, services: Services) -> None:
        super().__init__(instance, services)
        self._core = follower.Follower(self.settings)
        self._playback, self._route = self._core.playback, services.engine.routes[self.index]
        self.values = self._core.setting._asdict() | {"playhead": 0.0}
        services.listener.streams[instance] = self.values
        services.listener.followers.append(self)
        self._curve: Curve | None = None
        self._loads, self._told, self._source = 0, False, "none"
        self._asked_for = NO_CURVE  # the setting changes only once the curve is there
        self._drawing = np.zeros(0)

    def change(self, name: str, value: Any, request: Request) -> None:
        if name == "curve":
            self._load(value, request)
            return
        self.settings[name] = value
        if name in ("source", "stereo"):
            ear = self.services.listener.ears.get(self.settings["source"])
            self._route.wanted_width = 1 + self.settings["stereo"]
            self._route.wanted = ear.feed.index if ear and isinstance(ear.feed, RingFeed) else NO_SOURCE
        if name in _ROUTING:
            self._told = self._told and name != "trigger"
            self.services.listener.reconsider()

    def restore(self, name: str, value: Any) -> None:
        if name != "curve" or value != self._asked_for:
            super().restore(name, value)

    def on_play(self, request: Request) -> None:
        if not self._curve and not self._loads:
            raise PytimbreError(f"there is no curve to play; send /{self.instance}/curve first")
        self._do(self._playback.play)

    def on_stop(self, request: Request) -> None:
        self._do(self._playback.stop)

    def on_seek(self, request: Request, time: float) -> None:
        self._do(self._playback.seek, time)

    def on_position(self, request: Request, position: float) -> None:
        self._do(self._playback.scrub, position)

    def on_note(self, request: Request, pitch: float, velocity: float, duration: float) -> None:
        if self.settings["trigger"] == "heard":
            return
        if not self._told:
            self._told = True
            self.services.listener.reconsider()
        self._do(self._playback.note_on, pitch, duration) if velocity else self._do(self._playback.note_off, pitch)

    def on_midi(self, request: Request, status: int, first: int, second: int) -> None:
        check_status(status)
        if status & 0xF0 in (NOTE_ON, NOTE_OFF):
            self.on_note(request, first, second if status & 0xF0 == NOTE_ON else 0, 0.0)
        elif status & 0xF0 == CONTROL and first in (CC_NOTES_OFF, CC_SOUND_OFF):
            self._do(self._playback.note_off)

    def on_write(self, request: Request, points: int, duration: float, offset: int, values: Sequence[Any]) -> None:
        piece = np.array(values)
        if piece.dtype.kind not in "fiu" or not np.isfinite(piece).all():
            raise PytimbreError("values must be finite numbers")
        if offset >= points:
            raise PytimbreError(f"the offset must be under the number of points, {points}")
        # Pieces may come in any order. One that is there already starts the next curve.
        if len(self._drawing) != points or not np.isnan(self._drawing[offset]):
            self._drawing = np.full(points, np.nan)
        piece = piece[: points - offset]
        self._drawing[offset : offset + len(piece)] = np.where(piece > 0, np.clip(piece, LOWEST_HZ, HIGHEST_HZ), 0)
        if not np.isnan(self._drawing).any():
            drawn, self._drawing = self._drawing, np.zeros(0)
            curve = Curve.from_points(np.linspace(0, duration, points), drawn, "Drawn")
            self._loads += 1
            self._adopt(self._loads, DRAWN, Playback.prepared(curve), request)

    def on_read(self, request: Request, points: int) -> None:
        curve = self._loaded()
        self.services.afford(points / 8)  # they share messages
        values = np.interp(np.linspace(0, curve.duration, points), curve.time, curve.brightness).tolist()
        for offset in range(0, points, _PIECE):
            self.services.reply(request, f"/{self.instance}/piece", offset, *values[offset : offset + _PIECE])

    def on_save(self, request: Request, name: str) -> None:
        curve, path = self._loaded(), Shelf("curve", self.services.library).path_to_save(name)

        def save() -> None:
            save_curve(curve, path)
            self.services.server.call(lambda: self.settings.update({"curve": name} if curve is self._curve else {}))
            self.services.reply(request, "/daemon/saved", "curve", name)

        self.services.later(self.services.files, request, save)

    def silence(self) -> None:
        """An input on the speakers may be feeding back. A tap's sound is the patch's own, and is left alone."""
        if self.settings["source"].startswith("input"):
            self.restore("source", "none")

    def _loaded(self) -> Curve:
        if self._curve is None:
            raise PytimbreError("no curve is loaded")
        return self._curve

    def _do(self, function: Callable[..., None], *arguments: Any) -> None:
        self.services.listener.call(functools.partial(function, *arguments))

    def _load(self, name: str, request: Request) -> None:
        services, by_name = self.services, is_plain_name(name)
        if name == DRAWN:  # a patch or a preset giving back what it was told
            return
        if not by_name and request.sender and not is_local(request.sender):
            raise PytimbreError("only a sender on this computer may name a file; use a name in the library")
        path = None if by_name else local_path(name)
        ticket = self._loads = self._loads + 1
        self._asked_for = name
        if name == NO_CURVE:
            self._adopt(ticket, name, {}, request)
            return

        def load() -> None:
            if ticket == self._loads:
                found = path or Shelf("curve", services.library).find(name)
                curve = read_curve(found, lambda: ticket == self._loads)
                services.server.call(functools.partial(self._adopt, ticket, name, Playback.prepared(curve), request))

        def refuse(error: Exception) -> None:
            if ticket == self._loads:
                self._asked_for = self.settings["curve"]
                services.server.refuse(request, error)

        (services.files if by_name else services.recordings).add(load, refuse)

    def _adopt(self, ticket: int, name: str, variants: dict[str, Curve], request: Request) -> None:
        """Unless a later load has overtaken this one."""
        if ticket != self._loads:
            return
        curve = self._curve = variants.get("none")
        self.settings["curve"] = self._asked_for = name
        self.services.listener.call(functools.partial(self._playback.load, variants), vital=True)
        facts = (name, curve.duration if curve else 0.0, len(curve.notes) if curve else 0)
        self.services.reply(request, f"/{self.instance}/loaded", *facts)
        self.services.listener.tell(self.instance, "loaded", *facts, but=self.services.clients.find(request.sender))

    def needs(self) -> dict[str, set[str]]:
        settings = self.settings
        self._source = settings["source"]
        if self._source == "none":
            return {}
        needs = {source: {"sound"} for source in self._sources()}
        if self._hears_notes():
            needs[self._source].add("notes")
        if settings["mode"] == "live":
            needs.setdefault(settings["leader"], set()).update(("brightness", "confidence"))
        return needs

    def _sources(self) -> list[str]:
        inputs = [name for name in self.services.listener.ears if name.startswith("input")]
        if self.settings["stereo"] and self._source in inputs:
            return inputs[inputs.index(self._source) :][:2]
        return [self._source]

    def _hears_notes(self) -> bool:
        trigger = self.settings["trigger"]
        return self.settings["mode"] == "note" and (trigger == "heard" or (trigger == "auto" and not self._told))

    def steer(self, ears: Mapping[str, Ear], seconds: float) -> None:
        if self._source == "none":
            if self.values["mix"]:
                self._apply(follower.Setting())
            return
        ear, *others = (ears[name] for name in self._sources())
        if self._hears_notes():
            self._playback.hear(ear.events)
        if self.settings["mode"] == "live":
            leader = ears[self.settings["leader"]].values
            self._core.hear_leader(leader["rms"], leader["brightness"], leader["confidence"], seconds)
        recent = ear.recent
        if others and len(others[0].recent) == len(recent):
            # The pair is measured as one, whichever way round its second channel is wired.
            recent = 0.5 * (recent + others[0].recent * (-1 if recent @ others[0].recent < 0 else 1))
        self._apply(self._core.update(recent, ear.feed.rate, seconds))

    def _apply(self, setting: follower.Setting) -> None:
        curve = self._playback.curve
        self.values.update(setting._asdict(), playhead=self._playback.time / curve.duration if curve else 0.0)
        lowpass.aim(self._route.lowpass, self.services.engine.rate, *setting[:4])
