"""A solver whose make-up gain restores Zwicker's loudness.

A low-pass leaves fewer critical bands sounding, so the same energy is heard as softer.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pytimbre.analysis.loudness.gain_for_sones import gain_db_to
from pytimbre.analysis.loudness.zwicker import Zwicker, find_levels, sones_and_acum, sones_and_sharpness, to_phons
from pytimbre.brightness import filter_response
from pytimbre.brightness.cutoff_solver import Solver
from pytimbre.dsp.units import to_amplitude, to_decibels
from pytimbre.jit.decorators import inlined, kernel

_CORNER_TOLERANCE = 0.01  # of the log corner
_UNFILTERED = math.inf  # as a log corner


class _Frame(NamedTuple):
    """One spectrum, with what is needed to find its loudness through a filter."""

    magnitudes: np.ndarray
    rms: float
    full_scale_db: float
    warped: np.ndarray
    weights: np.ndarray
    filtered: np.ndarray
    levels_db: np.ndarray


class SoneSolver(Solver):
    """A frame too soft to be heard has no loudness to restore, and keeps its energy."""

    def __init__(self, rate: int, window_s: float, full_scale_db: float, *, crest: float = 0.5) -> None:
        super().__init__(rate, window_s, crest=crest)
        self._zwicker, self._full_scale_db = Zwicker(self.size, rate), float(full_scale_db)
        self._levels_db = np.empty(len(self._zwicker.weights))

    def find_limits(
        self,
        magnitudes: np.ndarray,
        rms: np.ndarray,
        max_gain: float,
        f0: ArrayLike = 0.0,
        top_voice_hz: ArrayLike = 0.0,
    ) -> np.ndarray:
        rows = super().find_limits(magnitudes, rms, max_gain, f0, top_voice_hz)
        limits = (self.open_corner, float(to_decibels(max_gain)))
        for row, spectrum in zip(rows, magnitudes, strict=True):
            corner = _lowest_corner(row["deepest_corner"], *limits, self._frame(spectrum, row["rms"]))
            if not math.isnan(corner):
                row["lowest_corner"] = corner
                row["darkest_hz"] = min(filter_response.brightness_at(corner, 0.0, spectrum, self.bins), row["own_hz"])
        return rows

    def solve(self, rows: np.ndarray, magnitudes: np.ndarray, hiss: np.ndarray, max_boost_db: float) -> None:
        super().solve(rows, magnitudes, hiss, max_boost_db)
        for row, spectrum in zip(rows, magnitudes, strict=True):
            stage = (row["log_shelf"], math.exp(row["log_boost"])) if row["log_boost"] else (row["log_corner"], 0.0)
            extra = self.extra_gain(*stage, spectrum, row["rms"])
            row["makeup"] *= extra
            row["rms_ratio"] *= extra

    def extra_gain(self, corner: float, shelf_gain: float, magnitudes: np.ndarray, rms: float) -> float:
        gain_db = _makeup_db(corner, shelf_gain, self._frame(magnitudes, rms))
        by_energy = filter_response.makeup(corner, shelf_gain, magnitudes, self.bins)[0]
        return 1.0 if math.isnan(gain_db) else to_amplitude(gain_db) / by_energy

    def measure(self, magnitudes: np.ndarray, rms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The level is the amplitude of a 1 kHz tone that is as loud, which follows a gain about one to one."""
        phons = to_phons(sones_and_sharpness(self._zwicker.levels_db(magnitudes, rms, self._full_scale_db))[0])
        return super().measure(magnitudes, rms)[0], to_amplitude(phons - self._full_scale_db) * (rms > 0)

    def _frame(self, magnitudes: np.ndarray, rms: float) -> _Frame:
        bins, weights = self.bins, self._zwicker.weights
        return _Frame(magnitudes, rms, self._full_scale_db, bins.warped, weights, bins.filtered, self._levels_db)


@inlined
def _filter(frame: _Frame, corner: float, shelf_gain: float) -> None:
    """Fills in the frame's `levels_db`."""
    filter_response.apply(corner, shelf_gain, frame.magnitudes, frame.warped, frame.filtered)
    find_levels(frame.filtered, frame.rms, frame.full_scale_db, frame.weights, frame.levels_db)


@kernel
def _sones_under(frame: _Frame, corner: float, gain_db: float) -> float:
    _filter(frame, corner, 0.0)
    return sones_and_acum(frame.levels_db, gain_db)[0]


@kernel
def _makeup_db(corner: float, shelf_gain: float, frame: _Frame) -> float:
    """NaN for a frame that cannot be heard."""
    sones = _sones_under(frame, _UNFILTERED, 0.0)
    _filter(frame, corner, shelf_gain)
    return gain_db_to(frame.levels_db, sones) if sones > 0 else math.nan


@kernel
def _lowest_corner(closed: float, opened: float, max_gain_db: float, frame: _Frame) -> float:
    """The lowest that the largest gain can make up for; NaN for a frame that cannot be heard."""
    sones = _sones_under(frame, _UNFILTERED, 0.0)
    while opened - closed > _CORNER_TOLERANCE:
        middle = (closed + opened) / 2
        if _sones_under(frame, middle, max_gain_db) < sones:
            closed = middle
        else:
            opened = middle
    return opened if sones > 0 else math.nan


def solver_for(level: str, rate: int, window_s: float, full_scale_db: float, crest: float = 0.5) -> Solver:
    """The one that suits the follower's `level` setting."""
    if level == "sones":
        return SoneSolver(rate, window_s, full_scale_db, crest=crest)
    return Solver(rate, window_s, by_loudness=level == "loudness", crest=crest)
