"""`shape`: lays a curve's brightness on a file or an array."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from pytimbre import progress, schema
from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
from pytimbre.brightness import goals
from pytimbre.brightness.curves.curve import Curve, in_notes
from pytimbre.brightness.curves.curve_files import as_curve
from pytimbre.brightness.goals import FOLLOWER
from pytimbre.brightness.shaping import loop_seams
from pytimbre.brightness.shaping.frame_grid import FrameGrid, sounding
from pytimbre.brightness.shaping.live_filter import LiveFilter
from pytimbre.brightness.shaping.loudness_gain import LoudnessGain, loudness_gain
from pytimbre.brightness.shaping.offline_filter import FilterPlan
from pytimbre.brightness.shaping.output import ArrayOutput, FileFromArray, Output, peak_remarks, write_filtered
from pytimbre.brightness.shaping.result import ShapedSound, Shaping
from pytimbre.brightness.shaping.source import Source
from pytimbre.brightness.shaping.timing import curve_timing, goals_along
from pytimbre.dsp.tone_filter import gain_db_at
from pytimbre.dsp.units import to_decibels
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import refuse_overwriting
from pytimbre.files.audio.arrays import Audio, AudioArray, is_path, open_audio
from pytimbre.files.audio.copying import Copy
from pytimbre.files.audio.writing import output_format
from pytimbre.files.midi.midi_file import is_midi

TIMINGS = ("time", "note", "align")
_SETTINGS = ("relative", "depth", "transform", "level", "max_gain", "max_boost", "loop", "speed")
_MUCH_SHORTER = 0.75
_HISS_HZ = 8000.0  # where the rise in hiss is reported
_LIVE_COST = 30  # the live follower takes about as long as so many other passes


@overload
def shape(
    audio: str | Path | ArrayLike,
    like: str | Path | Curve | ArrayLike,
    output: None = None,
    *,
    rate: float | None = ...,
    timing: str = ...,
    live: bool = ...,
    lufs: float | None = ...,
    sones: float | None = ...,
    full_scale: float = ...,
    settings: Mapping[str, Any] | None = ...,
    library: str | Path | None = ...,
) -> ShapedSound: ...
@overload
def shape(
    audio: str | Path | ArrayLike,
    like: str | Path | Curve | ArrayLike,
    output: str | Path,
    *,
    rate: float | None = ...,
    timing: str = ...,
    live: bool = ...,
    lufs: float | None = ...,
    sones: float | None = ...,
    full_scale: float = ...,
    settings: Mapping[str, Any] | None = ...,
    library: str | Path | None = ...,
) -> Shaping: ...
def shape(
    audio: str | Path | ArrayLike,
    like: str | Path | Curve | ArrayLike,
    output: str | Path | None = None,
    *,
    rate: float | None = None,
    timing: str = "time",
    live: bool = False,
    lufs: float | None = None,
    sones: float | None = None,
    full_scale: float = FULL_SCALE_DB,
    settings: Mapping[str, Any] | None = None,
    library: str | Path | None = None,
) -> ShapedSound | Shaping:
    """Give `audio` the brightness of `like`: a curve, or anything that `load_curve` takes.

    Either may be an array with its `rate`, as for `analyze`. With no `output`, the result is an array with the axes
    of `audio`, whose `shaping` reports on it. With one, the file is written and the report is returned. A file keeps
    the bit depth, loops, root key, markers and tags of `audio`, as far as its format can.

    `timing` is "time", "note" (each note takes the next recorded note's shape) or "align" (the same melody, timed
    differently). `live` uses the daemon's causal follower. `lufs` sets the result's loudness by BS.1770, or `sones`
    by Zwicker's model, in which a full-scale sine stands for `full_scale` dB SPL. `settings` are the follower's:
    relative, depth, transform, level, max_gain, max_boost, loop and speed.
    """
    chosen, loudness = _checked(settings or {}, timing, live, full_scale), loudness_gain(lufs, sones, full_scale)
    if isinstance(audio, str | Path) and is_midi(Path(audio)):
        raise PytimbreError(f"{audio} is a MIDI file; to shape a score, use the command pytimbre shape with --cc")
    if output is not None:
        refuse_overwriting([Path(output)], [Path(each) for each in (audio, like) if isinstance(each, str | Path)])
        output_format(Path(output))
    rate_is_for_like = is_path(audio) and not (is_path(like) or isinstance(like, Curve))
    sound = open_audio(audio, None if rate_is_for_like else rate)
    curve = as_curve(like, sound.rate if rate is None and not is_path(audio) else rate, library)
    target = _output(sound, output)
    with progress.task(f"Shaping {Path(sound.name).name}", _passes(chosen, live, loudness) * sound.frames) as advance:
        result = _shape(Source(sound, advance), curve, target, chosen, live, loudness)
    on_filtering = (*loop_seams.remarks(target.loops, result, sound), *_length_remarks(curve, result, chosen))
    result = replace(result, remarks=(*target.remarks(), *result.remarks, *(on_filtering if chosen["depth"] else ())))
    return ShapedSound(target.samples(), result) if isinstance(target, ArrayOutput) else result


def _output(sound: Audio, path: str | Path | None) -> Output:
    if path is None:
        return ArrayOutput(sound)
    return FileFromArray(sound, Path(path)) if isinstance(sound, AudioArray) else Copy(sound, Path(path))


def _shape(
    source: Source, curve: Curve, output: Output, chosen: Mapping[str, Any], live: bool, loudness: LoudnessGain | None
) -> Shaping:
    audio, filtering = source.audio, chosen["depth"] > 0
    runs: list[LiveFilter] = []

    def run_live(blocks: Iterable[np.ndarray]) -> Iterable[np.ndarray]:
        runs.append(LiveFilter(curve, audio.rate, audio.channels, chosen))
        return runs[-1].apply(blocks)

    if live:
        grid = FrameGrid(source.mono, audio.rate)
        before, level = grid.measure(source.mono())
    else:
        curve_time = curve_timing(curve, source, chosen)
        goal_at = goals_along(curve.transformed(chosen["transform"]), curve_time)
        offline = FilterPlan(source.mono, audio.rate, goal_at, chosen)
        grid, before, level = offline.frames, offline.rows["own_hz"], offline.rows["rms"]
    if not len(time := grid.time):
        raise PytimbreError(f"{audio.name} is too short to shape")
    apply = None if not filtering else run_live if live else offline.apply
    peaks: list[float] = []
    after = grid.measure(write_filtered(source, apply, output, loudness, _LIVE_COST if live else 1, peaks.append))[0]
    remarks = tuple(peak_remarks(max(peaks, default=0.0), output))
    sounds, spacing, zeros = sounding(level) & (before > 0), (audio.rate, grid.hop / audio.rate), np.zeros(len(time))
    if not filtering:
        return Shaping(time, before, before, after, zeros, sounds, sounds, zeros, zeros, *spacing, remarks)
    if live:
        goal, reach, place, plan = runs[-1].at(time)
    else:
        goal, place, plan = offline.rows["goal_hz"], curve_time(time)[0], offline.plan
        reach = goals.reach(goal, offline.rows["darkest_hz"], offline.rows["brightest_hz"])
    sounds &= goal > 0
    playing = in_notes(place, curve.notes) if len(curve.notes) else place <= curve.duration
    boost, hiss = to_decibels(np.exp(plan["log_boost"])), gain_db_at(min(_HISS_HZ, 0.4 * audio.rate), audio.rate, plan)
    return Shaping(time, goal, before, after, reach, sounds & playing, sounds, boost, hiss, *spacing, remarks)


def _length_remarks(curve: Curve, result: Shaping, chosen: Mapping[str, Any]) -> Iterator[str]:
    if chosen["mode"] != "time" or chosen["loop"] or not chosen["speed"] or not result.sounding.any():
        return
    played_s, sound_s = curve.duration / abs(chosen["speed"]), result.time[result.sounding][-1]
    if played_s < _MUCH_SHORTER * sound_s:
        yield (
            f"the curve ends after {played_s:.1f} s of {sound_s:.1f}, and its last value is held from there; "
            "--loop repeats it, and --by-note gives every note a shape"
        )


def _passes(chosen: Mapping[str, Any], live: bool, loudness: LoudnessGain | None) -> int:
    """How often the sound is read, for showing progress."""
    filtered = 1 + (loudness is not None)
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
    source_settings = schema.load("source").check_settings({"full_scale": full_scale})
    return FOLLOWER.defaults() | FOLLOWER.check_settings(dict(settings)) | source_settings | {"mode": timing}
