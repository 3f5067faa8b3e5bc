"""Several recordings of one passage, brought onto one time line and compared (Barthet et al., 2006)."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.descriptors import DESCRIPTORS, HOP_S, WINDOW_S
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.notes.alignment import match_notes
from pytimbre.analysis.results import Analysis
from pytimbre.brightness.curves.capture import Capture
from pytimbre.brightness.curves.curve import CURVE_NOTE, Curve, in_notes, interpolate_gaps
from pytimbre.brightness.retiming import warp
from pytimbre.errors import PytimbreError
from pytimbre.files.audio.reading import AudioFile
from pytimbre.study.score_timing import LEAST_MATCHED, melody_of
from pytimbre.study.statistics import correlation, mean, spread

MAX_TAKES, MAX_SECONDS = 100, 600
_LEAD_IN_S = 0.1


@dataclass(frozen=True)
class Take:
    name: str
    analysis: Analysis
    curve: Curve


def read_take(source: str) -> Take:
    """A file, or an excerpt of one as FILE@FROM-TO in seconds."""
    excerpt = None if Path(source).exists() else re.fullmatch(r"(.+)@(\d+\.?\d*)-(\d+\.?\d*)", source)
    file = AudioFile(Path(excerpt[1] if excerpt else source))
    start, end = (float(excerpt[2]), min(float(excerpt[3]), file.seconds)) if excerpt else (0.0, file.seconds)
    if not 0 < end - start <= MAX_SECONDS:
        raise PytimbreError(f"{source}: a take must lie within its file, and last at most {MAX_SECONDS} s")
    capture = Capture(file.rate, source)

    def blocks() -> Iterator[np.ndarray]:
        first, last, position = round(start * file.rate), round(end * file.rate), 0
        for block in mono_blocks(file):
            piece = block[max(first - position, 0) : max(last - position, 0)]
            capture.push(piece)
            yield piece
            if (position := position + len(block)) >= last:
                return

    analysis = analyze_blocks(blocks(), file.rate)
    return Take(Path(source).name, analysis, capture.finish())


@dataclass(frozen=True)
class Comparison:
    """Arrays of (take, note) or (take, frame) hold NaN where a take lacks that note."""

    takes: Sequence[Take]
    notes: np.ndarray  # the mean performance
    found: np.ndarray  # each note's index in each take, or -1
    written: np.ndarray | None  # the score's onsets
    time: np.ndarray
    take_times: np.ndarray  # each moment of the mean performance, in each take's own time
    present: np.ndarray

    def by_note(self, name: str) -> np.ndarray:
        return _by_note(self.takes, self.found, name)

    def by_transition(self, name: str) -> np.ndarray:
        """Only where the take really went from this note straight to the next."""
        direct = (self.found[:, :-1] >= 0) & (np.diff(self.found) == 1)
        return np.where(direct, self.by_note(name)[:, :-1], np.nan)

    def rhythmic_deviation(self) -> np.ndarray:
        """100 (played - written) / written, of the time from each note to the next, at each take's own tempo."""
        played = np.diff(self.by_note("onset"))
        if self.written is None:
            return played * np.nan
        written = np.where(np.isnan(played), np.nan, np.diff(self.written))
        # The median, so that a fermata does not make every other note seem short.
        tempo = np.ma.median(np.ma.masked_invalid(played / written), axis=1, keepdims=True).filled(np.nan)
        return 100 * (played / (tempo * written) - 1)

    def by_frame(self, name: str) -> np.ndarray:
        rows = []
        for take, moments in zip(self.takes, self.take_times, strict=True):
            frames = take.analysis.frames[take.analysis.frames["f0"] > 0]
            rows.append(np.interp(moments, frames["time"], frames[name]))
        return np.where(self.present, rows, np.nan)

    def consistency(self, name: str) -> tuple[float, float, float]:
        """A descriptor's mean, its mean standard deviation between takes, and the mean r squared of pairs of takes."""
        values = self.by_frame(name)
        squares = [correlation(a, b) ** 2 for a, b in itertools.combinations(values, 2)]
        return float(mean(values, None)), float(mean(spread(values), None)), float(mean(np.array(squares), None))

    def mean_curve(self) -> Curve:
        def averaged(column: str) -> np.ndarray:
            pairs = zip(self.takes, self.take_times, strict=True)
            rows = np.array(
                [np.interp(moments, take.curve.time, getattr(take.curve, column)) for take, moments in pairs]
            )
            return np.where(self.present.any(axis=0), mean(np.where(self.present, rows, np.nan)), rows.mean(axis=0))

        known = np.asarray(self.present.any(axis=0))
        brightness, pitch = (
            interpolate_gaps(self.time, np.maximum(averaged(name), 20), known) for name in ("brightness", "pitch")
        )
        return Curve(
            self.time, brightness, pitch, averaged("level"), self.notes, f"The mean of {len(self.takes)} takes"
        )


def _by_note(takes: Sequence[Take], found: np.ndarray, name: str) -> np.ndarray:
    return np.where(
        found >= 0, [take.analysis.notes[name][row] for take, row in zip(takes, found, strict=True)], np.nan
    )


def compare(takes: Sequence[Take], score: Path | None = None) -> Comparison:
    if not 2 <= len(takes) <= MAX_TAKES:
        raise PytimbreError(f"give from 2 to {MAX_TAKES} takes")
    played = [take.analysis.notes for take in takes]
    typical = sorted(played, key=len)[len(played) // 2]
    reference = melody_of(score, typical)[0] if score else typical
    found, keys = np.full((len(takes), len(reference)), -1), []
    for take, notes, row in zip(takes, played, found, strict=True):
        pairs = match_notes(notes, reference)
        if len(pairs) < LEAST_MATCHED * max(len(notes), 0.8 * len(typical)):
            raise PytimbreError(
                f"only {len(pairs)} of the {len(notes)} notes in {take.name} fit; is it the same passage?"
            )
        row[pairs[:, 1]] = pairs[:, 0]
        keys.append(float(np.median(notes["pitch"][pairs[:, 0]] - reference["pitch"][pairs[:, 1]])))
        if abs(keys[-1] - keys[0]) > 0.7:
            raise PytimbreError(
                f"{take.name} is {keys[-1] - keys[0]:+.0f} semitones from {takes[0].name}; takes must be in one key"
            )
    # Without a score, a note that only the typical take has is a mistake in that take.
    kept = np.count_nonzero(found >= 0, axis=0) >= (1 if score else 2)
    found, reference = found[:, kept], reference[kept]
    if not (found >= 0).any(axis=1).all():
        raise PytimbreError("the takes have no notes in common")
    notes = _mean_rendition(takes, found, reference)

    time = np.arange(0, notes["offset"][-1] + _LEAD_IN_S, HOP_S)
    take_times = [warp(time, notes[row >= 0], own[row[row >= 0]]) for own, row in zip(played, found, strict=True)]
    # Frames that straddle two notes measure key noise and the mixture, not the player's timbre.
    bodies, edge = notes.copy(), np.minimum(WINDOW_S, 0.25 * (notes["offset"] - notes["onset"]))
    bodies["onset"], bodies["offset"] = notes["onset"] + edge, notes["offset"] - edge
    present = [in_notes(time, bodies[row >= 0]) for row in found]
    written = reference["onset"] if score else None
    return Comparison(takes, notes, found, written, time, np.array(take_times), np.array(present))


def _mean_rendition(takes: Sequence[Take], found: np.ndarray, reference: np.ndarray) -> np.ndarray:
    onset, offset, release = (_by_note(takes, found, name) for name in ("onset", "offset", "release_start"))
    steps, written = mean(np.diff(onset)), np.diff(reference["onset"])
    known = np.isfinite(steps)
    steps = np.where(known, steps, written * (steps[known].sum() / written[known].sum() if known.any() else 1.0))
    notes = np.zeros(found.shape[1], CURVE_NOTE)
    notes["onset"] = _LEAD_IN_S + np.concatenate(([0], np.cumsum(steps)))
    length = np.minimum(mean(offset - onset), np.append(steps, np.inf))
    notes["offset"] = notes["onset"] + length
    notes["release"] = notes["onset"] + length * np.clip(mean((release - onset) / (offset - onset)), 0, 1)
    notes["pitch"] = mean(_by_note(takes, found, "pitch"))
    return notes


def summary(comparison: Comparison) -> dict[str, tuple[float, float, float]]:
    return {name: comparison.consistency(name) for name in DESCRIPTORS}
