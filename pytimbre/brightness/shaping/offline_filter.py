"""Offline shaping: the filter settings for a whole file, solved and then corrected against what they really give."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pytimbre.brightness import chords, goals
from pytimbre.brightness.curves.capture import HOP_S
from pytimbre.brightness.cutoff_solver import SOLUTION
from pytimbre.brightness.goals import SILENT_RMS, ToneGoal
from pytimbre.brightness.shaping.frame_grid import Blocks, FrameGrid, sounding
from pytimbre.brightness.shaping.level_trim import LevelTrim
from pytimbre.dsp import tone_filter
from pytimbre.dsp.smoothing import smoothed
from pytimbre.dsp.units import to_amplitude

CORRECTIONS = 5
_LARGEST_CORRECTION = 0.6  # of the log corner or log boost, in one pass
_FLATTEST_SLOPE = 0.15  # where the filter hardly moves the brightness, chasing an error only makes it lurch
_OWN_SHARE, _NEIGHBOURS_SHARE = 1.2, 0.3  # of a correction. A frame spans four settings, so one alone does too little
_TALLEST_SPIKE = 0.8  # a filter that flicks open for one frame chirps, and brightens its neighbours
# A quick wobble of the setting adds sidebands. It is smoothed away where it moves the brightness by less than this.
_IGNORED_WOBBLE, _IGNORED_BEATS = 0.017, 0.25
_WOBBLE_WINDOW = np.hanning(13)  # in frames
_TYPICAL_SLOPE = 0.3  # weighs a wobble of the shelf's corner or of the gain, as one of the cutoff is weighed


def _neighbours(values: np.ndarray) -> np.ndarray:
    padded = np.pad(values, 1)
    return 0.5 * (padded[2:] + padded[:-2])


def _lasting(periodicity: np.ndarray) -> np.ndarray:
    half = round(chords.WINDOW_S / HOP_S / 2)
    windows = sliding_window_view(np.pad(periodicity, half, "edge"), 2 * half + 1)
    return np.sort(windows, axis=1)[:, 2 * half * chords.PERCENTILE // 100]


class FilterPlan:
    def __init__(
        self, mono: Blocks, rate: int, goal_at: Callable[[np.ndarray], ToneGoal], settings: Mapping[str, Any]
    ) -> None:
        frames = self.frames = FrameGrid(mono, rate, settings["level"], settings["full_scale"])
        self._cap, self._periodicity = to_amplitude(settings["max_gain"]), _lasting(frames.periodicity)
        rows, wanted_level = self._solve(mono, goal_at, settings)
        self.rows, audible = rows, rows["rms"] > SILENT_RMS
        median_rms = float(np.median(rows["rms"][sounding(rows["rms"])])) if audible.any() else 1.0
        factor = goals.level_factor(goal_at(frames.time), rows["rms"], median_rms, settings)
        self.plan = plan = np.zeros(len(rows), tone_filter.PLAN)
        for name in ("log_corner", "log_shelf", "log_boost"):
            plan[name] = rows[name]
        plan["log_gain"] = np.log(rows["makeup"] * factor)
        self._trim = LevelTrim(rate, len(rows) * frames.hop / rate)
        if not audible.any():
            return
        for _ in range(CORRECTIONS):
            self._settle(audible)
            brightness, level = frames.measure(wet for _, _, wet in self._untrimmed(mono()))
            self._correct(brightness, level, wanted_level * factor)
        self._settle(audible)
        for start, dry, wet in self._untrimmed(mono()):
            self._trim.measure(dry, wet, start)
        self._trim.fit(frames.time, rows["rms_ratio"] * factor, self._cap / np.exp(plan["log_gain"]))

    @staticmethod
    def passes(settings: Mapping[str, Any]) -> int:
        """Over the sound, in being made."""
        return FrameGrid.PASSES + (settings["transform"] == "mean") + 2 + CORRECTIONS

    def apply(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """Filter (frames, channels) blocks; every channel takes the same setting."""
        for start, _, wet in self._untrimmed(blocks):
            self._trim.apply(wet, start)
            yield wet

    def _untrimmed(self, blocks: Iterable[np.ndarray]) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """Each block's first sample, and the block before and after the filter as it is planned so far."""
        memories, start = None, 0
        for dry in blocks:
            wet = np.array(dry, np.float32, order="C")
            by_channel = wet if wet.ndim == 2 else wet.reshape(-1, 1)
            memories = np.zeros(by_channel.shape[1], tone_filter.MEMORY) if memories is None else memories
            tone_filter.run_planned(memories, by_channel, start, self.frames.hop, self.plan)
            yield start, dry, wet
            start += len(dry)

    def _solve(
        self, mono: Blocks, goal_at: Callable[[np.ndarray], ToneGoal], settings: Mapping[str, Any]
    ) -> tuple[np.ndarray, np.ndarray]:
        solver, own_mean_hz = self.frames.solver, 1.0
        if settings["transform"] == "mean":
            brightness, level = self.frames.measure(mono())
            own_mean_hz = float(brightness[sounding(level)].mean()) if sounding(level).any() else 1.0
        solved, levels, count = [np.zeros(0, SOLUTION)], [np.zeros(0)], 0
        for magnitudes, rms in self.frames.spectra(mono()):
            span, top_hz = slice(count, count + len(rms)), np.zeros(len(rms))
            tone_goal = goal_at(self.frames.time[span])
            if settings["mode"] == "note":
                top_hz = chords.top_voice_hz(magnitudes, solver.bins.bin_hz, self._periodicity[span])
                tone_goal = tone_goal.for_chord(top_hz)
            rows = solver.find_limits(magnitudes, rms, self._cap, self.frames.f0[span], top_hz)
            rows["goal_hz"] = goals.goal_hz(tone_goal, rows["own_hz"], rows["darkest_hz"], own_mean_hz, settings)
            solver.solve(rows, magnitudes, self.frames.hiss[span], settings["max_boost"])
            solved.append(rows)
            levels.append(solver.measure(magnitudes, rms)[1])
            count += len(rows)
        return np.concatenate(solved), np.concatenate(levels)

    def _correct(self, brightness: np.ndarray, level: np.ndarray, wanted_level: np.ndarray) -> None:
        """The solver sees each frame as still. Within one the filter moves, and so does the sound."""
        rows, plan, opened = self.rows, self.plan, self.frames.solver.open_corner
        reachable = (goals.reach(rows["goal_hz"], rows["darkest_hz"], rows["brightest_hz"]) == 0) & (brightness > 0)
        error = np.log(rows["goal_hz"] / np.maximum(brightness, 1.0)) * reachable
        step = np.clip(error / np.maximum(rows["slope"], _FLATTEST_SLOPE), -_LARGEST_CORRECTION, _LARGEST_CORRECTION)
        # Frames overlap, so one that is out of reach still colours its neighbours, and takes their correction.
        step = np.where(reachable, _OWN_SHARE * step + _NEIGHBOURS_SHARE * _neighbours(step), _neighbours(step))
        # One position runs from the lowest cutoff, through flat, to the most boost.
        before = plan["log_corner"] + plan["log_boost"]
        position = np.clip(before + step, rows["lowest_corner"], opened + rows["most_log_boost"])
        plan["log_corner"], plan["log_boost"] = np.minimum(position, opened), np.maximum(position - opened, 0)
        # The level follows the corner's square, or the shelf's gain, as far as the sound lies above the corner.
        makeup = rows["makeup"] / rows["rms_ratio"]
        steepness = np.where(makeup > 1, 2 * (1 - makeup**-2), 1 - makeup**2)
        level_error = np.log((wanted_level + 1e-12) / (level + 1e-12))
        level_error = 0.5 * (level_error + _neighbours(level_error))  # a jagged gain would add sidebands
        plan["log_gain"] += 0.7 * np.clip(level_error, -0.7, 0.7) - 0.4 * steepness * (position - before)

    def _settle(self, audible: np.ndarray) -> None:
        """Take out spikes and wobble, and carry the setting across silence so that the next note starts on it."""
        plan, time, slope = self.plan, self.frames.time, np.maximum(self.rows["slope"], _FLATTEST_SLOPE)
        ignored = _IGNORED_WOBBLE + _IGNORED_BEATS * chords.beating(self._periodicity)
        for name in plan.dtype.names or ():
            values, sets_brightness = plan[name], name in ("log_corner", "log_boost")
            values[~audible] = np.interp(time[~audible], time[audible], values[audible])
            if sets_brightness:
                beside = np.pad(values, 1, "edge")
                np.minimum(values, np.maximum(beside[2:], beside[:-2]) + _TALLEST_SPIKE, out=values)
            wobble = values - smoothed(values, _WOBBLE_WINDOW)
            size = np.sqrt(smoothed(wobble**2, _WOBBLE_WINDOW)) * (slope if sets_brightness else _TYPICAL_SLOPE)
            values -= wobble * np.exp(-((size / ignored) ** 2))
        plan["log_gain"] = np.minimum(plan["log_gain"], np.log(self._cap))
