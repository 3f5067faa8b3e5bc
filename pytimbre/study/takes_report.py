"""The tables and the plot of a comparison of takes."""

from pathlib import Path

import numpy as np

from pytimbre import plots
from pytimbre.analysis.descriptors import DESCRIPTORS
from pytimbre.dsp.units import to_decibels
from pytimbre.files.tables import csv_file
from pytimbre.study.statistics import correlation, mean, spread
from pytimbre.study.takes import Comparison

FILES = ("descriptors.csv", "notes.csv", "frames.csv", "takes.png", "mean.json")


def note_columns(comparison: Comparison) -> dict[str, np.ndarray]:
    """A row for each note. Rhythm, articulation and legato describe the transition to the next note."""
    notes = comparison.notes
    columns = {name: notes[name] for name in ("onset", "offset", "pitch")}
    columns["takes"] = np.count_nonzero(comparison.found >= 0, axis=0)
    transitions = {
        "deviation": comparison.rhythmic_deviation(),
        "articulation": comparison.by_transition("articulation"),
        "legato": comparison.by_transition("legato"),
    }
    measured = {name: np.pad(values, ((0, 0), (0, 1)), constant_values=np.nan) for name, values in transitions.items()}
    measured |= {"brightness": comparison.by_note("brightness"), "level": to_decibels(comparison.by_note("rms"))}
    for name, values in measured.items():
        columns[name], columns[f"{name}_sd"] = mean(values), spread(values)
    return columns


def brightness_against_level(comparison: Comparison) -> tuple[np.ndarray, np.ndarray, float]:
    """Every frame of every take: dB, Hz, and their correlation."""
    level, brightness = to_decibels(comparison.by_frame("rms")).ravel(), comparison.by_frame("brightness").ravel()
    body = level > np.nanpercentile(level, 95) - 20  # a note's edges are mostly breath
    return level[body], brightness[body], correlation(level[body], brightness[body])


def write_tables(comparison: Comparison, summary: dict[str, tuple[float, float, float]], folder: Path) -> None:
    rows = [(name, *values) for name, values in summary.items()]
    csv_file.write_rows(folder / FILES[0], ("descriptor", "mean", "spread", "consistency"), rows)
    frames = {"time": comparison.time}
    for name in DESCRIPTORS:
        values = comparison.by_frame(name)
        frames[name], frames[f"{name}_sd"] = mean(values), spread(values)
    for name, columns in zip(FILES[1:], (note_columns(comparison), frames), strict=False):
        csv_file.write_rows(
            folder / name, list(columns), zip(*(each.tolist() for each in columns.values()), strict=True)
        )


def plot(comparison: Comparison, path: Path) -> None:
    columns, numbers = note_columns(comparison), np.arange(1, len(comparison.notes) + 1)
    with plots.figure(path, f"{len(comparison.takes)} takes", 2, 2, height=3.6) as (curve, cloud, rhythm, joins):
        values, time = comparison.by_frame("brightness"), comparison.time
        for row in values:
            plots.line(curve, time, row, color=plots.GREY, lw=0.5)
        middle, width = mean(values), spread(values)
        curve.fill_between(time, middle - width, middle + width, color=plots.ORANGE, alpha=0.25, lw=0)
        plots.line(curve, time, middle, color=plots.ORANGE)
        limits = (0, 1.4 * np.nanpercentile(values, 97))
        curve.set(title="Brightness: each take, and the mean", xlabel="mean time (s)", ylabel="Hz", ylim=limits)

        level, brightness, r = brightness_against_level(comparison)
        plots.line(cloud, level, brightness, color=plots.BLUE, ls="", marker=".", ms=2, alpha=0.4)
        cloud.set(title=f"Brightness against level (r = {r:.2f})", xlabel="RMS (dB)", ylabel="Hz", ylim=limits)

        if comparison.written is None:
            steps = np.diff(comparison.by_note("onset"))
            rhythm.errorbar(numbers[:-1], mean(steps), spread(steps), fmt="o", color=plots.BLUE)
            rhythm.set(title="Time to the next note", ylabel="s")
        else:
            rhythm.bar(numbers, columns["deviation"], yerr=np.nan_to_num(columns["deviation_sd"]), color=plots.BLUE)
            rhythm.set(title="Rhythmic deviation from the score", ylabel="%")
        for name, colour in (("articulation", plots.ORANGE), ("legato", plots.GREEN)):
            joins.errorbar(numbers, columns[name], columns[f"{name}_sd"], fmt="o-", color=colour, label=name)
        joins.set(title="Transition to the next note", ylim=(-0.05, 1.2))
        joins.legend(ncols=2, loc="upper right")
        for axes in (rhythm, joins):
            axes.set_xlabel("note")
            axes.xaxis.get_major_locator().set_params(integer=True)
