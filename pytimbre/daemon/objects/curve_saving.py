"""Saves a follower's curve in the library or beside its patch, off the control thread."""

import re
from pathlib import Path, PurePath

from pytimbre.brightness.curves.curve_files import save_beside, save_curve
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.curve_history import Drawing, Version
from pytimbre.daemon.objects.curve_slot import CurveSlot
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import NO_CURVE
from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder, is_plain_name


class CurveSaver:
    def __init__(self, slot: CurveSlot, services: Services) -> None:
        self._slot, self._services, self._library = slot, services, LibraryFolder("curve", services.library)

    def save_in_library(self, name: str, request: Request) -> None:
        curve = self._slot.curve
        self._library.path_to_save(name)

        def save() -> None:
            save_curve(curve, self._library.path_to_save(name))  # checked again: an earlier save may have made it
            self._announce(Version(Drawing(name), curve, curve), request)

        self._services.in_background(self._services.files, request, save)

    def save_in_folder(self, folder: Path, name: str, request: Request) -> None:
        """With no `name`, the file is named after the curve that was drawn over."""
        curve = self._slot.curve
        if name and not is_plain_name(name):
            raise PytimbreError(f"{name[:80]!r} is not a plain name")
        source = re.sub(r"-\d+$", "", PurePath(self._slot.version.drawing.under).stem)
        stem = name.removesuffix(".json") or (source if is_plain_name(source) and source != NO_CURVE else "drawn")

        def save() -> None:
            path = save_beside(curve, folder, stem)
            self._announce(Version(Drawing(path.name), curve, curve, path), request)

        self._services.in_background(self._services.files, request, save)

    def _announce(self, saved: Version, request: Request) -> None:
        def announce() -> None:
            self._slot.rename(saved)
            self._services.reply(request, "/daemon/saved", "curve", saved.drawing.under)

        self._services.control.call(announce, essential=True)
