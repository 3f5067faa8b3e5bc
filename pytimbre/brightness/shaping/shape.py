"""Lays a curve on an audio file, and reports how well it went."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pytimbre import progress, schema
from pytimbre.analysis.analyzer import Analyzer, NoteList
from pytimbre.analysis.descriptors import DescriptorExtractor
from pytimbre.analysis.downmix import Downmix
from pytimbre.analysis.loudness.gain_for_sones import check_sones, gain_to_sones
from pytimbre.analysis.loudness.lufs import from_lufs, integrated
from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
from pytimbre.brightness import goals, retiming
from pytimbre.brightness.curves.capture import WINDOW_S
from pytimbre.brightness.curves.curve import Curve, in_notes
from pytimbre.brightness.curves.curve_files import load_curve
from pytimbre.brightness.goals import FOLLOWER, ToneGoal
from pytimbre.brightness.shaping import loop_seams
from pytimbre.brightness.shaping.live_filter import LiveFilter
from pytimbre.brightness.shaping.offline_filter import FilterPlan, FrameGrid, sounding
from pytimbre.dsp import limiter
from pytimbre.dsp.units import to_amplitude
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import refuse_overwriting
from pytimbre.files.audio.copying import Copy
from pytimbre.files.audio.reading import AudioFile
from pytimbre.files.audio.sampler_metadata import Loop
from pytimbre.files.audio.writing import output_format

Filter = Callable[[Iterable[np.ndarray]], Iterable[np.ndarray]]
Equaliser = Callable[[Iterable[np.ndarray], AudioFile], float]  # the gain that sets the loudness of these blocks

TIMINGS = ("time", "note", "align")
_SETTINGS = ("relative", "depth", "transform", "level", "max_gain", "loop", "speed")
_KEPT_SAMPLES = 1 << 24  # a shorter file is decoded once for all passes
_LIVE_COST = 30  # the live follower takes about as long as so many other passes
_NOTICED_STEP = 0.1  # of the log brightness


@dataclass(frozen=True)
class Shaping:
    """Frame by frame: seconds, then brightness in Hz. `reach` is 1 where the goal was brighter than the sound and
    -1 where it was darker than the filter can go. `judged` marks the frames in which both sound and curve play.
    `remarks` say what the output could not keep of the input.
    """

    time: np.ndarray
    goal: np.ndarray
    before: np.ndarray
    after: np.ndarray
    reach: np.ndarray
    judged: np.ndarray
    remarks: tuple[str, ...] = ()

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
    sones: float | None = None,
    full_scale: float = FULL_SCALE_DB,
    settings: Mapping[str, Any] | None = None,
    library: Path | None = None,
) -> Shaping:
    """Write `audio` with the brightness of `like`: a curve, or anything that `load_curve` takes.

    `timing` is "time", "note" (each note takes the next recorded note's shape) or "align" (the same melody, timed
    differently). `live` uses the daemon's causal follower. `lufs` sets the result's loudness by BS.1770, or `sones`
    by Zwicker's model, in which a full-scale sine stands for `full_scale` dB SPL. `settings` are the follower's:
    relative, depth, transform, level, max_gain, loop and speed.

    The output keeps the bit depth, loops, root key, markers and tags of `audio`, as far as its format can.
    """
    output, chosen = Path(output), _checked(settings or {}, timing, live, full_scale)
    equaliser = _equaliser(lufs, sones, full_scale)
    refuse_overwriting([output], [Path(audio)] + ([] if isinstance(like, Curve) else [Path(like)]))
    output_format(output)
    file = AudioFile(Path(audio))
    curve = like if isinstance(like, Curve) else load_curve(like, library=library)
    copy = Copy(file, output)
    with progress.task(f"Shaping {file.path.name}", _passes(chosen, live, equaliser) * file.frames) as advance:
        result = _shape(_Sound(file, advance), curve, copy, chosen, live, equaliser)
    return replace(result, remarks=(*copy.remarks(), *_loop_remarks(copy.loops, result, file, chosen)))


def _shape(
    sound: "_Sound", curve: Curve, copy: Copy, chosen: Mapping[str, Any], live: bool, equaliser: Equaliser | None
) -> Shaping:
    file = sound.file
    if live:
        grid = FrameGrid(sound.mono, file.rate)
        before, level = grid.measure(sound.mono())
        time = np.arange(len(before)) * grid.hop / file.rate
        runs: list[LiveFilter] = []

        def apply(blocks: Iterable[np.ndarray]) -> Iterable[np.ndarray]:
            runs.append(LiveFilter(curve, file.rate, file.channels, chosen))
            return runs[-1].apply(blocks)
    else:
        curve_time = _timing(curve, sound, chosen["mode"], chosen)
        plan = FilterPlan(sound.mono, file.rate, _goals(curve.transformed(chosen["transform"]), curve_time), chosen)
        grid, before, level, time = plan.frames, plan.rows["own_hz"], plan.rows["rms"], plan.time

        def apply(blocks: Iterable[np.ndarray]) -> Iterable[np.ndarray]:
            return plan.apply(blocks)

    if not len(time):
        raise PytimbreError(f"{file.path} is too short to shape")
    filtering = chosen["depth"] > 0
    after = grid.measure(_written(sound, apply if filtering else None, copy, equaliser, _LIVE_COST if live else 1))[0]
    if not filtering:
        return Shaping(time, before, before, after, np.zeros(len(time)), sounding(level) & (before > 0))
    if live:
        goal, reach, place = runs[-1].at(time)
    else:
        goal, place = plan.rows["goal_hz"], curve_time(time)[0]
        reach = goals.reach(goal, before, plan.rows["darkest_hz"])
    playing = in_notes(place, curve.notes) if len(curve.notes) else place <= curve.duration
    return Shaping(time, goal, before, after, reach, sounding(level) & playing & (goal > 0))


def _passes(chosen: Mapping[str, Any], live: bool, equaliser: Equaliser | None) -> int:
    """Over the sound, for showing progress."""
    filtered = 1 + (equaliser is not None)
    if live:
        return FrameGrid.PASSES + 1 + filtered * _LIVE_COST
    return (chosen["mode"] != "time") + FilterPlan.passes(chosen) + filtered


def _checked(settings: Mapping[str, Any], timing: str, live: bool, full_scale: float) -> dict[str, Any]:
    for name in settings:
        if name not in _SETTINGS:
            raise PytimbreError(f"{name!r} is not one of {', '.join(_SETTINGS)}")
    if timing not in TIMINGS:
        raise PytimbreError(f"timing must be one of {', '.join(TIMINGS)}")
    if live and timing == "align":
        raise PytimbreError("aligning needs the whole file, which the live follower never sees")
    passing_through = schema.load("source").check_settings({"full_scale": full_scale})
    return FOLLOWER.defaults() | FOLLOWER.check_settings(dict(settings)) | passing_through | {"mode": timing}


def _equaliser(lufs: float | None, sones: float | None, full_scale: float) -> Equaliser | None:
    if lufs is not None and sones is not None:
        raise PytimbreError("set the loudness in LUFS or in sones, not both")
    if lufs is not None:
        if not -70 <= lufs <= 0:
            raise PytimbreError("the loudness must be from -70 to 0 LUFS")
        return functools.partial(_gain_to_lufs, lufs)
    if sones is not None:
        check_sones(sones)
        return functools.partial(_gain_to_sones, sones, full_scale)
    return None


class _Sound:
    def __init__(self, file: AudioFile, advance: Callable[[float], None]) -> None:
        self.file, self._advance = file, advance
        self.kept = list(file.blocks()) if _is_kept(file) else None
        self._kept_mono = list(map(Downmix(file.channels), self.kept)) if self.kept else None

    def blocks(self, cost: int = 1) -> Iterable[np.ndarray]:
        return self.counted(self.kept or self.file.blocks(), cost)

    def mono(self) -> Iterable[np.ndarray]:
        return self.counted(self._kept_mono) if self._kept_mono else map(Downmix(self.file.channels), self.blocks())

    def counted(self, blocks: Iterable[np.ndarray], cost: int = 1) -> Iterable[np.ndarray]:
        return progress.advancing(blocks, lambda frames: self._advance(cost * frames))


def _is_kept(file: AudioFile) -> bool:
    return file.frames * file.channels <= _KEPT_SAMPLES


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


def _goals(curve: Curve, curve_time: retiming.Timing) -> Callable[[np.ndarray], ToneGoal]:
    def goal_at(time: np.ndarray) -> ToneGoal:
        place, transposition = curve_time(time)
        hertz, level = (np.interp(place, curve.time, values) for values in (curve.brightness, curve.level))
        return ToneGoal(hertz, level, curve.summary, transposition)

    return goal_at


def _written(
    sound: _Sound, apply: Filter | None, copy: Copy, equaliser: Equaliser | None, cost: int
) -> Iterator[np.ndarray]:
    """Writes the copy, and yields what it holds in mono."""
    file = sound.file
    gain = equaliser((apply or iter)(sound.blocks(cost)), file) if equaliser else 1.0

    def finished(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        peak = 0.0
        for block in apply(blocks) if apply else blocks:
            block = block * np.float32(gain) if equaliser else block
            if copy.can_clip and (apply or equaliser):
                peak = limiter.run(block, peak, float(file.rate))
            yield block

    blocks: Iterable[np.ndarray]
    if apply and sound.kept and (loops := loop_seams.with_seams(copy.loops)):
        size = len(sound.kept[0])
        source = loop_seams.extend_last_loop(np.vstack(sound.kept), loops, file.rate)
        whole = np.vstack(list(finished(sound.counted(_split(source, size), cost))))
        loop_seams.crossfade_seams(whole, loops, file.rate)
        blocks = _split(whole[: file.frames], size)
    else:
        blocks = finished(sound.blocks(cost))
    return map(Downmix(file.channels), copy.write(blocks))


def _split(samples: np.ndarray, size: int) -> list[np.ndarray]:
    return np.split(samples, range(size, len(samples), size))


def _loop_remarks(loops: list[Loop], result: Shaping, file: AudioFile, chosen: Mapping[str, Any]) -> Iterator[str]:
    if not chosen["depth"] or not (loops := loop_seams.with_seams(loops)):
        return
    if not _is_kept(file):
        yield f"{file.path} is too long for its loop to be smoothed, so the loop may click"
    for loop in loops:
        # A frame on the very edge would be half outside the loop.
        inset = min(WINDOW_S / 2, (loop.end - loop.start) / file.rate / 2)
        ends = (loop.end / file.rate - inset, loop.start / file.rate + inset)
        (old_end, old_start), (end, start) = (np.interp(ends, result.time, hz) for hz in (result.before, result.after))
        if min(old_end, old_start, end, start) > 0 and (
            abs(math.log(end / start)) > abs(math.log(old_end / old_start)) + _NOTICED_STEP
        ):
            yield (
                f"the brightness jumps from {end:.0f} to {start:.0f} Hz each time the loop comes round; "
                f"a curve that is alike at {loop.start / file.rate:.2f} and {loop.end / file.rate:.2f} s avoids it"
            )
            return


def _gain_to_lufs(lufs: float, blocks: Iterable[np.ndarray], source: AudioFile) -> float:
    """By gated loudness, with the channels' energies added as the standard adds left, right and centre."""
    meters = [DescriptorExtractor(source.rate, ("loudness",)) for _ in range(source.channels)]
    energies = [
        sum(from_lufs(meter.push(channel)["loudness"]) for meter, channel in zip(meters, block.T, strict=True))
        for block in blocks
    ]
    measured = integrated(np.hstack(energies))
    if measured < -70:
        raise _too_quiet(source)
    return to_amplitude(lufs - measured)


def _gain_to_sones(sones: float, full_scale: float, blocks: Iterable[np.ndarray], source: AudioFile) -> float:
    gain = gain_to_sones(map(Downmix(source.channels), blocks), source.rate, sones, full_scale)
    if gain is None:
        raise _too_quiet(source)
    return gain


def _too_quiet(source: AudioFile) -> PytimbreError:
    return PytimbreError(f"{source.path} is too quiet or too short for its loudness to be set")
