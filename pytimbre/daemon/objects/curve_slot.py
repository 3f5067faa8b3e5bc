"""The curve that one follower or voice has. A new one is loaded in the background, and then takes its place."""

import functools
from pathlib import PurePath
from typing import Any

from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.curves.curve_files import read_curve
from pytimbre.brightness.curves.drawing import drawn_over, outline
from pytimbre.brightness.playback import Playback
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.curve_history import Drawing, UndoHistory, Version
from pytimbre.daemon.objects.patch_folder import PatchFolder
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import DRAWN, NO_CURVE
from pytimbre.errors import PytimbreError
from pytimbre.files.audio.reading import SUFFIXES
from pytimbre.files.library import LibraryFolder
from pytimbre.files.lookup import LIBRARY_FIRST, Lookup


class CurveSlot:
    def __init__(self, instance: str, services: Services, playback: Playback, folder: PatchFolder) -> None:
        self._instance, self._services, self._playback, self._folder = instance, services, playback, folder
        self._settings = services.values.settings[instance]
        self.version, self._history = Version(), UndoHistory()
        self._requested, self._state = Drawing(), "empty"
        self._loads = 0  # each load has a number, and only the latest counts

    @property
    def requested_name(self) -> str:
        """What the `curve` setting will be. The setting itself changes only once the curve has loaded."""
        return self._requested.name if self._state == "loading" else self._settings["curve"]

    @property
    def was_asked_for(self) -> bool:
        return self._loads > 0

    @property
    def curve(self) -> Curve:
        if self.version.curve is None:
            raise PytimbreError("no curve is loaded")
        return self.version.curve

    def drawing(self) -> tuple[Any, ...]:
        """The arguments of the `drawing` event."""
        length = self.version.curve.duration if self.version.curve else 0.0
        return (self._state, length, self._requested.under, self._requested.duration, *self._requested.strokes)

    def forget_patch(self) -> None:
        self._folder.forget()
        self._history.clear()
        if self._state == "missing":
            self._requested, self._state = self.version.drawing, "ready" if self.version.curve else "empty"

    def mark_start(self) -> None:
        self._services.values.base[self._instance]["curve"] = self.requested_name

    def choose(self, name: str, request: Request) -> None:
        """The `curve` setting. DRAWN names no file: it is only a patch or a preset repeating the setting."""
        if name != DRAWN and (not request.recalled or name != self.requested_name):
            self.load(Drawing(name), request)

    def load(self, drawing: Drawing, request: Request, *, reread: bool = True) -> None:
        """Unless `reread`, the curve under a drawing is not read again."""
        services, folder = self._services, self._folder.to_read(drawing.under, request)
        lookup, name = Lookup(LibraryFolder("curve", services.library), LIBRARY_FIRST, folder), drawing.under
        path = lookup.as_path(name)
        if path and folder and path.is_relative_to(folder):
            drawing = drawing._replace(under=path.relative_to(folder).as_posix())
        is_loaded = not reread and drawing.under == self._requested.under == self.version.drawing.under
        if drawing.name == NO_CURVE:
            self._finish_load(self._start_load(drawing), Version(), {}, request)
            return
        may_be_long = path or (folder and PurePath(name).suffix.lower() in SUFFIXES)
        jobs = services.recordings if may_be_long and not is_loaded else services.files
        jobs.require_space()
        number, base = self._start_load(drawing), self.version if is_loaded else Version()

        def load() -> None:
            if number != self._loads:
                return
            under, file = base.under, base.path
            if not is_loaded and drawing.under != NO_CURVE:
                found = lookup.find(name)
                under = read_curve(found.path, lambda: number == self._loads)
                file = None if found.in_library else found.path
            curve = drawn_over(under, drawing.duration, drawing.strokes)
            version = Version(drawing, under, curve, file)
            finish = functools.partial(self._finish_load, number, version, Playback.prepared(curve), request)
            services.control.call(finish, essential=True)

        def refuse(error: Exception) -> None:
            if number == self._loads:
                services.control.call(functools.partial(self._fail_load, number), essential=True)
                services.errors.refuse(request, error)

        jobs.add(load, refuse)

    def write(self, curve: Curve, request: Request) -> None:
        self._load_at_once(
            Version(Drawing(NO_CURVE, curve.duration, tuple(outline(curve).tolist())), None, curve), request
        )

    def undo(self, request: Request) -> None:
        """A load that is under way, or has failed, is the first thing to be undone."""
        if not (self._state in ("missing", "loading") and self.version.curve):
            self.version = self._history.pop()
        self._history.end_stroke()
        self._load_at_once(self.version, request)

    def rename(self, saved: Version) -> None:
        """Take the name that the curve was saved under, unless another curve has been chosen since."""
        if saved.curve is self.version.curve and self._state != "loading":
            self._set_version(saved)

    def _load_at_once(self, version: Version, request: Request) -> None:
        assert version.curve
        self._finish_load(self._start_load(version.drawing), version, Playback.prepared(version.curve), request)

    def _start_load(self, drawing: Drawing) -> int:
        self._requested, self._state, self._loads = drawing, "loading", self._loads + 1
        return self._loads

    def _fail_load(self, number: int) -> None:
        if number == self._loads:
            self._state = "missing"
            self._services.analysis_queue.send_event(self._instance, "drawing", *self.drawing())

    def _finish_load(self, number: int, version: Version, variants: dict[str, Curve], request: Request) -> None:
        if number != self._loads:
            return
        services, curve, name = self._services, version.curve, version.drawing.name
        redrawn = version.under is self.version.under and name == DRAWN and request.address.endswith("/draw")
        if request.sender:
            self._history.record(self.version, version, redrawn=redrawn)
        self._set_version(version)
        services.analysis_queue.call(functools.partial(self._playback.load, variants, redrawn), essential=True)
        services.analysis_queue.notice_new_needs()
        facts = (name, curve.duration if curve else 0.0, len(curve.notes) if curve else 0)
        services.reply(request, f"/{self._instance}/loaded", *facts)
        services.analysis_queue.send_event(self._instance, "loaded", *facts, but=services.clients.find(request.sender))

    def _set_version(self, version: Version) -> None:
        self.version, self._requested, self._state = version, version.drawing, "ready" if version.curve else "empty"
        name = self._settings["curve"] = version.drawing.name
        path = str(version.path) if version.path and name != DRAWN else name
        self._services.values.paths[self._instance, "curve"] = path
        self._services.analysis_queue.send_event(self._instance, "drawing", *self.drawing())
