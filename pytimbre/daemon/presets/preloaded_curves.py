"""The curves that presets name, loaded beforehand so that a recall has them before the next note."""

import logging
from collections.abc import Iterable

from pytimbre.brightness.curves.curve_files import read_curve
from pytimbre.daemon.objects.curve_history import Drawing, PreparedCurve
from pytimbre.daemon.osc.values import DRAWN, NO_CURVE
from pytimbre.daemon.presets.preset_files import CurveFile, Preset
from pytimbre.daemon.supervision.workers import BackgroundJobs
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

MAX_POINTS = 1_000_000  # some three hours of curves; the rest are loaded when they are recalled

_Key = tuple[Drawing, CurveFile | None]


def _key(preset: Preset, drawing: Drawing) -> _Key | None:
    file = preset.curves.get(drawing.under)
    return (drawing, file) if file or (drawing.under == NO_CURVE and drawing.name == DRAWN) else None


class PreloadedCurves:
    def __init__(self, jobs: BackgroundJobs) -> None:
        self._jobs = jobs
        self._wanted: list[_Key] = []
        # None for one that cannot be read: its recall will say why. Only the jobs' thread writes here.
        self._curves: dict[_Key, PreparedCurve | None] = {}

    def get(self, preset: Preset, drawing: Drawing) -> PreparedCurve | None:
        return self._curves.get(key) if (key := _key(preset, drawing)) else None

    def want(self, presets: Iterable[Preset]) -> None:
        """The most important come first."""
        keys = (_key(preset, drawing) for preset in presets for drawing in preset.drawings())
        wanted = list(dict.fromkeys(filter(None, keys)))
        if wanted != self._wanted:
            self._wanted = wanted
            if self._jobs.has_space:  # if not, a job that waits will see to these
                self._jobs.add(self._load, lambda error: log.error("Loading a preset's curve failed.", exc_info=error))

    def _load(self) -> None:
        wanted, points = self._wanted, 0
        self._curves = {key: self._curves[key] for key in wanted if key in self._curves}
        for key in wanted:
            if wanted is not self._wanted:
                return
            if points > MAX_POINTS:
                self._curves.pop(key, None)
            elif key not in self._curves:
                self._load_one(key)
            if (prepared := self._curves.get(key)) and prepared.version.curve:
                points += len(prepared.version.curve.time)

    def _load_one(self, key: _Key) -> None:
        drawing, file = key
        try:
            under = read_curve(file.path, lambda: key in self._wanted) if file else None
            self._curves[key] = PreparedCurve.of(drawing, under, file.path if file and not file.in_library else None)
        except PytimbreError:
            if key in self._wanted:
                self._curves[key] = None
