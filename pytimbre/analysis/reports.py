"""What `analyze` writes for one file: tables, a MIDI file, a plot, and the figures of its summary."""

import contextlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytimbre.analysis.analyzer import Analyzer, Needs, NoteList
from pytimbre.analysis.descriptors import DESCRIPTORS, HOP_S, SCALARS, WINDOW_S, columns, flattened, sounding_frames
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.loudness.lufs import from_lufs, integrated
from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
from pytimbre.analysis.midi_export import transcription
from pytimbre.analysis.pitch.ranges import EVERY_PITCH, Range
from pytimbre.analysis.plotting import plot_overview
from pytimbre.analysis.rhythm.hits import HitList
from pytimbre.analysis.spectrum import bands
from pytimbre.dsp.declicking import declicked
from pytimbre.files.audio.reading import AudioFile
from pytimbre.files.midi.midi_file import write_midi
from pytimbre.files.tables import csv_file

SUMMARISED = ("brightness", "centroid", "f0", "rms", "odd")
_KEPT = np.dtype([("time", np.float64)] + [(name, np.float32) for name in (*SUMMARISED, "loudness")])


@dataclass(frozen=True)
class Job:
    audio: Path
    frames: Path | None = None
    notes: Path | None = None
    midi: Path | None = None
    plot: Path | None = None
    hits: Path | None = None
    breath: bool = False
    window_s: float = WINDOW_S
    hop_s: float = HOP_S
    pitches: Range = EVERY_PITCH
    bend: bool = False
    lists: tuple[str, ...] = ()
    full_scale_db: float = FULL_SCALE_DB

    @property
    def only_hits(self) -> bool:
        return bool(self.hits) and not (self.frames or self.notes or self.midi or self.plot)

    @property
    def needs(self) -> Needs:
        if self.frames:
            descriptors = (*SCALARS, *self.lists)
        elif self.notes:
            descriptors = tuple(DESCRIPTORS)
        else:
            descriptors = ("loudness",) if self.only_hits else ("loudness", *SUMMARISED)
        return Needs(descriptors, not self.only_hits, self.pitches, self.full_scale_db)


@dataclass(frozen=True)
class Summary:
    seconds: float
    rate: int
    channels: int
    lufs: float
    spans: dict[str, tuple[float, float, float]]  # the 5th, 50th and 95th percentile while it sounds
    notes: int | None  # None if they were not looked for
    pitches: tuple[float, float] | None
    articulation: float | None
    legato: float | None
    damage: str | None
    hits: dict[str, int]  # by band; empty if they were not looked for


def run(job: Job) -> Summary:
    """Streams the file. Only a few columns are kept, for the summary and the plot."""
    file, found = AudioFile(job.audio), NoteList()
    analyzer, hit_list, kept = Analyzer(file.rate, job.needs, job.window_s, job.hop_s), HitList(file.rate), []
    blocks = hit_list.passing_through(mono_blocks(file)) if job.hits else mono_blocks(file)

    with contextlib.ExitStack() as stack:
        names = columns(analyzer.extractor.row_type)
        append = stack.enter_context(csv_file.writing_records(job.frames, names)) if job.frames else None
        for rows in analyzer.run(blocks, found):
            kept.append(rows[list(_KEPT.names or ())].astype(_KEPT))
            if append:
                append(flattened(rows))
    frames, notes, hits = np.concatenate(kept), found.array(), hit_list.array()
    del kept
    loudest = float(declicked(frames["rms"], job.window_s, job.hop_s).max(initial=0))
    if job.notes:
        csv_file.write_records(job.notes, notes)
    if job.hits:
        csv_file.write_records(job.hits, hits)
    if job.midi:
        write_midi(job.midi, transcription(notes, frames, loudest, breath=job.breath, bend=job.bend))
    if job.plot:
        plot_overview(frames, notes, loudest, job.plot, job.audio.name)
    return _summarise(job, file, frames, notes, hits, loudest)


def _summarise(
    job: Job, file: AudioFile, frames: np.ndarray, notes: np.ndarray, hits: np.ndarray, loudest: float
) -> Summary:
    spans, sounding = {}, sounding_frames(frames, loudest)
    for name in SUMMARISED:
        values = frames[name][sounding & (frames[name] > 0)]
        if len(values):
            spans[name] = tuple(np.percentile(values, (5, 50, 95)).tolist())
    lufs = integrated(from_lufs(frames["loudness"]))
    pitches = (float(notes["pitch"].min()), float(notes["pitch"].max())) if len(notes) else None
    articulation, legato = [
        float(np.median(notes[name][:-1])) if len(notes) > 1 else None for name in ("articulation", "legato")
    ]
    count = None if job.only_hits else len(notes)
    hit_counts = {band: int(np.count_nonzero(hits[band])) for band in bands.NAMES if job.hits}
    return Summary(
        file.seconds,
        file.rate,
        file.channels,
        lufs,
        spans,
        count,
        pitches,
        articulation,
        legato,
        file.damage,
        hit_counts,
    )
