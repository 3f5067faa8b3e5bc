"""The listener as a whole. The daemon feeds it a few milliseconds at a time, and files a few seconds."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytimbre.analysis.descriptors import (
    DESCRIPTORS,
    FULL_SCALE,
    HOP_S,
    NEED_PITCH,
    SCALARS,
    WINDOW_S,
    DescriptorExtractor,
    checked_lists,
)
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
from pytimbre.analysis.notes.events import NoteEvent, NoteOff, Transition
from pytimbre.analysis.notes.measuring import NOTE, NoteMeasurer
from pytimbre.analysis.pitch.contour import PitchTrack
from pytimbre.analysis.pitch.downsampling import FRAME_S
from pytimbre.analysis.pitch.ranges import ANY, EVERY_PITCH, Range, pitch_range
from pytimbre.analysis.pitch.tracker import Tracker, TrackerOutput
from pytimbre.analysis.rhythm.hits import HitList
from pytimbre.errors import PytimbreError
from pytimbre.files.audio.reading import AudioFile

_BATCH_FRAMES = 64  # keeps a batch of spectra in the processor's cache
MIN_WINDOW_S, MAX_WINDOW_S, MIN_HOP_S = 0.01, 0.5, 0.001
_KEPT_S, _KEPT_PITCHES = 1.5, 2048  # of the past: more than the tracker's lag, a window and a batch


class Analyzer:
    def __init__(
        self,
        rate: int,
        window_s: float = WINDOW_S,
        hop_s: float = HOP_S,
        *,
        live: bool = False,
        pitches: Range = EVERY_PITCH,
    ) -> None:
        """Unless it is `live`, it holds its answers back for about half a second, and is the surer for it."""
        if not MIN_WINDOW_S <= window_s <= MAX_WINDOW_S:
            raise PytimbreError(f"the window must be from {MIN_WINDOW_S * 1000:g} to {MAX_WINDOW_S * 1000:g} ms")
        if not MIN_HOP_S <= hop_s <= window_s:
            raise PytimbreError(f"the hop must be from {MIN_HOP_S * 1000:g} ms to the length of the window")
        self.rate, self._live = rate, live
        tracker = Tracker(rate, live=live)
        self._tracker: Tracker | None = tracker
        self.limit_to(pitches)
        self.track = PitchTrack(max(tracker.lag_s - window_s / 2, 1e-6) if live else 0.0)
        self.extractor = DescriptorExtractor(rate, DESCRIPTORS, window_s, hop_s, self.track.at)
        self._measurer: NoteMeasurer | None = NoteMeasurer(self.track.history)
        self._held, self._hold = np.zeros(0, np.float32), 0 if live else round((tracker.lag_s + FRAME_S) * rate)
        self._heard = self._dropped_at = 0
        self.passed = self._held  # the samples that the last frames were made of

    def limit_to(self, pitches: Range) -> None:
        if self._tracker:
            self._tracker.limit_to(pitches)

    def can_give(self, descriptors: Collection[str], *, notes: bool) -> bool:
        """What has once been left out cannot be asked for again."""
        return bool(self._measurer or (not notes and (self._tracker or NEED_PITCH.isdisjoint(descriptors))))

    def want(self, descriptors: Collection[str], *, notes: bool) -> None:
        """Compute no more than this. Notes need all of DESCRIPTORS."""
        self.extractor.want({*descriptors, *DESCRIPTORS} if notes else descriptors)
        if not notes:
            self._measurer = None
            self._tracker = None if NEED_PITCH.isdisjoint(descriptors) else self._tracker

    def push(self, samples: np.ndarray) -> tuple[np.ndarray, list[NoteEvent]]:
        if not len(samples) or not self._tracker:
            self.passed = samples
            return self.extractor.push(samples), []
        self._drop_old_history()
        tracked, self._heard = self._tracker.push(samples), self._heard + len(samples)
        if len(tracked.pitches):
            self.track.history.append(tracked.pitches)
        if self._hold:
            held = np.concatenate((self._held, samples), dtype=np.float32)
            samples, self._held = held[: -self._hold], held[-self._hold :]
        frames, self.passed = self.extractor.push(samples), samples
        framer = self.extractor.framer
        known_until = (
            self._heard / self.rate - self._tracker.lag_s if self._live else (framer.count - 1) * framer.hop / self.rate
        )
        return frames, self._measurer.push(tracked, frames, known_until) if self._measurer else []

    def skip(self, seconds: float) -> None:
        """Stands in for pushing a long silence."""
        if self._measurer:
            self._measurer.skip(seconds)

    def finish(self) -> tuple[np.ndarray, list[NoteEvent]]:
        tracked = self._tracker.finish() if self._tracker else TrackerOutput(*np.zeros((3, 0, 3)))
        self.track.history.append(tracked.pitches)
        frames, self.passed = np.concatenate((self.extractor.push(self._held), self.extractor.finish())), self._held
        return frames, self._measurer.push(tracked, frames, np.inf) if self._measurer else []

    def _drop_old_history(self) -> None:
        if self._heard - self._dropped_at > self.rate:
            self._dropped_at, before = self._heard, self._heard / self.rate - _KEPT_S
            if self._measurer:
                before = min(before, self._measurer.since - _KEPT_S)
                self._measurer.forget(before)
            self.track.history.forget(before, _KEPT_PITCHES)

    def run(self, blocks: Iterable[np.ndarray], notes: "NoteList") -> Iterator[np.ndarray]:
        """Yields the frames of a whole mono stream, while `notes` fills."""
        batch = _BATCH_FRAMES * self.extractor.framer.hop
        for block in blocks:
            for start in range(0, len(block), batch):
                yield notes.collect(*self.push(block[start : start + batch]))
        yield notes.collect(*self.finish())


class NoteList:
    """Gathers events into rows of NOTE."""

    def __init__(self) -> None:
        self._rows: list[np.void] = []

    def collect(self, frames: np.ndarray, events: list[NoteEvent]) -> np.ndarray:
        for event in events:
            if isinstance(event, NoteOff):
                self._rows.append(event.note)
            elif isinstance(event, Transition) and self._rows:
                self._rows[-1]["articulation"], self._rows[-1]["legato"] = event
        return frames

    def array(self) -> np.ndarray:
        return np.array(self._rows, NOTE)


@dataclass(frozen=True)
class Analysis:
    """Record arrays with the columns of FRAMES.csv, NOTES.csv and HITS.csv. A list is one field of `frames`."""

    frames: np.ndarray
    notes: np.ndarray
    hits: np.ndarray | None = None  # unless they were asked for


def analyze_blocks(
    blocks: Iterable[np.ndarray],
    rate: int,
    window_s: float = WINDOW_S,
    hop_s: float = HOP_S,
    pitches: Range = EVERY_PITCH,
    *,
    also: Collection[str] = (),
    full_scale_db: float = FULL_SCALE_DB,
) -> Analysis:
    """The notes and DESCRIPTORS. Other streams are left at 0, unless they are in `also`."""
    notes, analyzer = NoteList(), Analyzer(rate, window_s, hop_s, pitches=pitches)
    analyzer.want(also, notes=True)
    analyzer.extractor.full_scale_db = full_scale_db
    return Analysis(np.concatenate([*analyzer.run(blocks, notes)]), notes.array())


def analyze(
    audio: str | Path,
    *,
    window: float = WINDOW_S,
    hop: float = HOP_S,
    pitches: str = ANY,
    hits: bool = False,
    lists: Iterable[str] | str = (),
    full_scale: float = FULL_SCALE_DB,
) -> Analysis:
    """Every descriptor of an audio file, frame by frame, and its notes. `window` and `hop` are in seconds.

    `pitches` rules out all but a range: an instrument such as "cello", or two notes such as "E1..G3".
    `hits` finds those too. `lists` adds any of "mel", "mfcc" and "chroma" to the frames.
    `full_scale` is the level in dB SPL that a full-scale sine stands for, in `sones` and `sharpness`.
    """
    also, full_scale_db = (*SCALARS, *checked_lists(lists)), FULL_SCALE.check_strictly(full_scale)
    file = AudioFile(Path(audio))
    hit_list = HitList(file.rate)
    blocks = hit_list.passing_through(mono_blocks(file)) if hits else mono_blocks(file)
    found = analyze_blocks(blocks, file.rate, window, hop, pitch_range(pitches), also=also, full_scale_db=full_scale_db)
    return Analysis(found.frames, found.notes, hit_list.array() if hits else None)
