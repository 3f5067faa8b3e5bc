"""Notes and transitions, measured as the segmenter finds them."""

import bisect
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pytimbre.analysis import envelope
from pytimbre.analysis.contour import Contour
from pytimbre.analysis.descriptors import DESCRIPTORS, FRAME
from pytimbre.analysis.envelope import Point
from pytimbre.analysis.segmenter import Attack, Begins, Finding, Segmenter
from pytimbre.analysis.steps import STEP_S, Step
from pytimbre.dsp.framing import Framer, frame_size

_OWN_COLUMNS = (
    *("onset", "offset", "pitch", "articulation", "legato", "attack_end", "release_start"),
    *("attack_time", "log_attack_time", "release_time", "temporal_centroid", "attack_flux"),
)
NOTE = np.dtype([(name, np.float64) for name in (*_OWN_COLUMNS, *DESCRIPTORS)])

_WINDOW_S = 1024 / 44100
_KEPT = 4096  # points of one note; past that its middle is thinned, so that a drone takes bounded memory
_PITCH_DEPENDENT = np.array([name not in ("rms", "loudness", "confidence") for name in DESCRIPTORS])


class Finished(NamedTuple):
    note: np.void  # of NOTE; articulation and legato come later


class Transition(NamedTuple):
    articulation: float
    legato: float


NoteEvent = Attack | Begins | Finished | Transition


@dataclass
class _Attack:
    onset: float
    end: float


@dataclass
class _Previous:
    onset: float
    offset: float
    release_start: Point


def _middle(pitches: np.ndarray, otherwise: float) -> float:
    """The mean of those near the median: the centre of a vibrato, unmoved by an attack's stray frames."""
    voiced = np.sort(pitches[np.isfinite(pitches)])
    if not len(voiced):
        return otherwise
    quarter = len(voiced) // 4
    reach = 0.05 + voiced[-1 - quarter] - voiced[quarter]
    return float(voiced[np.abs(voiced - voiced[len(voiced) // 2]) <= min(reach, 1.5)].mean())


class NoteTracker:
    def __init__(self, rate: int, lowest_hz: float) -> None:
        size, hop = frame_size(_WINDOW_S, rate), round(STEP_S * rate)
        self._rate, self._framer = rate, Framer(size, hop)
        self._contour, self._segmenter = Contour(size, hop, rate, lowest_hz), Segmenter()
        self._steps: list[Step] = []
        self._frames = np.zeros(1, FRAME)
        self._frames["time"] = -1
        self._area = 0.0
        self._closed_at = -math.inf
        self._open: Begins | None = None
        self._attack: _Attack | None = None
        self._previous: _Previous | None = None

    def push(self, samples: np.ndarray, frames: np.ndarray) -> list[NoteEvent]:
        """`frames` are the descriptor rows that `samples` completed."""
        return self._track(self._framer.push(samples), frames)

    def finish(self, frames: np.ndarray) -> list[NoteEvent]:
        events = self._track(self._framer.finish(), frames)
        return events + [event for finding in self._segmenter.finish() for event in self._act_on(finding)]

    def skip(self, seconds: float) -> None:
        """Count a silence that was not pushed into the rest after the last note."""
        if previous := self._previous:
            start = previous.release_start
            earlier = start._replace(time=start.time - seconds)
            self._previous = _Previous(previous.onset - seconds, previous.offset - seconds, earlier)
        self._segmenter.rest()

    def _track(self, windows: np.ndarray, frames: np.ndarray) -> list[NoteEvent]:
        if len(frames):
            # As plain numbers: numpy is slow to join record arrays.
            self._frames = np.concatenate((self._frames.view(np.float64), frames.view(np.float64))).view(FRAME)
        if not len(windows):
            return []
        step_s = self._framer.hop / self._rate
        times = [index * step_s for index in range(self._framer.count - len(windows), self._framer.count)]
        events: list[NoteEvent] = []
        for time, (level, pitch, jolt) in zip(times, self._contour(windows), strict=True):
            self._area += level * step_s
            self._steps.append(Step(time, level, pitch, self._area))
            for finding in self._segmenter.push(self._steps[-1], jolt > 0):
                events += self._act_on(finding)
            if self._open and not self._attack and self._segmenter.steps % 4 == 0:
                events += self._measure_attack(self._open, time, certain=False)
        self._forget(times[-1])
        return events

    def _act_on(self, finding: Finding) -> list[NoteEvent]:
        if isinstance(finding, Attack):
            return [finding]
        begins = finding if isinstance(finding, Begins) else None
        events = self._close(self._open, finding[0], joined=begins is not None) if self._open else []
        self._open, self._attack = begins, None
        return [*events, begins] if begins else events

    def _table(self, start: float, end: float) -> np.ndarray:
        """Rows of times, RMS, pitches and areas."""
        first = min(bisect.bisect_left(self._steps, (start - 1e-9,)), len(self._steps) - 1)
        last = max(bisect.bisect_left(self._steps, (end + 1e-9,)), first + 1)
        return np.array(list(zip(*self._steps[first:last], strict=True)))

    def _measure_attack(self, begun: Begins, now: float, *, certain: bool) -> list[NoteEvent]:
        """Once the attack is over, the onset can be placed, and the transition into this note told."""
        times, rms, _, areas = self._table(begun.onset, now)
        end = envelope.edge_end(times, rms)
        if not certain and times[-1] - times[end] <= envelope.PLATEAU_S:
            return []
        start = envelope.sounding_start(rms[: end + 1])
        self._attack = _Attack(times[start] if start else begun.onset, times[end])
        if not (previous := self._previous):
            return []
        articulation = 1 - (previous.offset - previous.onset) / (self._attack.onset - previous.onset)
        legato = envelope.legato(previous.release_start, Point(times[end], rms[end], areas[end]))
        return [Transition(min(max(articulation, 0.0), 1.0), legato)]

    def _close(self, begun: Begins, end: float, *, joined: bool) -> list[NoteEvent]:
        events = [] if self._attack else self._measure_attack(begun, end, certain=True)
        assert self._attack
        onset, table = min(self._attack.onset, end - STEP_S), self._table(begun.onset, end)
        times, rms, pitches, areas = table[:, min(np.searchsorted(table[0], onset - 1e-9), table.shape[1] - 1) :]
        last = envelope.sounding_end(times, rms)
        attack = min(int(np.searchsorted(times, self._attack.end - 1e-9)), last)
        release = max(last - envelope.edge_end(times[last::-1], rms[last::-1]), attack)

        note = np.zeros(1, NOTE)[0]
        note["onset"], note["attack_end"], note["release_start"] = onset, times[attack], times[release]
        note["offset"] = end if last >= len(times) - 2 else min(times[last] + STEP_S, end)
        note["articulation"] = note["legato"] = math.nan
        note["pitch"] = _middle(pitches[: last + 1], begun.pitch)
        lead_in = table if self._follows_closely(begun) else self._table(begun.onset - _WINDOW_S, end)
        note["attack_time"] = envelope.edge_time(lead_in[0], lead_in[1])
        note["log_attack_time"] = envelope.log_attack_time(note["attack_time"])
        tail = table if joined else self._table(begun.onset, end + _WINDOW_S)
        note["release_time"] = envelope.edge_time(tail[0, ::-1], tail[1, ::-1])
        weights = np.diff(areas, prepend=areas[0]) + 1e-30
        note["temporal_centroid"] = max((times - onset) @ weights / weights.sum(), 0.0)
        note["attack_flux"] = self._frames_between(onset, times[attack])["flux"].mean()
        for name, mean in zip(DESCRIPTORS, self._means(times[attack], times[release]), strict=True):
            note[name] = mean
        self._previous = _Previous(onset, note["offset"], Point(times[release], rms[release], areas[release]))
        self._closed_at = end
        return [*events, Finished(note)]

    def _follows_closely(self, begun: Begins) -> bool:
        return begun.onset - self._closed_at < _WINDOW_S

    def _frames_between(self, start: float, end: float) -> np.ndarray:
        first, last = np.searchsorted(self._frames["time"], (start, end + 1e-9))
        first = min(first, len(self._frames) - 1)
        return self._frames[first : max(last, first + 1)]

    def _means(self, start: float, end: float) -> np.ndarray:
        frames = self._frames_between(start, end)
        values = frames.view(np.float64).reshape(len(frames), -1)[:, 1:]
        spans = np.gradient(frames["time"]) if len(frames) > 1 else np.ones(1)
        voiced = spans * (frames["f0"] > 0)
        everywhere = spans @ values / spans.sum()
        return np.where(_PITCH_DEPENDENT, voiced @ values / voiced.sum(), everywhere) if voiced.any() else everywhere

    def _forget(self, now: float) -> None:
        start = (self._open.onset if self._open else now) - 0.6
        if self._steps[0].time < start - 1:
            del self._steps[: bisect.bisect_left(self._steps, (start,))]
            self._frames = self._frames[max(np.searchsorted(self._frames["time"], start) - 1, 0) :]
        edge = _KEPT // 8
        if len(self._steps) > _KEPT:
            self._steps[edge:-edge] = self._steps[edge:-edge:2]
        if len(self._frames) > _KEPT // 2:
            self._frames = np.concatenate((self._frames[:edge], self._frames[edge:-edge:2], self._frames[-edge:]))
