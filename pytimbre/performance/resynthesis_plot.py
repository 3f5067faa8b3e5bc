"""Plots the clarinet's resynthesis beside the recording or curve that it follows."""

from pathlib import Path

from pytimbre import plots
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.files.audio.reading import AudioFile
from pytimbre.performance.resynthesis import Resynthesis


def plot_resynthesis(played: Resynthesis, sounds: dict[str, Path], path: Path, title: str) -> None:
    """`sounds` are shown as spectrograms, under their labels."""
    with plots.figure(path, title, len(sounds) + 2, height=2.3, sharex=True) as axes:
        for each, (label, sound) in zip(axes, sounds.items(), strict=False):
            file = AudioFile(sound)
            plots.spectrogram(each, mono_blocks(file), file.rate, file.frames)
            each.set_ylabel(f"{label} (Hz)")
        brightness_axes, level_axes = axes[-2:]
        for each, goal, got in (
            (brightness_axes, played.brightness, played.played_brightness),
            (level_axes, played.level, played.played_level),
        ):
            plots.line(each, played.time, goal, played.judged, color=plots.ORANGE, lw=3.5, alpha=0.6, label="goal")
            plots.line(each, played.time, got, played.judged, color=plots.BLUE, label="clarinet")
        plots.mark_out_of_reach(brightness_axes, played.time, played.reach * played.judged)
        brightness_axes.set(ylabel="brightness (Hz)", ylim=(0, None))
        level_axes.set(xlabel="time (s)", ylabel="level (dB)", ylim=(-35, 5), xlim=(0, played.time[-1]))
        plots.legend_above(brightness_axes)
