"""What `analyze` writes for one file: tables, a MIDI file, a plot, and the figures of its summary."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytimbre.analysis import loudness
from pytimbre.analysis.analyzer import MAX_WINDOW_S, Analyzer, NoteList
from pytimbre.analysis.descriptors import FRAME, HOP_S, WINDOW_S
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.ranges import EVERY_PITCH, Range
from pytimbre.dsp.units import to_decibels, to_midi
from pytimbre.files import plots, tables
from pytimbre.files.audio import AudioFile
from pytimbre.files.midi import write_midi
from pytimbre.midi import CC_BREATH, CLARINET_PROGRAM, CONTROL, NOTE_OFF, NOTE_ON, PROGRAM, TimedMidi

SUMMARISED = ("brightness", "centroid", "f0", "rms", "odd")
_KEPT = np.dtype([("time", np.float64)] + [(name, np.float32) for name in (*SUMMARISED, "loudness")])
_DYNAMIC_LAW = 1.5  # the clarinet's level goes as its breath to this power
_SLUR_S = 0.002


@dataclass(frozen=True)
class Job:
    audio: Path
    frames: Path | None = None
    notes: Path | None = None
    midi: Path | None = None
    plot: Path | None = None
    breath: bool = False
    window_s: float = WINDOW_S
    hop_s: float = HOP_S
    pitches: Range = EVERY_PITCH


@dataclass(frozen=True)
class Summary:
    seconds: float
    rate: int
    channels: int
    lufs: float
    spans: dict[str, tuple[float, float, float]]  # the 5th, 50th and 95th percentile while it sounds
    notes: int
    pitches: tuple[float, float] | None
    articulation: float | None
    legato: float | None


def run(job: Job, advance: Callable[[float], None] = lambda share: None) -> Summary:
    """Streams the file. Only a few columns are kept, for the summary and the plot."""
    file, found = AudioFile(job.audio), NoteList()
    analyzer, kept = Analyzer(file.rate, job.window_s, job.hop_s, pitches=job.pitches), []

    def counted(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        for block in blocks:
            yield block
            advance(len(block) / file.frames)

    with contextlib.ExitStack() as stack:
        append = stack.enter_context(tables.writing_records(job.frames, FRAME.names or ())) if job.frames else None
        for rows in analyzer.run(counted(mono_blocks(file)), found):
            kept.append(rows[list(_KEPT.names or ())].astype(_KEPT))
            if append:
                append(rows)
    frames, notes = np.concatenate(kept), found.array()
    del kept
    if job.notes:
        tables.write_records(job.notes, notes)
    if job.midi:
        write_midi(job.midi, transcription(notes, frames if job.breath else None))
    if job.plot:
        _plot(frames, notes, job.plot, job.audio.name)
    return _summarise(file, frames, notes)


def _sounding(frames: np.ndarray) -> np.ndarray:
    return frames["rms"] > max(0.02 * frames["rms"].max(initial=0), 0)


def _summarise(file: AudioFile, frames: np.ndarray, notes: np.ndarray) -> Summary:
    spans, sounding = {}, _sounding(frames)
    for name in SUMMARISED:
        values = frames[name][sounding & (frames[name] > 0)]
        if len(values):
            spans[name] = tuple(np.percentile(values, (5, 50, 95)).tolist())
    lufs = loudness.integrated(loudness.from_lufs(frames["loudness"]))
    pitches = (float(notes["pitch"].min()), float(notes["pitch"].max())) if len(notes) else None
    indices = [float(np.median(notes[name][:-1])) if len(notes) > 1 else None for name in ("articulation", "legato")]
    # A file that was cut short still has its whole length in its header.
    seconds = (
        file.seconds if not len(frames) or file.seconds - frames["time"][-1] < MAX_WINDOW_S else frames["time"][-1]
    )
    return Summary(seconds, file.rate, file.channels, lufs, spans, len(notes), pitches, *indices)


def transcription(notes: np.ndarray, frames: np.ndarray | None) -> Iterator[TimedMidi]:
    """Notes with the player's timing. With `frames`, the level goes along as breath (CC2)."""
    yield TimedMidi(0.0, PROGRAM, CLARINET_PROGRAM)
    if not len(notes):
        return

    def dynamic(rms: np.ndarray, loudest: float) -> np.ndarray:
        return np.rint(127 * np.minimum(rms / loudest, 1) ** (1 / _DYNAMIC_LAW)).astype(int)

    if frames is not None:
        breath = dynamic(frames["rms"], frames["rms"].max())
        for change in np.flatnonzero(np.diff(breath, prepend=-1)):
            yield TimedMidi(frames["time"][change], CONTROL, CC_BREATH, int(breath[change]))
    # A player tuned to 443 Hz is still playing the written notes.
    tuning = np.angle(np.exp(2j * np.pi * notes["pitch"]).sum()) / (2 * np.pi)
    keys = np.clip(np.rint(notes["pitch"] - tuning), 0, 127).astype(int).tolist()
    velocities = np.maximum(dynamic(notes["rms"], notes["rms"].max()), 1).tolist()
    for index, (note, key, velocity) in enumerate(zip(notes, keys, velocities, strict=True)):
        joined = index + 1 < len(notes) and notes[index + 1]["onset"] - note["offset"] < _SLUR_S
        slurred = joined and keys[index + 1] != key
        yield TimedMidi(note["onset"], NOTE_ON, key, velocity)
        yield TimedMidi(note["offset"] + (_SLUR_S if slurred else 0), NOTE_OFF, key)


def _plot(frames: np.ndarray, notes: np.ndarray, path: Path, title: str) -> None:
    time, sounding = frames["time"], _sounding(frames)
    with plots.figure(path, title, 3, sharex=True) as (pitch, brightness, level):
        pitch.hlines(notes["pitch"], notes["onset"], notes["offset"], plots.ORANGE, lw=5, alpha=0.5, label="notes")
        if len(notes) < 400:
            pitch.plot(notes["onset"], notes["pitch"], "|", color=plots.ORANGE, markersize=12)
        midi = to_midi(np.maximum(frames["f0"], 1))
        plots.line(
            pitch, time, midi, sounding & (frames["f0"] > 0), color=plots.BLUE, ls="", marker=".", ms=2, label="f0"
        )
        if len(notes):
            pitch.set_ylim(notes["pitch"].min() - 3, notes["pitch"].max() + 3)
        plots.line(brightness, time, frames["centroid"], sounding, color=plots.GREY, lw=0.6, label="centroid")
        plots.line(brightness, time, frames["brightness"], sounding, color=plots.ORANGE, label="brightness")
        decibels = to_decibels(frames["rms"])
        plots.line(level, time, decibels, color=plots.GREEN)
        top = decibels.max(initial=-60)
        pitch.set_ylabel("MIDI pitch")
        brightness.set(ylabel="Hz", ylim=(0, None))
        level.set(xlabel="time (s)", ylabel="RMS (dB)", ylim=(top - 60, top + 3))
        plots.legend_above(pitch)
        plots.legend_above(brightness)
