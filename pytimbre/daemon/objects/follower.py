"""A follower over OSC. Its settings change on the control thread; its `Steering` runs on the analysis thread."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pytimbre.brightness.curve import HIGHEST_HZ, LOWEST_HZ, Curve
from pytimbre.brightness.curve_files import read_curve, save_curve
from pytimbre.brightness.playback import Playback
from pytimbre.daemon.listening.steering import Steering
from pytimbre.daemon.objects.base import OscObject, Services
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import DRAWN, NO_CURVE
from pytimbre.errors import PytimbreError
from pytimbre.files.library import Shelf, is_plain_name
from pytimbre.files.places import local_path
from pytimbre.midi import CC_NOTES_OFF, CC_SOUND_OFF, CONTROL, NOTE_OFF, NOTE_ON, check_status, kind_of

_PIECE = 256
_ROUTING = ("source", "stereo", "mode", "trigger", "leader")


class Follower(OscObject):
    def __init__(self, instance: str, services: Services, steering: Steering) -> None:
        super().__init__(instance, services)
        self._steering, self._playback = steering, steering.playback
        self._curve: Curve | None = None
        self._loads = 0
        self._asked_for = NO_CURVE  # the setting changes only once the curve is there
        self._drawing = np.zeros(0)

    def change(self, name: str, value: Any, request: Request) -> None:
        if name == "curve":
            if not request.recalled or value != self._asked_for:
                self._load(value, request)
            return
        self.settings[name] = value
        if name in ("source", "stereo"):
            self._steering.reroute()
        if name == "trigger":
            self._steering.told = False
        if name in _ROUTING:
            self.services.desk.reconsider()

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
        if not self._steering.told:
            self._steering.told = True
            self.services.desk.reconsider()
        self._do(self._playback.note_on, pitch, duration) if velocity else self._do(self._playback.note_off, pitch)

    def on_midi(self, request: Request, status: int, first: int, second: int) -> None:
        check_status(status)
        if kind_of(status) in (NOTE_ON, NOTE_OFF):
            self.on_note(request, first, second if kind_of(status) == NOTE_ON else 0, 0.0)
        elif kind_of(status) == CONTROL and first in (CC_NOTES_OFF, CC_SOUND_OFF):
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
            self.services.control.call(lambda: self.settings.update({"curve": name} if curve is self._curve else {}))
            self.services.reply(request, "/daemon/saved", "curve", name)

        self.services.later(self.services.files, request, save)

    def silence(self) -> None:
        """An input on the speakers may be feeding back. A tap's sound is the patch's own, and is left alone."""
        if self.settings["source"].startswith("input"):
            self.change("source", "none", Request(f"/{self.instance}/source"))

    def _loaded(self) -> Curve:
        if self._curve is None:
            raise PytimbreError("no curve is loaded")
        return self._curve

    def _do(self, function: Callable[..., None], *arguments: Any) -> None:
        self.services.desk.call(functools.partial(function, *arguments))

    def _load(self, name: str, request: Request) -> None:
        services, by_name = self.services, is_plain_name(name)
        if name == DRAWN:  # a patch or a preset giving back what it was told
            return
        if not by_name and request.sender and not request.sender.may_name_files:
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
                services.control.call(functools.partial(self._adopt, ticket, name, Playback.prepared(curve), request))

        def refuse(error: Exception) -> None:
            if ticket == self._loads:
                self._asked_for = self.settings["curve"]
                services.refusals.refuse(request, error)

        (services.files if by_name else services.recordings).add(load, refuse)

    def _adopt(self, ticket: int, name: str, variants: dict[str, Curve], request: Request) -> None:
        """Unless a later load has overtaken this one."""
        if ticket != self._loads:
            return
        curve = self._curve = variants.get("none")
        self.settings["curve"] = self._asked_for = name
        self.services.desk.call(functools.partial(self._playback.load, variants), vital=True)
        facts = (name, curve.duration if curve else 0.0, len(curve.notes) if curve else 0)
        self.services.reply(request, f"/{self.instance}/loaded", *facts)
        self.services.desk.tell(self.instance, "loaded", *facts, but=self.services.clients.find(request.sender))
