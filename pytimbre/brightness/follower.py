"""The causal follower: from the last few milliseconds of a sound, the filter setting for the next."""

import math
from collections import deque
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
from pytimbre.analysis.spectrum.denoising import Denoiser
from pytimbre.brightness import goals
from pytimbre.brightness.curves import capture
from pytimbre.brightness.curves.curve import Summary
from pytimbre.brightness.cutoff_solver import HIGHEST_CUTOFF_HZ, LOWEST_CUTOFF_HZ, Solver
from pytimbre.brightness.goals import SILENT_RMS, ToneGoal
from pytimbre.brightness.playback import Playback
from pytimbre.brightness.sone_solver import solver_for
from pytimbre.dsp.declicking import CLICK_RATIO, CLICK_S, ConfirmedLevel
from pytimbre.dsp.lowpass import log_corner
from pytimbre.dsp.units import to_amplitude, to_decibels

STEP_S = 0.005
WINDOW_S, _CREST = 0.042, 0.74  # the window peaks near its end, and so shows a change in about 15 ms
RECENT_S = 1.05 * capture.WINDOW_S  # how much of the sound `update` wants
_MEMORY_S = 4.0  # of a sound's running means
_CEILING = 2.0
_BY_EAR = ("loudness", "sones")  # the other levels all start from the energy
_GATE = 0.03  # a frame this far under the mean level is left out of the means
_READY_RATIO = 1.5  # in silence, the cutoff that suits a typical note of the wished brightness


class FilterSetting(NamedTuple):
    cutoff: float = HIGHEST_CUTOFF_HZ
    gain: float = 1.0
    ceiling: float = _CEILING
    mix: float = 0.0
    goal: float = 0.0
    achieved: float = 0.0
    reach: float = 0.0


class RunningMeans:
    """Running means of a sound's level and brightness, over the time in which it sounds."""

    def __init__(self) -> None:
        self.rms = self.mean_hz = self._spread = self._heard_s = 0.0
        self._peak, self._lasting = 0.0, ConfirmedLevel(WINDOW_S + CLICK_S)

    def update(self, rms: float, brightness_hz: float, seconds: float) -> bool:
        """Whether this frame counted as sounding."""
        self._peak = max(self._peak * math.exp(-seconds / _MEMORY_S), self._lasting.push(rms, seconds))
        if rms <= max(SILENT_RMS, _GATE * self._peak) or brightness_hz <= 0:
            return False
        if self._peak:
            rms = min(rms, CLICK_RATIO * max(self._peak, self.rms))
        else:  # until some sound has lasted, each frame stands alone
            self._heard_s = 0.0
        self._heard_s = min(self._heard_s + seconds, _MEMORY_S)
        share = min(seconds / self._heard_s, 1.0) if seconds else float(not self.rms)
        self.rms += share * (rms - self.rms)
        self.mean_hz += share * (brightness_hz - self.mean_hz)
        self._spread += share * (abs(math.log(brightness_hz / self.mean_hz)) - self._spread)
        return True

    def summary(self) -> Summary:
        width = math.exp(max(2 * self._spread, 0.2))
        return Summary(self.mean_hz, self.mean_hz / width, self.mean_hz * width, float(to_decibels(self.rms)))


class _CutoffPredictor:
    """The solved cutoff suits a sound that is already past. This moves it to suit the sound to come."""

    _TREND_S, _LEAD, _MOST_LEAD = 0.01, 1.5, 0.3
    # A sample's attack is dull for a moment, and would fling the filter open just as the note brightens.
    _OPENING_PER_S, _FREE_ABOVE_GOAL = 14.0, 0.2
    _DEEPEST = math.log(0.33)  # of the goal: from further down, it cannot come back in time for the next note

    def __init__(self) -> None:
        self._past: tuple[float, float, float] | None = None  # the trend, the last corner, the last goal

    def step(self, solved: float, lowest: float, goal_hz: float, solver: Solver, seconds: float) -> float:
        """All in log corners."""
        goal = float(log_corner(goal_hz, solver.rate))
        trend, last, last_goal = self._past or (solved, solved, goal)
        trend += (1 - math.exp(-seconds / self._TREND_S)) * (solved - trend)
        ahead = solved + min(max(self._LEAD * (solved - trend), -self._MOST_LEAD), self._MOST_LEAD)
        highest = max(last + max(goal - last_goal, 0), goal + self._FREE_ABOVE_GOAL) + self._OPENING_PER_S * seconds
        corner = min(max(min(ahead, highest), lowest, goal + self._DEEPEST), solver.open_corner)
        self._past = trend, corner, goal
        return corner


class _WindowBias:
    """The short window misreads a steady sound, a low one most. A curve's own window, now and then, says how far."""

    _EVERY_S, _SETTLING_S, _LARGEST = 0.025, 0.3, 0.3

    def __init__(self, rate: int) -> None:
        self._long = Solver(rate, capture.WINDOW_S)
        self._short: deque[np.ndarray] = deque(maxlen=round(0.7 * capture.WINDOW_S / STEP_S))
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
        corner: float,
        seconds: float,
    ) -> None:
        self._short.append(magnitudes)
        self._since += seconds
        if self._since < self._EVERY_S or len(recent) < self._long.size:
            return
        (longer,), (rms,) = self._long.spectra(recent[np.newaxis, -self._long.size :])
        if denoiser and rms:
            denoiser.clean_longer(longer, rms)
        truer = self._long.brightness_at(corner, longer)
        oldest, middle, newest = (solver.brightness_at(corner, self._short[i]) for i in (0, len(self._short) // 2, -1))
        # While the sound changes, the two windows differ for a better reason.
        trust = math.exp(-abs(math.log(newest / oldest)) / 0.05)
        error = min(max(math.log(truer / middle), -self._LARGEST), self._LARGEST)
        self._log_ratio += trust * min(self._since / self._SETTLING_S, 1.0) * (error - self._log_ratio)
        self._since = 0.0


class Follower:
    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings = settings
        self.playback = Playback(settings)
        self.setting = FilterSetting()
        self._own, self._leader = RunningMeans(), RunningMeans()
        self._leader_goal: ToneGoal | None = None
        self._predictor = _CutoffPredictor()
        self._solver: Solver | None = None
        self._solver_key: tuple[int, str, float] | None = None

    def update_leader(self, rms: float, brightness_hz: float, f0: float, seconds: float) -> None:
        """In the leader's rests and breaths, the last brightness stands."""
        sounding = f0 > 0 and self._leader.update(rms, brightness_hz, seconds)
        if sounding or self._leader_goal:
            hertz = self._leader_goal.brightness_hz if self._leader_goal and not sounding else brightness_hz
            self._leader_goal = ToneGoal(hertz, float(to_decibels(rms)), self._leader.summary())

    def update(
        self, recent: np.ndarray, rate: int, seconds: float, f0: float, full_scale_db: float = FULL_SCALE_DB
    ) -> FilterSetting:
        """`recent` is the end of the sound so far, RECENT_S of it, and `f0` its pitch or 0. `seconds` have passed."""
        settings, tone_goal = self._settings, self._tone_goal(seconds)
        if tone_goal is None or settings["depth"] == 0:
            self.setting, self._predictor = FilterSetting(), _CutoffPredictor()
            return self.setting
        solver, cap = self._solver_for(rate, full_scale_db), to_amplitude(settings["max_gain"])
        magnitudes, levels = solver.spectra(recent[np.newaxis, -solver.size :])
        self._denoiser.clean(magnitudes, levels, np.array([f0]), max(seconds, 1e-3))
        rows = solver.find_limits(magnitudes, levels, cap)
        rms, own_hz, darkest_hz, *_ = rows.item(0)
        self._own.update(rms, own_hz, seconds)
        if rms <= SILENT_RMS or own_hz == 0 or not self._own.rms:
            hertz, self._predictor = tone_goal.brightness_hz * tone_goal.transposition, _CutoffPredictor()
            ready = self.setting.cutoff if settings["relative"] else _READY_RATIO * hertz / min(settings["depth"], 1)
            self.setting = FilterSetting(min(max(ready, LOWEST_CUTOFF_HZ), HIGHEST_CUTOFF_HZ), mix=1.0, goal=hertz)
            return self.setting
        bias = self._bias.ratio
        own_hz, darkest_hz = own_hz * bias, darkest_hz * bias
        goal = float(goals.goal_hz(tone_goal, own_hz, darkest_hz, self._own.mean_hz * bias, settings))
        rows["goal_hz"] = goal / bias
        solver.solve(rows, magnitudes)
        row = rows[0]
        corner = self._predictor.step(float(row["log_corner"]), float(row["lowest_corner"]), goal, solver, seconds)
        self._bias.learn(recent, self._denoiser if f0 else None, solver, magnitudes[0], corner, seconds)
        extra = solver.extra_gain(corner, magnitudes[0], rms)
        factor = min(float(goals.level_factor(tone_goal, rms, self._own.rms, settings)) * extra, cap)
        self.setting = FilterSetting(
            cutoff=solver.cutoff_hz(corner),
            gain=min(solver.makeup(corner, magnitudes[0]) * factor, cap),
            ceiling=_CEILING * max(factor, 1.0),
            mix=1.0,
            goal=goal,
            achieved=float(row["achieved_hz"]) * bias,
            reach=float(goals.reach(goal, own_hz, row["darkest_hz"] * bias)),
        )
        return self.setting

    def _tone_goal(self, seconds: float) -> ToneGoal | None:
        tone_goal = self._leader_goal if self._settings["mode"] == "live" else self.playback.advance(seconds)
        # Past the end of a curve its last value stands, unless there is a target to go back to.
        if self._settings["target"] and (tone_goal is None or self.playback.ended):
            return ToneGoal(self._settings["target"], 0.0, None)
        return tone_goal

    def _solver_for(self, rate: int, full_scale_db: float) -> Solver:
        # A new solver forgets the sound so far, so the key holds only what it depends on.
        level = self._settings["level"] if self._settings["level"] in _BY_EAR else "keep"
        key = (rate, level, full_scale_db if level == "sones" else FULL_SCALE_DB)
        if self._solver is None or key != self._solver_key:
            self._solver, self._solver_key = solver_for(level, rate, WINDOW_S, full_scale_db, _CREST), key
            self._predictor, self._bias = _CutoffPredictor(), _WindowBias(rate)
            self._denoiser = Denoiser(self._solver.size, rate, 2 * (1 - _CREST))
        return self._solver
