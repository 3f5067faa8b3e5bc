"""Plots of curves and of shaping."""

from pathlib import Path

from pytimbre import plots
from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.shaping.shape import Shaping


def plot_curve(curve: Curve, path: Path, title: str) -> None:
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


def plot_shaping(result: Shaping, path: Path, title: str) -> None:
    with plots.figure(path, title, height=4.2) as (axes,):
        plots.line(axes, result.time, result.before, result.judged, color=plots.GREY, label="before")
        plots.line(
            axes, result.time, result.goal, result.judged, color=plots.ORANGE, lw=3.5, alpha=0.6, label="reference"
        )
        plots.line(axes, result.time, result.after, result.judged, color=plots.BLUE, label="after")
        plots.mark_out_of_reach(axes, result.time, result.judged & (result.reach != 0))
        axes.set(xlabel="time (s)", ylabel="brightness (Hz)", ylim=(0, None))
        plots.legend_above(axes)
