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
    """Frame by frame: seconds, then brightness in Hz. `reach` is 1 where the goal was brighter than the sound and
    -1 where it was darker than the filter can go. `judged` marks the frames in which both sound and curve play.
    `remarks` say what the output could not keep of the input. `rate` is in Hz, and `hop` in seconds.
    """

    time: np.ndarray
    goal: np.ndarray
    before: np.ndarray
    after: np.ndarray
    reach: np.ndarray
    judged: np.ndarray
    rate: int
    hop: float
    remarks: tuple[str, ...] = ()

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
        with plots.figure(path, title, height=4.2) as (axes,):
            plots.line(axes, self.time, self.before, self.judged, color=plots.GREY, label="before")
            plots.line(
                axes, self.time, self.goal, self.judged, color=plots.ORANGE, lw=3.5, alpha=0.6, label="reference"
            )
            plots.line(axes, self.time, self.after, self.judged, color=plots.BLUE, label="after")
            plots.mark_out_of_reach(axes, self.time, self.judged & (self.reach != 0))
            axes.set(xlabel="time (s)", ylabel="brightness (Hz)", ylim=(0, None))
            plots.legend_above(axes)
        return plots.figure_of(axes)


class ShapedSound(Sound):
    """A `Sound` from `shape`. Its `shaping` says how near it came to the curve."""

    shaping: Shaping

    def __new__(cls, samples: np.ndarray, shaping: Shaping) -> Self:
        sound = super().__new__(cls, samples, shaping.rate, shaping.remarks)
        sound.shaping = shaping
        return sound
