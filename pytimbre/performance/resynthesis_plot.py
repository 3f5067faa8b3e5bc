"""Plots the clarinet's resynthesis beside the recording or curve that it follows."""

from pathlib import Path
from typing import Any

import numpy as np

from pytimbre import plots
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.dsp.framing import Framer, Spectra, frame_size
from pytimbre.dsp.units import to_decibels
from pytimbre.files.audio.reading import AudioFile
from pytimbre.performance.resynthesis import Resynthesis

_WINDOW_S, _COLUMNS, _TOP_HZ, _DEPTH_DB = 0.04, 1200, 6000.0, 75.0


def plot_resynthesis(played: Resynthesis, sounds: dict[str, Path], path: Path, title: str) -> None:
    """`sounds` are shown as spectrograms, under their labels."""
    with plots.figure(path, title, len(sounds) + 2, height=2.3, sharex=True) as axes:
        for each, (label, sound) in zip(axes, sounds.items(), strict=False):
            _spectrogram(each, AudioFile(sound))
            each.set_ylabel(f"{label} (Hz)")
        brightness_axes, level_axes = axes[-2:]
        for each, goal, got in (
            (brightness_axes, played.brightness, played.played_brightness),
            (level_axes, played.level, played.played_level),
        ):
            plots.line(each, played.time, goal, played.judged, color=plots.ORANGE, lw=3.5, alpha=0.6, label="goal")
            plots.line(each, played.time, got, played.judged, color=plots.BLUE, label="clarinet")
        plots.mark_out_of_reach(brightness_axes, played.time, played.judged & (played.reach != 0))
        brightness_axes.set(ylabel="brightness (Hz)", ylim=(0, None))
        level_axes.set(xlabel="time (s)", ylabel="level (dB)", ylim=(-35, 5), xlim=(0, played.time[-1]))
        plots.legend_above(brightness_axes)


def _spectrogram(axes: Any, file: AudioFile) -> None:
    size = frame_size(_WINDOW_S, file.rate)
    hop = min(max(file.frames // _COLUMNS, size // 8), size)
    framer, spectra, every = Framer(size, hop), Spectra(size, file.rate), file.frames // (2 * hop * _COLUMNS) + 1
    bins, columns = min(round(_TOP_HZ / spectra.bin_hz), size // 2), []
    for block in mono_blocks(file):
        skipped = -framer.count % every
        magnitudes, rms = spectra(framer.push(block)[skipped::every])
        columns.append(magnitudes[:, :bins] * rms[:, np.newaxis])
    decibels = to_decibels(np.vstack([*columns, np.zeros((1, bins))]).T)
    span = {"extent": (0, file.seconds, 0, bins * spectra.bin_hz), "vmin": decibels.max() - _DEPTH_DB}
    axes.imshow(decibels, "magma", aspect="auto", origin="lower", **span)
