"""Drawing over a curve. Its notes, and all that the pen did not touch, stay as they were."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from pytimbre.brightness.curves.curve import HIGHEST_HZ, LOWEST_HZ, MAX_POINTS, Curve

POINTS = 128
_BLANK = Curve.from_points(np.array([0.0, 2.0]), np.array([740.0, 740.0]), "Drawn")  # as an empty graph shows


def outline(curve: Curve, points: int = POINTS) -> np.ndarray:
    """Its brightness at evenly spaced times."""
    return np.interp(np.linspace(0, curve.duration, points), curve.time, curve.brightness)


def drawn_over(under: Curve | None, duration: float, strokes: Sequence[float]) -> Curve:
    """`strokes` are evenly spaced values in Hz. A 0 leaves that point alone, and a duration of 0 the length."""
    curve, hertz = under or _BLANK, np.array(strokes, float)
    if (touched := hertz > 0).any():
        grid = np.linspace(0, curve.duration, len(hertz))
        curve = _with_points_at(curve, grid)
        pen = np.interp(curve.time, grid[touched], np.clip(hertz[touched], LOWEST_HZ, HIGHEST_HZ))
        weight = np.interp(curve.time, grid, touched.astype(float))
        blend = np.clip(curve.brightness + weight * (pen - curve.brightness), LOWEST_HZ, HIGHEST_HZ)
        curve = dataclasses.replace(curve, brightness=blend)
    if duration:
        stretch, notes = duration / curve.duration, curve.notes.copy()
        for edge in ("onset", "release", "offset"):
            notes[edge] *= stretch
        curve = dataclasses.replace(curve, time=curve.time * stretch, notes=notes)
    return curve


def _with_points_at(curve: Curve, times: np.ndarray) -> Curve:
    """A table may have fewer points than the pen."""
    times = np.setdiff1d(times, curve.time)
    if len(curve.time) + len(times) > MAX_POINTS:
        return curve
    places = curve.time.searchsorted(times)
    brightness, pitch, level = (
        np.insert(column, places, np.interp(times, curve.time, column))
        for column in (curve.brightness, curve.pitch, curve.level)
    )
    return dataclasses.replace(
        curve, time=np.insert(curve.time, places, times), brightness=brightness, pitch=pitch, level=level
    )
