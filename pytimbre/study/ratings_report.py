"""What a timbre space's axes mean, and the tables and plot of a listening test."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import dendrogram
from scipy.stats import pearsonr

from pytimbre import plots
from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.analyzer import Needs
from pytimbre.analysis.descriptors import DESCRIPTORS
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.notes import envelope
from pytimbre.errors import PytimbreError
from pytimbre.files.audio.reading import AudioFile
from pytimbre.study.timbre_space import TimbreSpace

_BODY = 0.3  # of the peak: the frames that stand for a sound


class Correlate(NamedTuple):
    axis: int
    descriptor: str
    r: float
    p: float


def describe(path: Path) -> dict[str, float]:
    """One value of each descriptor for a whole sound, pitched or not."""
    file = AudioFile(path)
    frames = analyze_blocks(mono_blocks(file), file.rate, hop_s=0.004, needs=Needs(DESCRIPTORS)).frames
    if not frames["rms"].any():
        raise PytimbreError(f"{path} is silent")
    time, rms = frames["time"], frames["rms"]
    values = {name: float(frames[name][rms >= _BODY * rms.max()].mean()) for name in DESCRIPTORS}
    return values | envelope.temporal(time, rms)


def correlates(space: TimbreSpace, files: Mapping[str, Path], advance: Callable[[float], None]) -> list[Correlate]:
    """For each axis, every descriptor that varies, the strongest first. A table may name a sound without its suffix."""
    known = {name.rpartition(".")[0].lower(): path for name, path in files.items()}
    known |= {name.lower(): path for name, path in files.items()}
    described = []
    for name in space.sounds:
        if name.lower() not in known:
            raise PytimbreError(f"the ratings name {name!r}, which is not among the sounds")
        described.append(describe(known[name.lower()]))
        advance(1)
    columns = {name: np.array([each[name] for each in described]) for name in described[0]}
    found = [
        Correlate(axis + 1, name, *map(float, pearsonr(places, values)))
        for axis, places in enumerate(space.points.T)
        for name, values in columns.items()
        if np.ptp(values) > 1e-6 * np.abs(values).max() and np.ptp(places) > 1e-9
    ]
    return sorted(found, key=lambda each: (each.axis, -abs(each.r)))


def _label(name: str) -> str:
    stem = (
        name.rpartition(".")[0] if name.lower().endswith((".wav", ".flac", ".aif", ".aiff", ".ogg", ".mp3")) else name
    )
    return stem if len(stem) <= 28 else f"...{stem[-25:]}"


def plot(space: TimbreSpace | None, marks: Mapping[str, float], found: Sequence[Correlate], path: Path) -> None:
    count = (2 + (space.rater_tree is not None) if space else 0) + bool(marks)
    with plots.figure(path, "Listening test", -(-count // 2), min(count, 2), height=4.6) as axes:
        panels = iter(axes)
        if space:
            cloud, points = next(panels), np.pad(space.points, ((0, 0), (0, 1)))
            cloud.plot(points[:, 0], points[:, 1], "o", color=plots.BLUE)
            for name, place in zip(space.sounds, points, strict=True):
                cloud.annotate(_label(name), place[:2], (0, 5), textcoords="offset points", fontsize=7, ha="center")
            best = {each.axis: f": {each.descriptor} (r = {each.r:.2f})" for each in reversed(found)}
            cloud.set(xlabel=f"axis 1{best.get(1, '')}", ylabel=f"axis 2{best.get(2, '')}")
            cloud.set_title(f"Timbre space (stress {space.stress:.3f})")
            cloud.margins(0.15)
            trees = (
                (space.sound_tree, space.sounds, "Sounds", "dissimilarity"),
                (space.rater_tree, space.raters, "Raters", "1 - r"),
            )
            for tree, names, title, unit in trees:
                if tree is not None:
                    panel, style = next(panels), {"link_color_func": lambda _: plots.BLUE, "leaf_font_size": 8}
                    dendrogram(tree, labels=list(map(_label, names)), orientation="right", ax=panel, **style)
                    panel.set(title=title, xlabel=unit)
        if marks:
            ranked, bars = sorted(marks, key=lambda name: marks[name]), next(panels)
            bars.barh(range(len(ranked)), [marks[name] for name in ranked], color=plots.ORANGE)
            bars.set_yticks(range(len(ranked)), list(map(_label, ranked)), fontsize=8)
            bars.set(title="Preference", xlabel="share of comparisons won", xlim=(0, 1))
        for unused in panels:
            unused.set_visible(False)
