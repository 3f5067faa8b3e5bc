"""A plot of a curve."""

from pathlib import Path
from typing import TYPE_CHECKING

from pytimbre import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pytimbre.brightness.curves.curve import Curve


def plot_curve(curve: "Curve", path: str | Path | None, title: str) -> "Figure":
    recorded = bool(curve.pitch.any())
    title += " (synthetic)" if curve.synthetic else ""
    with plots.figure(path, title, 3 if recorded else 1, sharex=True) as axes:
        plots.line(axes[0], curve.time, curve.brightness, color=plots.GREY, linestyle=":")
        plots.line(axes[0], curve.time, curve.brightness, curve.sounding, color=plots.ORANGE)
        axes[0].set_ylabel("brightness (Hz)")
        if recorded:
            plots.line(axes[1], curve.time, curve.pitch, curve.sounding, color=plots.BLUE)
            plots.line(axes[2], curve.time, curve.level, color=plots.GREEN)
            axes[1].set(ylabel="pitch (Hz)", ylim=(0.9 * curve.pitch.min(), 1.1 * curve.pitch.max()))
            axes[2].set(ylabel="level (dB)", ylim=(curve.level.max() - 50, curve.level.max() + 3))
        for each in axes if len(curve.notes) < 400 else ():
            each.vlines(curve.notes["onset"], 0, 1, plots.GREY, lw=0.4, transform=each.get_xaxis_transform())
        axes[-1].set_xlabel("time (s)")
    return plots.figure_of(axes[0])
