"""The curve that one follower or voice has: where it came from, what was drawn over it, and what it had before."""

import functools
import re
import time
from collections import deque
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.curves.curve_files import read_curve, save_beside, save_curve
from pytimbre.brightness.curves.drawing import drawn_over, outline
from pytimbre.brightness.playback import Playback
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import DRAWN, NO_CURVE
from pytimbre.errors import PytimbreError
from pytimbre.files.audio.reading import SUFFIXES
from pytimbre.files.library import LibraryFolder, is_plain_name
from pytimbre.files.locations import local_path

UNDO_STEPS = 32
_STROKE_S = 0.7  # drawings that follow sooner than this are one stroke


class Drawing(NamedTuple):
    """All that a patch has to save, to get a curve back."""

    under: str = NO_CURVE
    duration: float = 0.0
    strokes: tuple[float, ...] = ()

    @property
    def name(self) -> str:
        return DRAWN if self.duration or self.strokes else self.under


class Version(NamedTuple):
    drawing: Drawing = Drawing()
    under: Curve | None = None
    curve: Curve | None = None
    path: Path | None = None  # of `under`, if that is named from the folder


class CurveSlot:
    def __init__(self, instance: str, services: Services, playback: Playback) -> None:
        self._instance, self._services, self._playback = instance, services, playback
        self._settings, self._library_folder = (
            services.values.settings[instance],
            LibraryFolder("curve", services.library),
        )
        self.folder: Path | None = None
        self._now, self._earlier = Version(), deque[Version](maxlen=UNDO_STEPS)
        self._asked, self._state = Drawing(), "empty"
        self._loads, self._drawn_at = 0, 0.0

    @property
    def coming(self) -> str:
        """The setting changes only once the curve is there. This is what it will be."""
        return self._asked.name if self._state == "loading" else self._settings["curve"]

    @property
    def was_asked_for(self) -> bool:
        return self._loads > 0

    @property
    def curve(self) -> Curve:
        if self._now.curve is None:
            raise PytimbreError("no curve is loaded")
        return self._now.curve

    def drawing(self) -> tuple[Any, ...]:
        length = self._now.curve.duration if self._now.curve else 0.0
        return (self._state, length, self._asked.under, self._asked.duration, *self._asked.strokes)

    def forget_patch(self) -> None:
        self.folder = None
        self._earlier.clear()
        if self._state == "missing":
            self._asked, self._state = self._now.drawing, "ready" if self._now.curve else "empty"

    def mark_start(self) -> None:
        self._services.values.base[self._instance]["curve"] = self.coming

    def locate(self, name: str, request: Request) -> tuple[Path | None, Path | None]:
        """The folder that this sender may look in, and the file if `name` is a path."""
        is_local = not request.sender or request.sender.may_name_files
        folder = self.folder if is_local else None
        if is_plain_name(name):
            return folder, None
        if not is_local:
            raise PytimbreError("only a sender on this computer may name a file, and not from a page; use the library")
        return folder, local_path(name, folder)

    def load(self, drawing: Drawing, request: Request, *, afresh: bool = True) -> None:
        """Unless `afresh`, the curve under a drawing is not read again."""
        services, by_name = self._services, is_plain_name(drawing.under)
        folder, path = self.locate(drawing.under, request)
        if path and folder and path.is_relative_to(folder):
            drawing = drawing._replace(under=path.relative_to(folder).as_posix())
        known = self._now if not afresh and drawing.under == self._asked.under == self._now.drawing.under else None
        if drawing.name == NO_CURVE:
            self._adopt(self._ask(drawing), Version(), {}, request)
            return
        may_be_long = not by_name or (folder and PurePath(drawing.under).suffix.lower() in SUFFIXES)
        jobs = services.recordings if may_be_long and not known else services.files
        jobs.require_space()
        ticket = self._ask(drawing)

        def load() -> None:
            if ticket != self._loads:
                return
            under, beside = (known.under, known.path) if known else (None, None)
            if not known and drawing.under != NO_CURVE:
                found, beside = self._find(drawing.under, folder) if path is None else (path, path)
                under = read_curve(found, lambda: ticket == self._loads)
            curve = drawn_over(under, drawing.duration, drawing.strokes)
            version = Version(drawing, under, curve, beside)
            adopt = functools.partial(self._adopt, ticket, version, Playback.prepared(curve), request)
            services.control.call(adopt, essential=True)

        def refuse(error: Exception) -> None:
            if ticket == self._loads:
                services.control.call(functools.partial(self._miss, ticket), essential=True)
                services.errors.refuse(request, error)

        jobs.add(load, refuse)

    def choose(self, name: str, request: Request) -> None:
        """As the `curve` setting does. A drawn one is a patch or a preset giving back what it was told."""
        if name != DRAWN and (not request.recalled or name != self.coming):
            self.load(Drawing(name), request)

    def look_in(self, folder: str, request: Request) -> None:
        if request.sender and request.sender.may_name_files:
            self.folder = local_path(folder)

    def write(self, curve: Curve, request: Request) -> None:
        drawing = Drawing(NO_CURVE, curve.duration, tuple(outline(curve).tolist()))
        self._adopt(self._ask(drawing), Version(drawing, None, curve), Playback.prepared(curve), request)

    def undo(self, request: Request) -> None:
        if self._state in ("missing", "loading") and self._now.curve:
            version = self._now
        elif self._earlier:
            version = self._now = self._earlier.pop()
        else:
            raise PytimbreError("there is nothing to undo")
        assert version.curve
        self._drawn_at = 0.0
        self._adopt(self._ask(version.drawing), version, Playback.prepared(version.curve), request)

    def save(self, name: str, request: Request) -> None:
        curve = self.curve
        self._library_folder.path_to_save(name)

        def save() -> None:
            save_curve(curve, self._library_folder.path_to_save(name))  # again: an earlier save may have taken the name
            self._saved(Version(Drawing(name), curve, curve), request)

        self._services.in_background(self._services.files, request, save)

    def keep(self, name: str, request: Request) -> None:
        curve, folder = self.curve, self.folder
        if not folder or (request.sender and not request.sender.may_name_files):
            raise PytimbreError("only a patch on this computer can have a curve written beside it")
        if name and not is_plain_name(name):
            raise PytimbreError(f"{name[:80]!r} is not a plain name")
        own = re.sub(r"-\d+$", "", PurePath(self._now.drawing.under).stem)
        stem = name.removesuffix(".json") or (own if is_plain_name(own) and own != NO_CURVE else "drawn")

        def save() -> None:
            path = save_beside(curve, folder, stem)
            self._saved(Version(Drawing(path.name), curve, curve, path), request)

        self._services.in_background(self._services.files, request, save)

    def _saved(self, version: Version, request: Request) -> None:
        def rename() -> None:
            if version.curve is self._now.curve and self._state != "loading":
                self._become(version)
            self._services.reply(request, "/daemon/saved", "curve", version.drawing.under)

        self._services.control.call(rename, essential=True)

    def _find(self, name: str, folder: Path | None) -> tuple[Path, Path | None]:
        """The file, and the same again if it lies beside the patch."""
        if path := self._library_folder.beside(name, folder):
            return path, path
        if folder and PurePath(name).suffix and not self._library_folder.lookup(name):
            raise PytimbreError(f"{name} is neither beside the patch nor in the library")
        return self._library_folder.find(name), None

    def _ask(self, drawing: Drawing) -> int:
        self._asked, self._state, self._loads = drawing, "loading", self._loads + 1
        return self._loads

    def _miss(self, ticket: int) -> None:
        if ticket == self._loads:
            self._state = "missing"
            self._services.analysis_queue.send_event(self._instance, "drawing", *self.drawing())

    def _adopt(self, ticket: int, version: Version, variants: dict[str, Curve], request: Request) -> None:
        """Unless a later load has overtaken this one."""
        if ticket != self._loads:
            return
        services, curve, name = self._services, version.curve, version.drawing.name
        redrawn = version.under is self._now.under and name == DRAWN and request.address.endswith("/draw")
        if request.sender:
            self._remember(version, redrawn)
        self._become(version)
        services.analysis_queue.call(functools.partial(self._playback.load, variants, redrawn), essential=True)
        services.analysis_queue.notice_new_needs()
        facts = (name, curve.duration if curve else 0.0, len(curve.notes) if curve else 0)
        services.reply(request, f"/{self._instance}/loaded", *facts)
        services.analysis_queue.send_event(self._instance, "loaded", *facts, but=services.clients.find(request.sender))

    def _remember(self, coming: Version, redrawn: bool) -> None:
        now = time.perf_counter()
        goes_on, self._drawn_at = redrawn and now - self._drawn_at < _STROKE_S, now if redrawn else 0.0
        if self._now.curve and coming.curve and coming.drawing != self._now.drawing and not goes_on:
            self._earlier.append(self._now)
        if coming is not self._now and coming.under and coming.drawing.name == DRAWN and not redrawn:
            # A saved drawing can be taken off its curve too.
            self._earlier.append(coming._replace(drawing=Drawing(coming.drawing.under), curve=coming.under))

    def _become(self, version: Version) -> None:
        self._now, self._asked, self._state = version, version.drawing, "ready" if version.curve else "empty"
        name = self._settings["curve"] = version.drawing.name
        self._services.values.paths[self._instance, "curve"] = (
            str(version.path) if version.path and name != DRAWN else name
        )
        self._services.analysis_queue.send_event(self._instance, "drawing", *self.drawing())
