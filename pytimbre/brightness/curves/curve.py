"""A curve: a performance's brightness, pitch, level and notes against seconds."""

import dataclasses
import functools
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pytimbre.brightness.curves.curve_plot import plot_curve
from pytimbre.errors import PytimbreError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_SECONDS = 3600
MAX_POINTS = 400_000
LOWEST_HZ, HIGHEST_HZ = 20.0, 24_000.0
CURVE_NOTE = np.dtype([(name, np.float64) for name in ("onset", "release", "offset", "pitch")])


@dataclass(frozen=True, eq=False)
class Curve:
    """`time` is in seconds, `brightness` and `pitch` in Hz (pitch 0 where unknown), and `level` in dB.

    `notes` has the fields `onset`, `release` (where the note starts to die), `offset`, and `pitch` in MIDI.
    """

    time: np.ndarray
    brightness: np.ndarray
    pitch: np.ndarray
    level: np.ndarray
    notes: np.ndarray = field(default_factory=lambda: np.zeros(0, CURVE_NOTE))
    description: str = ""
    synthetic: bool = False
    over_noise_db: float | None = None  # of a recording's notes; a curve's file does not keep it

    def __post_init__(self) -> None:
        columns, notes = (self.time, self.brightness, self.pitch, self.level), self.notes
        edges = np.column_stack((notes["onset"], notes["release"], notes["offset"]))
        if not 2 <= len(self.time) <= MAX_POINTS or any(column.shape != (len(self.time),) for column in columns):
            raise PytimbreError(f"a curve needs from 2 to {MAX_POINTS:,} points, each with all four values")
        if not all(np.isfinite(values).all() for values in (*columns, edges, notes["pitch"])):
            raise PytimbreError("a curve holds finite numbers only")
        if self.time[0] < 0 or (np.diff(self.time) < 0).any() or not 0 < self.duration <= MAX_SECONDS + 1:
            raise PytimbreError(f"a curve's times must rise, from 0 to at most {MAX_SECONDS} s")
        if self.brightness.min() < LOWEST_HZ or self.brightness.max() > HIGHEST_HZ:
            raise PytimbreError(f"brightness must be from {LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz")
        if np.abs(self.level).max() > 200 or (np.abs(notes["pitch"] - 64) > 80).any():
            raise PytimbreError("a level is beyond 200 dB, or a note's pitch is no MIDI pitch")
        if (np.diff(edges.ravel()) < -1e-3).any() or (notes["offset"] <= notes["onset"]).any():
            raise PytimbreError("a curve's notes must follow one another, each with onset, release and offset in order")

    @classmethod
    def from_points(cls, time: ArrayLike, brightness: ArrayLike, description: str = "") -> "Curve":
        """A curve from times in seconds and brightness in Hz. A brightness of 0 is a rest, and is bridged."""
        try:
            time, brightness = np.array([time, brightness], float).reshape(2, len(time))  # type: ignore[arg-type]
        except (ValueError, TypeError):
            raise PytimbreError("time and brightness must be two lists of numbers, of the same length") from None
        if not (brightness > 0).any():
            raise PytimbreError("the curve has no brightness above 0")
        flat = np.zeros(len(time))
        return cls(time, interpolate_gaps(time, brightness, brightness > 0), flat, flat, description=description)

    @property
    def duration(self) -> float:
        return float(self.time[-1])

    @functools.cached_property
    def sounding(self) -> np.ndarray:
        """Which points lie in a note; all of them, if there are no notes."""
        inside = in_notes(self.time, self.notes)
        return inside if inside.any() else np.ones(len(self.time), bool)

    @functools.cached_property
    def summary(self) -> "Summary":
        # Drawn points may be few and unevenly spaced, so those are sampled.
        even = np.interp(np.linspace(self.time[0], self.duration, 1000), self.time, self.brightness)
        values = self.brightness[self.sounding] if len(self.notes) else even
        low, high = np.percentile(values, (5, 95))
        return Summary(float(values.mean()), float(low), float(high), float(np.median(self.level[self.sounding])))

    def plot(self, path: str | Path | None = None, *, title: str = "") -> "Figure":
        """The brightness, and a recording's pitch and level. With a `path`, it is saved too."""
        return plot_curve(self, path, title)

    def transformed(self, transform: str) -> "Curve":
        """`freeze` holds each note at its mean, and `reverse` runs each backward. With no notes, all is one note."""
        if transform not in ("freeze", "reverse"):
            return self
        brightness = self.brightness.copy()
        for onset, offset in self.notes[["onset", "offset"]].tolist() or [(self.time[0], self.duration)]:
            inside = slice(np.searchsorted(self.time, onset), np.searchsorted(self.time, offset, side="right"))
            if transform == "reverse":
                brightness[inside] = np.interp(onset + offset - self.time[inside], self.time, self.brightness)
            elif inside.stop > inside.start:
                brightness[inside] = self.brightness[inside].mean()
        return dataclasses.replace(self, brightness=interpolate_gaps(self.time, brightness, self.sounding))


@dataclass(frozen=True)
class Summary:
    """What a follower needs to know of a whole performance."""

    mean_hz: float
    low_hz: float
    high_hz: float
    level_db: float


def in_notes(time: np.ndarray, notes: np.ndarray, margin_s: float = 0.0) -> np.ndarray:
    if not len(notes):
        return np.zeros(len(time), bool)
    index = np.searchsorted(notes["onset"] - margin_s, time, side="right") - 1
    return (index >= 0) & (time <= notes["offset"][index] + margin_s)


def interpolate_gaps(time: np.ndarray, hertz: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Frequencies with the gaps filled by an even slide in pitch, and held before the first and after the last."""
    if not known.any():
        return np.zeros(len(time))
    return np.where(known, hertz, np.exp(np.interp(time, time[known], np.log(hertz[known]))))
