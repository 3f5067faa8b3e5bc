"""The listener as a whole. The daemon feeds it a few milliseconds at a time, and files a few seconds."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytimbre.analysis.descriptors import DESCRIPTORS, FRAME, HOP_S, WINDOW_S, Describer
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.notes import NOTE, Finished, NoteEvent, NoteTracker, Transition
from pytimbre.analysis.pitch import LOWEST_BINS
from pytimbre.errors import PytimbreError
from pytimbre.files.audio import AudioFile

_BATCH_FRAMES = 64  # keeps a batch of spectra in the processor's cache
MIN_WINDOW_S, MAX_WINDOW_S, MIN_HOP_S = 0.01, 0.5, 0.001


class Analyzer:
    def __init__(self, rate: int, window_s: float = WINDOW_S, hop_s: float = HOP_S) -> None:
        if not MIN_WINDOW_S <= window_s <= MAX_WINDOW_S:
            raise PytimbreError(f"the window must be from {MIN_WINDOW_S * 1000:g} to {MAX_WINDOW_S * 1000:g} ms")
        if not MIN_HOP_S <= hop_s <= window_s:
            raise PytimbreError(f"the hop must be from {MIN_HOP_S * 1000:g} ms to the length of the window")
        self.rate = rate
        self.describer = Describer(rate, DESCRIPTORS, window_s, hop_s)
        self._tracker: NoteTracker | None = NoteTracker(rate, LOWEST_BINS / window_s)

    def want(self, descriptors: Collection[str], *, notes: bool) -> None:
        """Compute no more than this. Notes need every descriptor, and can only be asked for from the start."""
        self.describer.want(DESCRIPTORS if notes else descriptors)
        if not notes:
            self._tracker = None

    @property
    def tracks_notes(self) -> bool:
        return self._tracker is not None

    def push(self, samples: np.ndarray) -> tuple[np.ndarray, list[NoteEvent]]:
        frames = self.describer.push(samples)
        return frames, self._tracker.push(samples, frames) if self._tracker else []

    def skip(self, seconds: float) -> None:
        """Stands in for pushing a long silence."""
        if self._tracker:
            self._tracker.skip(seconds)

    def finish(self) -> tuple[np.ndarray, list[NoteEvent]]:
        frames = self.describer.finish()
        return frames, self._tracker.finish(frames) if self._tracker else []

    def run(self, blocks: Iterable[np.ndarray], notes: "NoteList") -> Iterator[np.ndarray]:
        """Yields the frames of a whole mono stream, while `notes` fills."""
        batch = _BATCH_FRAMES * self.describer.framer.hop
        for block in blocks:
            for start in range(0, len(block), batch):
                yield notes.taking(*self.push(block[start : start + batch]))
        yield notes.taking(*self.finish())


class NoteList:
    """Gathers events into rows of NOTE."""

    def __init__(self) -> None:
        self._rows: list[np.void] = []

    def taking(self, frames: np.ndarray, events: list[NoteEvent]) -> np.ndarray:
        for event in events:
            if isinstance(event, Finished):
                self._rows.append(event.note)
            elif isinstance(event, Transition) and self._rows:
                self._rows[-1]["articulation"], self._rows[-1]["legato"] = event
        return frames

    def array(self) -> np.ndarray:
        return np.array(self._rows, NOTE)


@dataclass(frozen=True)
class Analysis:
    """`frames` and `notes` are record arrays with the columns of FRAMES.csv and NOTES.csv."""

    frames: np.ndarray
    notes: np.ndarray


def analyze_blocks(
    blocks: Iterable[np.ndarray], rate: int, window_s: float = WINDOW_S, hop_s: float = HOP_S
) -> Analysis:
    notes = NoteList()
    frames = np.concatenate([np.zeros(0, FRAME), *Analyzer(rate, window_s, hop_s).run(blocks, notes)])
    return Analysis(frames, notes.array())


def analyze(audio: str | Path, *, window: float = WINDOW_S, hop: float = HOP_S) -> Analysis:
    """Every descriptor of an audio file, frame by frame, and its notes. `window` and `hop` are in seconds."""
    file = AudioFile(Path(audio))
    return analyze_blocks(mono_blocks(file), file.rate, window, hop)
