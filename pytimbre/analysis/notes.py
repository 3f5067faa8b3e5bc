"""Notes and transitions, measured as the segmenter finds them."""

import bisect
import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pytimbre.analysis import envelope, pitch
from pytimbre.analysis.descriptors import DESCRIPTORS, FRAME
from pytimbre.analysis.envelope import Point
from pytimbre.analysis.segmenter import STEP_S, Attack, Begins, Finding, Segmenter, Step
from pytimbre.dsp.framing import Framer, Spectra, frame_size

_OWN_COLUMNS = (
    *("onset", "offset", "pitch", "articulation", "legato", "attack_end", "release_start"),
    *("attack_time", "log_attack_time", "release_time", "temporal_centroid", "attack_flux"),
)
NOTE = np.dtype([(name, np.float64) for name in (*_OWN_COLUMNS, *DESCRIPTORS)])

_WINDOW_S = 1024 / 44100
_LOW_HZ = 135.0  # under this the short window cannot part the harmonics, and the descriptors' f0 is used
_HUM_RMS = 0.01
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


_LOW_COLUMNS = ("time", "f0", "confidence", "tristimulus1", "rms")


def _low_note(f0: float, confidence: float, fundamental: float, rms: float, before_hz: float) -> float:
    """A frame's f0 if that is a low note's, or else 0. One that goes on from the frame before is believed sooner.

    Hum and rumble are low too, but they are quiet, have hardly any harmonics, and are seldom pure.
    """
    needed = 0.985 if fundamental >= 0.7 else 0.92 if rms > _HUM_RMS else 0.97
    if rms > _HUM_RMS and abs(f0 - before_hz) < 0.04 * before_hz:
        needed = 0.87  # a vibrato blurs the long window
    return f0 if f0 < _LOW_HZ and confidence > needed else 0.0


def _middle(pitches: np.ndarray, otherwise: float) -> float:
    """The mean of those near the median: the centre of a vibrato, unmoved by an attack's stray frames."""
    voiced = np.sort(pitches[np.isfinite(pitches)])
    if not len(voiced):
        return otherwise
    quarter = len(voiced) // 4
    reach = 0.05 + voiced[-1 - quarter] - voiced[quarter]
    return float(voiced[np.abs(voiced - voiced[len(voiced) // 2]) <= min(reach, 1.5)].mean())


class NoteTracker:
    def __init__(self, rate: int) -> None:
        size = frame_size(_WINDOW_S, rate)
        self._rate, self._framer, self._spectra = rate, Framer(size, round(STEP_S * rate)), Spectra(size, rate)
        self._finder, self._segmenter = pitch.new_finder(), Segmenter()
        self._steps: list[Step] = []
        self._frames = np.zeros(1, FRAME)
        self._frames["time"] = -1
        self._low, self._lows = (0.0, 0.0), deque[tuple[float, ...]]()
        self._area = 0.0
        self._closed_at = -math.inf
        self._open: Begins | None = None
        self._attack: _Attack | None = None
        self._previous: _Previous | None = None

    def push(self, samples: np.ndarray, frames: np.ndarray, frame_lag_s: float) -> list[NoteEvent]:
        """`frames` are the descriptor rows that `samples` completed, `frame_lag_s` after their centres."""
        return self._track(self._framer.push(samples), frames, frame_lag_s)

    def finish(self, frames: np.ndarray, frame_lag_s: float) -> list[NoteEvent]:
        events = self._track(self._framer.finish(), frames, frame_lag_s)
        return events + [event for finding in self._segmenter.finish() for event in self._act_on(finding)]

    def skip(self, seconds: float) -> None:
        """Count a silence that was not pushed into the rest after the last note."""
        if previous := self._previous:
            start = previous.release_start
            earlier = start._replace(time=start.time - seconds)
            self._previous = _Previous(previous.onset - seconds, previous.offset - seconds, earlier)
        self._segmenter.rest()

    def _track(self, windows: np.ndarray, frames: np.ndarray, frame_lag_s: float) -> list[NoteEvent]:
        if len(frames):
            # As plain numbers: numpy is slow to join record arrays.
            self._frames = np.concatenate((self._frames.view(np.float64), frames.view(np.float64))).view(FRAME)
            self._lows += zip(*(frames[name].tolist() for name in _LOW_COLUMNS), strict=True)
        if not len(windows):
            return []
        step_s, found = self._framer.hop / self._rate, np.empty((len(windows), 2))
        times = [index * step_s for index in range(self._framer.count - len(windows), self._framer.count)]
        magnitudes, rms = self._spectra(windows)
        pitch.find(magnitudes, self._spectra.bin_hz, self._finder, found)
        lead_s = self._framer.size / 2 / self._rate - frame_lag_s
        events: list[NoteEvent] = []
        for time, level, (hertz, confidence) in zip(times, rms.tolist(), found.tolist(), strict=True):
            self._area += level * step_s
            self._steps.append(Step(time, level, self._pitch(hertz, confidence, time + lead_s), self._area))
            for finding in self._segmenter.push(self._steps[-1]):
                events += self._act_on(finding)
            if self._open and not self._attack and self._segmenter.steps % 4 == 0:
                events += self._measure_attack(self._open, time, certain=False)
        self._forget(times[-1])
        return events

    def _pitch(self, hertz: float, confidence: float, known_until: float) -> float:
        """Only frames that a live stream would have by then count, so that a file gives the same notes."""
        while self._lows and self._lows[0][0] <= known_until + 1e-9:
            _, f0, long_confidence, fundamental, rms = self._lows.popleft()
            self._low = _low_note(f0, long_confidence, fundamental, rms, self._low[0]), long_confidence
        long_hz, long_confidence = self._low
        if long_hz and long_confidence > min(confidence, 0.85):
            hertz = long_hz
        elif hertz < 0.98 * _LOW_HZ:
            return math.nan
        return 69 + 12 * math.log2(hertz / 440)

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
