"""Lays a curve on an audio file, and reports how well it went."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pytimbre.analysis import loudness
from pytimbre.analysis.analyzer import Analyzer, NoteList
from pytimbre.analysis.descriptors import Describer
from pytimbre.analysis.downmix import Downmix
from pytimbre.brightness import retiming, steering
from pytimbre.brightness.causal import CausalRun
from pytimbre.brightness.curve import Curve, in_notes
from pytimbre.brightness.curve_files import load_curve
from pytimbre.brightness.plan import Frames, Plan, sounding
from pytimbre.brightness.steering import FOLLOWER, Wish
from pytimbre.dsp import limiter
from pytimbre.dsp.units import to_amplitude
from pytimbre.errors import PytimbreError
from pytimbre.files import audio as audio_files
from pytimbre.files.atomic import refuse_overwriting
from pytimbre.files.audio import AudioFile

TIMINGS = ("time", "note", "align")
_SETTINGS = ("relative", "depth", "transform", "level", "max_gain", "loop", "speed")
_KEPT_SAMPLES = 1 << 24  # a shorter file is decoded once for all passes


@dataclass(frozen=True)
class Shaping:
    """Frame by frame: seconds, then brightness in Hz. `reach` is 1 where the goal was brighter than the sound and
    -1 where it was darker than the filter can go. `judged` marks the frames in which both sound and curve play.
    """

    time: np.ndarray
    goal: np.ndarray
    before: np.ndarray
    after: np.ndarray
    reach: np.ndarray
    judged: np.ndarray

    def share(self, reach: int) -> float:
        return float(np.mean(self.reach[self.judged] == reach)) if self.judged.any() else 0.0

    def error(self, percentile: float = 50) -> float:
        """The relative error in brightness over the frames within reach; NaN if there are none."""
        frames = self.judged & (self.reach == 0)
        errors = np.abs(self.after[frames] / self.goal[frames] - 1)
        return float(np.percentile(errors, percentile)) if frames.any() else math.nan


def shape(
    audio: str | Path,
    like: str | Path | Curve,
    output: str | Path,
    *,
    timing: str = "time",
    live: bool = False,
    lufs: float | None = None,
    settings: Mapping[str, Any] | None = None,
    library: Path | None = None,
) -> Shaping:
    """Write `audio` with the brightness of `like`: a curve, or anything that `load_curve` takes.

    `timing` is "time", "note" (each note takes the next recorded note's shape) or "align" (the same melody, timed
    differently). `live` uses the daemon's causal follower. `lufs` sets the result's loudness. `settings` are the
    follower's: relative, depth, transform, level, max_gain, loop and speed.
    """
    output, chosen = Path(output), _checked(settings or {}, timing, live, lufs)
    refuse_overwriting([output], [Path(audio)] + ([] if isinstance(like, Curve) else [Path(like)]))
    audio_files.output_format(output)
    sound = _Sound(AudioFile(Path(audio)))
    curve = like if isinstance(like, Curve) else load_curve(like, library=library)

    if live:
        grid = Frames(sound.mono, sound.file.rate)
        before, level = grid.measure(sound.mono())
        time = np.arange(len(before)) * grid.hop / sound.file.rate
        runs: list[CausalRun] = []

        def shaped() -> Iterable[np.ndarray]:
            runs.append(CausalRun(curve, sound.file.rate, sound.file.channels, chosen))
            return runs[-1].apply(sound.blocks())
    else:
        curve_time = _timing(curve, sound, timing, chosen)
        plan = Plan(sound.mono, sound.file.rate, _wishes(curve.transformed(chosen["transform"]), curve_time), chosen)
        grid, before, level, time = plan.frames, plan.rows["own_hz"], plan.rows["rms"], plan.time

        def shaped() -> Iterable[np.ndarray]:
            return plan.apply(sound.blocks())

    if not len(time):
        raise PytimbreError(f"{audio} is too short to shape")
    after = _write(
        sound.blocks if chosen["depth"] == 0 else shaped, sound.file, output, grid, lufs, chosen["depth"] > 0
    )
    if chosen["depth"] == 0:
        return Shaping(time, before, before, after, np.zeros(len(time)), sounding(level) & (before > 0))
    if live:
        goal, reach, place = runs[-1].at(time)
    else:
        goal, place = plan.rows["goal_hz"], curve_time(time)[0]
        reach = steering.reach(goal, before, plan.rows["darkest_hz"])
    playing = in_notes(place, curve.notes) if len(curve.notes) else place <= curve.duration
    return Shaping(time, goal, before, after, reach, sounding(level) & playing & (goal > 0))


def _checked(settings: Mapping[str, Any], timing: str, live: bool, lufs: float | None) -> dict[str, Any]:
    for name in settings:
        if name not in _SETTINGS:
            raise PytimbreError(f"{name!r} is not one of {', '.join(_SETTINGS)}")
    if timing not in TIMINGS:
        raise PytimbreError(f"timing must be one of {', '.join(TIMINGS)}")
    if live and timing == "align":
        raise PytimbreError("aligning needs the whole file, which the live follower never sees")
    if lufs is not None and not -70 <= lufs <= 0:
        raise PytimbreError("the loudness must be from -70 to 0 LUFS")
    return FOLLOWER.defaults() | FOLLOWER.check_settings(dict(settings)) | {"mode": timing}


class _Sound:
    def __init__(self, file: AudioFile) -> None:
        self.file = file
        self._kept = list(file.blocks()) if file.frames * file.channels <= _KEPT_SAMPLES else None
        self._kept_mono = list(map(Downmix(file.channels), self._kept)) if self._kept else None

    def blocks(self) -> Iterable[np.ndarray]:
        return self._kept or self.file.blocks()

    def mono(self) -> Iterable[np.ndarray]:
        return self._kept_mono or map(Downmix(self.file.channels), self.blocks())


def _timing(curve: Curve, sound: _Sound, timing: str, settings: Mapping[str, Any]) -> retiming.Timing:
    if timing == "time":
        start, speed = curve.duration if settings["speed"] < 0 else 0.0, settings["speed"]
        return lambda time: ((start + time * speed) % curve.duration if settings["loop"] else start + time * speed, 1.0)
    found = NoteList()
    for _ in Analyzer(sound.file.rate).run(sound.mono(), found):
        pass
    if not len(notes := found.array()):
        raise PytimbreError(f"no notes were found in {sound.file.path}, so it can only be shaped by time")
    if timing == "note":
        return retiming.by_note(curve, notes)
    return retiming.aligned(curve, notes)


def _wishes(curve: Curve, curve_time: retiming.Timing) -> Callable[[np.ndarray], Wish]:
    def wish_at(time: np.ndarray) -> Wish:
        place, transposition = curve_time(time)
        hertz, level = (np.interp(place, curve.time, values) for values in (curve.brightness, curve.level))
        return Wish(hertz, level, curve.summary, transposition)

    return wish_at


def _write(
    blocks: Callable[[], Iterable[np.ndarray]],
    source: AudioFile,
    output: Path,
    grid: Frames,
    lufs: float | None,
    changed: bool,
) -> np.ndarray:
    """Returns the brightness of what was written."""
    gain = 1.0 if lufs is None else to_amplitude(lufs - _loudness(blocks(), source))
    floats = source.subtype in ("FLOAT", "DOUBLE", "PCM_32") and output.suffix.lower() in (".wav", ".w64")

    def written(write: Callable[[np.ndarray], None]) -> Iterator[np.ndarray]:
        downmix, peak = Downmix(source.channels), 0.0
        for block in blocks():
            block = block if lufs is None else block * np.float32(gain)
            if not floats and (changed or lufs is not None):
                peak = limiter.run(block, peak, float(source.rate))
            write(block)
            yield downmix(block)

    with audio_files.writing(output, source.rate, source.channels, floats=floats) as write:
        return grid.measure(written(write))[0]


def _loudness(blocks: Iterable[np.ndarray], source: AudioFile) -> float:
    """Gated loudness, with the channels' energies added as the standard adds left, right and centre."""
    meters = [Describer(source.rate, ("loudness",)) for _ in range(source.channels)]
    energies = [
        sum(loudness.from_lufs(meter.push(channel)["loudness"]) for meter, channel in zip(meters, block.T, strict=True))
        for block in blocks
    ]
    measured = loudness.integrated(np.hstack(energies))
    if measured < -70:
        raise PytimbreError(f"{source.path} is too quiet or too short for its loudness to be set")
    return measured
