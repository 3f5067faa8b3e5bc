"""The curve that one follower or voice has. A new one is loaded in the background, and then takes its place."""

import functools
from pathlib import PurePath
from typing import Any

from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.curves.curve_files import read_curve
from pytimbre.brightness.curves.drawing import outline
from pytimbre.brightness.playback import Playback
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.curve_history import Drawing, PreparedCurve, UndoHistory, Version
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
        self._forget_missing()

    def stored(self) -> dict[str, Any]:
        """The curve as a preset holds it: by its whole path, so that it is found without the patch."""
        under, duration, strokes = self.version.drawing
        drawn = {"drawing": (duration, strokes)} if self.version.drawing.name == DRAWN else {}
        return {"curve": str(self.version.path or under)} | drawn

    def choose(self, name: str, request: Request) -> None:
        """The `curve` setting. DRAWN names no file: it is only a patch or a preset repeating the setting."""
        if name != DRAWN and (request.contents or not request.recalled or name != self.requested_name):
            self.load(Drawing(name), request)

    def load(self, drawing: Drawing, request: Request, *, reread: bool = True) -> None:
        """Unless `reread`, the curve under a drawing is not read again. A preset may bring the curve with it."""
        services, folder = self._services, self._folder.to_read(drawing.under, request)
        lookup, name = Lookup(LibraryFolder("curve", services.library), LIBRARY_FIRST, folder), drawing.under
        path = lookup.as_path(name)
        if path and folder and path.is_relative_to(folder):
            drawing = drawing._replace(under=self._folder.shortened(str(path)))
        if isinstance(prepared := request.contents, PreparedCurve):
            if prepared.version.curve is not self.version.curve or self._state != "ready":
                version = prepared.version._replace(drawing=drawing)
                self._finish_load(self._start_load(drawing, request), version, prepared.variants, request)
            return
        is_loaded = not reread and drawing.under == self._requested.under == self.version.drawing.under
        if drawing.name == NO_CURVE:
            self._finish_load(self._start_load(drawing, request), Version(), {}, request)
            return
        may_be_long = path or (folder and PurePath(name).suffix.lower() in SUFFIXES)
        jobs = services.recordings if may_be_long and not is_loaded else services.files
        jobs.require_space()
        number, base = self._start_load(drawing, request), self.version if is_loaded else Version()

        def load() -> None:
            if number != self._loads:
                return
            under, file = base.under, base.path
            if not is_loaded and drawing.under != NO_CURVE:
                found = lookup.find(name)
                under = read_curve(found.path, lambda: number == self._loads)
                file = None if found.in_library else found.path
            finish = functools.partial(self._finish_load, number, *PreparedCurve.of(drawing, under, file), request)
            services.control.call(finish, essential=True)

        def refuse(error: Exception) -> None:
            if number == self._loads:
                services.control.call(functools.partial(self._fail_load, number, request), essential=True)
                services.errors.refuse(request, error)

        jobs.add(load, refuse)

    def write(self, curve: Curve, request: Request) -> None:
        drawing = Drawing(NO_CURVE, curve.duration, tuple(outline(curve).tolist()))
        self._load_at_once(Version(drawing, None, curve, is_outlined=True), request)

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
        self._finish_load(
            self._start_load(version.drawing, request), version, Playback.prepared(version.curve), request
        )

    def _start_load(self, drawing: Drawing, request: Request) -> int:
        self._requested, self._state, self._loads = drawing, "loading", self._loads + 1
        self._notice_set(request)
        return self._loads

    def _notice_set(self, request: Request) -> None:
        starting_points = self._services.starting_points
        if self._services.is_from_others(request):
            starting_points.notice_set_by_others(self._instance, {"curve": self.requested_name})
        elif starting_points.set_by_others(self._instance).get("curve") == DRAWN:
            starting_points.forget_others(self._instance, ["curve"])  # no name brings their drawing back

    def _fail_load(self, number: int, request: Request) -> None:
        """A patch saves the name that was asked for, so that a missing file is not forgotten; but not a preset's."""
        if number != self._loads:
            return
        self._state = "missing"
        if request.recalled:
            self._forget_missing()
        self._notice_set(request)
        self._services.analysis_queue.send_event(self._instance, "drawing", *self.drawing())

    def _forget_missing(self) -> None:
        if self._state == "missing":
            self._requested, self._state = self.version.drawing, "ready" if self.version.curve else "empty"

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
        self._settings["curve"] = version.drawing.name
        self._services.analysis_queue.send_event(self._instance, "drawing", *self.drawing())
