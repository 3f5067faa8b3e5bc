"""Corrections for what the live follower cannot see: its window is short, and shows a sound that is already past."""

import math
from collections import deque

import numpy as np

from pytimbre.analysis.spectrum.denoising import Denoiser
from pytimbre.brightness.curves import capture
from pytimbre.brightness.cutoff_solver import Solver
from pytimbre.brightness.filter_response import brightness_at
from pytimbre.dsp.tone_filter import log_corner


class _Lead:
    """Moves a value ahead along its trend, and damps a wobble that is too small to be worth its sidebands."""

    _TREND_S, _LEAD, _MOST_LEAD = 0.01, 1.5, 0.3
    _SETTLING_S = 0.1  # of a step that is damped

    def __init__(self, first: float) -> None:
        self._trend = first

    def step(self, solved: float, last: float, wobble: float, seconds: float) -> float:
        self._trend += (1 - math.exp(-seconds / self._TREND_S)) * (solved - self._trend)
        move = solved + min(max(self._LEAD * (solved - self._trend), -self._MOST_LEAD), self._MOST_LEAD) - last
        return last + move * min(seconds / self._SETTLING_S + move**2 / (move**2 + wobble**2 + 1e-12), 1.0)


class Predictor:
    """From the setting that was solved, the one for the sound to come. All values are logarithms."""

    # A sample's attack is dull for a moment, and would fling the filter open just as the note brightens.
    _OPENING_PER_S, _FREE_ABOVE_GOAL, _BOOSTING_PER_S = 22.0, 0.2, 50.0
    _DEEPEST = math.log(0.33)  # of the goal: from further down, it cannot come back in time for the next note
    _BOOST_WOBBLE, _BEATS_WOBBLE = 0.25, 3.0
    _NO_BOOST = 0.005  # a boost that is dying away is ended here

    def __init__(self, row: np.void, solver: Solver) -> None:
        self._solver = solver
        self.log_corner, self.log_boost = float(row["log_corner"]), float(row["log_boost"])
        self._corner_lead, self._boost_lead = _Lead(self.log_corner), _Lead(self.log_boost)
        self._goal: float | None = None

    def step(self, row: np.void, goal_hz: float, beating: float, seconds: float) -> None:
        goal, wobble = float(log_corner(goal_hz, self._solver.rate)), self._BEATS_WOBBLE * beating
        rise, self._goal = 0.0 if self._goal is None else max(goal - self._goal, 0), goal
        corner = self._corner_lead.step(float(row["log_corner"]), self.log_corner, wobble, seconds)
        highest = max(self.log_corner + rise, goal + self._FREE_ABOVE_GOAL) + self._OPENING_PER_S * seconds
        lowest = max(float(row["lowest_corner"]), goal + self._DEEPEST)
        self.log_corner = min(max(min(corner, highest), lowest), self._solver.open_corner)

        boost = self._boost_lead.step(float(row["log_boost"]), self.log_boost, wobble + self._BOOST_WOBBLE, seconds)
        boost = min(boost, float(row["most_log_boost"]), self.log_boost + self._BOOSTING_PER_S * seconds)
        self.log_boost = max(boost, 0.0) if row["log_boost"] or boost > self._NO_BOOST else 0.0


class WindowBias:
    """The short window misreads a steady sound, a low one most. A curve's own window, now and then, says how far."""

    _EVERY_S, _SETTLING_S, _LARGEST = 0.025, 0.2, 0.3

    def __init__(self, rate: int, step_s: float) -> None:
        self._long = Solver(rate, capture.WINDOW_S)
        self._short: deque[np.ndarray] = deque(maxlen=round(0.7 * capture.WINDOW_S / step_s))
        self._since = self._log_ratio = 0.0

    @property
    def ratio(self) -> float:
        return math.exp(self._log_ratio)

    def learn(
        self,
        recent: np.ndarray,
        denoiser: Denoiser | None,
        solver: Solver,
        magnitudes: np.ndarray,
        stage: tuple[float, float],
        seconds: float,
    ) -> None:
        self._short.append(magnitudes)
        self._since += seconds
        if self._since < self._EVERY_S or len(recent) < self._long.size:
            return
        (longer,), (rms,) = self._long.spectra(recent[np.newaxis, -self._long.size :])
        if denoiser and rms:
            denoiser.clean_longer(longer, rms)
        truer = brightness_at(*stage, longer, self._long.bins)
        oldest, middle, newest = (
            brightness_at(*stage, self._short[i], solver.bins) for i in (0, len(self._short) // 2, -1)
        )
        # While the sound changes, the two windows differ for a better reason.
        trust = math.exp(-abs(math.log(newest / oldest)) / 0.05)
        error = min(max(math.log(truer / middle), -self._LARGEST), self._LARGEST)
        self._log_ratio += trust * min(self._since / self._SETTLING_S, 1.0) * (error - self._log_ratio)
        self._since = 0.0
