"""What `shape` returns: how near the sound came to its goal, frame by frame."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from pytimbre import plots
from pytimbre.sound import Sound

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Shaping:
    """Frame by frame: `time` in seconds, and the `goal` and the brightness `before` and `after` in Hz.

    `reach` is 1 where the goal was brighter than the filter could go, and -1 where it was darker. `sounding` marks
    the frames in which the sound plays, and `judged` those in which the curve plays a note too. `boost` is the shelf's
    height in dB, and `hiss` the dB by which noise at 8 kHz rose. `rate` is in Hz, and `hop` in seconds. `remarks` are
    what the command would warn of.
    """

    time: np.ndarray
    goal: np.ndarray
    before: np.ndarray
    after: np.ndarray
    reach: np.ndarray
    judged: np.ndarray
    sounding: np.ndarray
    boost: np.ndarray
    hiss: np.ndarray
    rate: int
    hop: float
    remarks: tuple[str, ...] = ()

    def errors(self) -> np.ndarray:
        """The relative error in brightness of every frame that sounds, within reach or not."""
        return np.asarray(np.abs(self.after[self.sounding] / self.goal[self.sounding] - 1))

    def met(self, tolerance: float = 0.05) -> float:
        """The share of all sounding frames that came this near their goal."""
        return float(np.mean(self.errors() < tolerance)) if self.sounding.any() else 0.0

    def share(self, reach: int) -> float:
        """The share of the judged frames that have this `reach`."""
        return float(np.mean(self.reach[self.judged] == reach)) if self.judged.any() else 0.0

    def error(self, percentile: float = 50) -> float:
        """The relative error in brightness over the frames within reach; NaN if there are none."""
        frames = self.judged & (self.reach == 0)
        errors = np.abs(self.after[frames] / self.goal[frames] - 1)
        return float(np.percentile(errors, percentile)) if frames.any() else math.nan

    def plot(self, path: str | Path | None = None, *, title: str = "") -> "Figure":
        """The goal, and the brightness before and after. With a `path`, it is saved too."""
        time, shown, rows = self.time, self.sounding, 1 + bool(self.boost[self.sounding].any())
        with plots.figure(path, title, rows, height=4.2 / rows + 0.6, sharex=True, height_ratios=(3, 1)[:rows]) as axes:
            plots.line(axes[0], time, self.before, shown, color=plots.GREY, label="before")
            plots.line(axes[0], time, self.goal, shown, color=plots.ORANGE, lw=3.5, alpha=0.6, label="reference")
            plots.line(axes[0], time, self.after, shown, color=plots.BLUE, label="after")
            plots.mark_out_of_reach(axes[0], time, self.reach * shown)
            axes[0].set(ylabel="brightness (Hz)", ylim=(0, None))
            plots.legend_above(axes[0])
            for lower in axes[1:]:
                plots.line(lower, time, self.boost, shown, color=plots.GREEN)
                lower.set(ylabel="boost (dB)", ylim=(0, 25))
            axes[-1].set_xlabel("time (s)")
        return plots.figure_of(axes[0])


class ShapedSound(Sound):
    """A `Sound` from `shape`. Its `shaping` says how near it came to the curve."""

    shaping: Shaping

    def __new__(cls, samples: np.ndarray, shaping: Shaping) -> Self:
        sound = super().__new__(cls, samples, shaping.rate, shaping.remarks)
        sound.shaping = shaping
        return sound
