"""Offline shaping: the filter settings for a whole file, solved and then corrected against what they really give."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
from pytimbre.analysis.pitch.contour import PitchTrack
from pytimbre.analysis.spectrum.denoising import Denoiser
from pytimbre.brightness import goals
from pytimbre.brightness.curves.capture import HOP_S, WINDOW_S
from pytimbre.brightness.cutoff_solver import SOLUTION
from pytimbre.brightness.goals import SILENT_RMS, ToneGoal
from pytimbre.brightness.sone_solver import solver_for
from pytimbre.dsp import lowpass
from pytimbre.dsp.declicking import declicked
from pytimbre.dsp.framing import Framer
from pytimbre.dsp.units import to_amplitude

Blocks = Callable[[], Iterable[np.ndarray]]  # gives the sound afresh for each pass

CORRECTIONS = 5
_BATCH_FRAMES = 16
_LARGEST_CORRECTION = 0.5  # of the log corner, in one pass
_FLATTEST_SLOPE = 0.15  # where the cutoff hardly moves the brightness, chasing an error only makes it lurch
_TALLEST_SPIKE = 0.8  # of the log corner: a filter that flicks open for one frame chirps, and brightens its neighbours
_SOUNDING = 0.01  # of the loudest frame


class FrameGrid:
    """The grid on which a file is measured and steered."""

    PASSES = 2  # over the sound, in being made

    def __init__(self, mono: Blocks, rate: int, level: str = "keep", full_scale_db: float = FULL_SCALE_DB) -> None:
        """The bins in which `mono` holds only background noise are left out of it, and of all that is made from it."""
        self.solver = solver_for(level, rate, WINDOW_S, full_scale_db)
        self.hop = round(HOP_S * rate)
        track, denoiser = PitchTrack.of_whole(mono(), rate), Denoiser(self.solver.size, rate)
        kept, count = [], 0
        for frames in self._batches(mono()):
            magnitudes, rms = self.solver.spectra(frames)
            f0 = track.at((count + np.arange(len(frames))) * self.hop / rate)[0]
            denoiser.clean(magnitudes, rms, f0, self.hop / rate)
            kept.append(np.packbits(magnitudes > 0, axis=1))
            count += len(frames)
        self._kept = np.vstack(kept)

    def _batches(self, mono: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        framer, batch = Framer(self.solver.size, self.hop), _BATCH_FRAMES * self.hop
        for block in mono:
            for start in range(0, len(block), batch):
                yield framer.push(block[start : start + batch])
        yield framer.finish()

    def spectra(self, mono: Iterable[np.ndarray]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        count = 0
        for frames in self._batches(mono):
            magnitudes, rms = self.solver.spectra(frames)
            magnitudes *= np.unpackbits(self._kept[count : count + len(frames)], axis=1, count=magnitudes.shape[1])
            count += len(frames)
            yield magnitudes, rms

    def measure(self, mono: Iterable[np.ndarray]) -> np.ndarray:
        """Two rows: brightness and level."""
        return np.hstack([self.solver.measure(*each) for each in self.spectra(mono)])


def sounding(rms: np.ndarray) -> np.ndarray:
    return rms > max(SILENT_RMS, _SOUNDING * declicked(rms, WINDOW_S, HOP_S).max())


def _neighbours(values: np.ndarray) -> np.ndarray:
    padded = np.pad(values, 1)
    return 0.5 * (padded[2:] + padded[:-2])


class FilterPlan:
    def __init__(
        self, mono: Blocks, rate: int, goal_at: Callable[[np.ndarray], ToneGoal], settings: Mapping[str, Any]
    ) -> None:
        self.frames = FrameGrid(mono, rate, settings["level"], settings["full_scale"])
        self._rate, self._cap = rate, to_amplitude(settings["max_gain"])
        self.rows, wanted_level = self._solve(mono, goal_at, settings)
        self.time = np.arange(len(self.rows)) * self.frames.hop / rate
        audible = self.rows["rms"] > SILENT_RMS
        usual_rms = float(np.median(self.rows["rms"][sounding(self.rows["rms"])])) if audible.any() else 1.0
        factor = goals.level_factor(goal_at(self.time), self.rows["rms"], usual_rms, settings)
        self._log_corners, self._log_gains = self.rows["log_corner"].copy(), np.log(self.rows["makeup"] * factor)
        if not audible.any():
            return
        for _ in range(CORRECTIONS):
            self._settle(audible)
            filtered = (block[:, 0] for block in self.apply(block[:, np.newaxis] for block in mono()))
            brightness, level = self.frames.measure(filtered)
            self._correct(brightness, level, wanted_level * factor)
        self._settle(audible)

    @staticmethod
    def passes(settings: Mapping[str, Any]) -> int:
        """Over the sound, in being made."""
        return FrameGrid.PASSES + (settings["transform"] == "mean") + 1 + CORRECTIONS

    def apply(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """Filter (frames, channels) blocks; every channel takes the same setting."""
        memories, start = None, 0
        for block in blocks:
            memories = np.zeros(block.shape[1], lowpass.MEMORY) if memories is None else memories
            shaped = np.array(block, np.float32, order="C")
            lowpass.run_planned(memories, shaped, start, self.frames.hop, self._log_corners, self._log_gains)
            start += len(block)
            yield shaped

    def _solve(
        self, mono: Blocks, goal_at: Callable[[np.ndarray], ToneGoal], settings: Mapping[str, Any]
    ) -> tuple[np.ndarray, np.ndarray]:
        solver, own_mean_hz = self.frames.solver, 1.0
        if settings["transform"] == "mean":
            brightness, level = self.frames.measure(mono())
            own_mean_hz = float(brightness[sounding(level)].mean()) if sounding(level).any() else 1.0
        solved, levels, count = [np.zeros(0, SOLUTION)], [np.zeros(0)], 0
        for magnitudes, rms in self.frames.spectra(mono()):
            rows = solver.find_limits(magnitudes, rms, self._cap)
            tone_goal = goal_at((count + np.arange(len(rows))) * self.frames.hop / self._rate)
            rows["goal_hz"] = goals.goal_hz(tone_goal, rows["own_hz"], rows["darkest_hz"], own_mean_hz, settings)
            solver.solve(rows, magnitudes)
            solved.append(rows)
            levels.append(solver.measure(magnitudes, rms)[1])
            count += len(rows)
        return np.concatenate(solved), np.concatenate(levels)

    def _correct(self, brightness: np.ndarray, level: np.ndarray, wanted_level: np.ndarray) -> None:
        """The solver sees each frame as still. Within one the filter moves, and so does the sound."""
        rows = self.rows
        reachable = (rows["goal_hz"] < rows["own_hz"]) & (rows["goal_hz"] > rows["darkest_hz"]) & (brightness > 0)
        error = np.log(rows["goal_hz"] / np.maximum(brightness, 1.0)) * reachable
        step = np.clip(error / np.maximum(rows["slope"], _FLATTEST_SLOPE), -_LARGEST_CORRECTION, _LARGEST_CORRECTION)
        # Frames overlap, so one that is out of reach still colours its neighbours, and takes their correction.
        step = np.where(reachable, step, _neighbours(step))
        before = self._log_corners
        self._log_corners = np.clip(before + step, rows["lowest_corner"], self.frames.solver.open_corner)
        # Energy falls as the corner's fourth power once the sound lies well above it, and not at all well below.
        steepness = 2 * (1 - 1 / np.maximum(rows["makeup"], 1.0) ** 2)
        level_error = np.log((wanted_level + 1e-12) / (level + 1e-12))
        level_error = 0.5 * (level_error + _neighbours(level_error))  # a jagged gain would add sidebands
        self._log_gains += 0.7 * np.clip(level_error, -0.7, 0.7) - 0.4 * steepness * (self._log_corners - before)

    def _settle(self, audible: np.ndarray) -> None:
        """Cap the gain and spikes, and carry the setting across silence so that the next note starts on it."""
        beside = np.pad(self._log_corners, 1, "edge")
        self._log_corners = np.minimum(self._log_corners, np.maximum(beside[2:], beside[:-2]) + _TALLEST_SPIKE)
        self._log_gains = np.minimum(self._log_gains, np.log(self._cap))
        for values in (self._log_corners, self._log_gains):
            values[~audible] = np.interp(self.time[~audible], self.time[audible], values[audible])
