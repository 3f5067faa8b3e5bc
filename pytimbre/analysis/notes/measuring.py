"""Notes and transitions, measured as the tracker finds them."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from pytimbre.analysis.descriptors import DESCRIPTORS
from pytimbre.analysis.notes import envelope
from pytimbre.analysis.notes.envelope import AREA, TIME, Point, row_at
from pytimbre.analysis.notes.events import Attack, NoteEvent, NoteOff, NoteOn, Transition
from pytimbre.analysis.pitch import note_reports, tracker
from pytimbre.analysis.pitch.downsampling import STEP_S
from pytimbre.dsp.history import History
from pytimbre.jit.decorators import inlined, short_kernel

OWN_COLUMNS = (
    *("onset", "offset", "pitch", "articulation", "legato", "attack_end", "release_start"),
    *("attack_time", "log_attack_time", "release_time", "temporal_centroid", "attack_flux"),
)
NOTE = np.dtype([(name, np.float64) for name in (*OWN_COLUMNS, *DESCRIPTORS)])

_WINDOW_S = 4 * STEP_S  # of a level
_KEPT = 4096  # levels of one note
_PITCH_DEPENDENT = np.array([name not in ("rms", "loudness", "confidence") for name in DESCRIPTORS])
_F0, _FLUX = (1 + list(DESCRIPTORS).index(name) for name in ("f0", "flux"))


class _Previous(NamedTuple):
    onset: float
    offset: float
    release_start: Point


def _middle(pitches: np.ndarray, otherwise: float) -> float:
    """The mean of those near the median: the centre of a vibrato, unmoved by an attack's stray frames."""
    voiced = np.sort(pitches[np.isfinite(pitches)])
    if not len(voiced):
        return otherwise
    quarter, median = len(voiced) // 4, voiced[len(voiced) // 2]
    reach = min(0.05 + voiced[-1 - quarter] - voiced[quarter], 1.5)
    near = voiced[voiced.searchsorted(median - reach) : voiced.searchsorted(median + reach)]
    return float(near.sum() / len(near))


class NoteMeasurer:
    def __init__(self, pitches: History) -> None:
        self._pitches, self._levels, self._frames = pitches, History(3), History(1 + len(DESCRIPTORS))
        self._frames.append(np.r_[-1, np.zeros(len(DESCRIPTORS))][np.newaxis])
        self._pending: deque[list[float]] = deque()
        self._closed_at = -math.inf
        self._open: NoteOn | None = None
        self._attack: tuple[float, float] | None = None  # its start and end
        self._previous: _Previous | None = None

    @property
    def since(self) -> float:
        """How far back it may still look."""
        return self._open.onset if self._open else self._pending[0][1] if self._pending else math.inf

    def push(self, tracked: tracker.TrackerOutput, frames: np.ndarray, known_until: float) -> list[NoteEvent]:
        """`frames` are new rows of descriptors. Before `known_until`, all frames and events have come."""
        if len(tracked.levels):
            self._levels.append(tracked.levels)
        if len(frames):
            self._frames.append(frames.view(np.float64).reshape(len(frames), -1)[:, : 1 + len(DESCRIPTORS)])
        events: list[NoteEvent] = []
        self._pending.extend(tracked.events.tolist())
        while self._pending and (self._pending[0][0] == note_reports.ATTACK or self._pending[0][1] <= known_until):
            events += self._act_on(*self._pending.popleft())
        if self._open and not self._attack and len(tracked.pitches):
            events += self._measure_attack(self._open, known_until, certain=False)
        return events

    def skip(self, seconds: float) -> None:
        """Count a silence that was not pushed into the rest after the last note."""
        if previous := self._previous:
            earlier = previous.release_start._replace(time=previous.release_start.time - seconds)
            self._previous = _Previous(previous.onset - seconds, previous.offset - seconds, earlier)

    def forget(self, before: float) -> None:
        self._levels.forget(before, _KEPT)
        self._frames.forget(before, _KEPT // 2)

    def _act_on(self, kind: float, time: float, pitch: float, rms: float) -> list[NoteEvent]:
        if kind == note_reports.ATTACK:
            return [Attack(rms)]
        note_on = NoteOn(time, pitch, rms) if kind == note_reports.NOTE_ON else None
        events = self._close(self._open, time, joined=note_on is not None) if self._open else []
        self._open, self._attack = note_on, None
        return [*events, note_on] if note_on else events

    def _measure_attack(self, note_on: NoteOn, now: float, *, certain: bool) -> list[NoteEvent]:
        """Once the attack is over, the onset can be placed, and the transition into this note measured."""
        levels = self._levels.rows
        start, end, last = _attack_rows(levels, note_on.onset, now)
        if not certain and levels[last, TIME] - levels[end, TIME] <= envelope.PLATEAU_S:
            return []
        attack_end = Point(*levels[end].tolist())
        self._attack = max(note_on.onset, float(levels[start, TIME])), attack_end.time
        if not (previous := self._previous):
            return []
        articulation = 1 - (previous.offset - previous.onset) / (self._attack[0] - previous.onset)
        return [Transition(min(max(articulation, 0.0), 1.0), envelope.legato(previous.release_start, attack_end))]

    def _close(self, note_on: NoteOn, end: float, *, joined: bool) -> list[NoteEvent]:
        events = [] if self._attack else self._measure_attack(note_on, end, certain=True)
        assert self._attack
        notes, levels, onset = np.zeros(1, NOTE), self._levels.rows, min(self._attack[0], end - STEP_S)
        # The edges are taken a window beyond the note, where no other note lies.
        lead_in = note_on.onset - _WINDOW_S * (note_on.onset - self._closed_at >= _WINDOW_S)
        spans = (lead_in, onset, self._attack[1], end, end if joined else end + _WINDOW_S)
        release = _measure(notes, notes.view(np.float64)[len(OWN_COLUMNS) :], levels, self._frames.rows, spans)
        note, pitches = notes[0], self._pitches.rows
        offset = float(note["offset"])
        note["pitch"] = _middle(pitches[slice(*pitches[:, TIME].searchsorted((onset, offset))), 1], note_on.pitch)
        self._previous, self._closed_at = _Previous(onset, offset, Point(*levels[release].tolist())), end
        return [*events, NoteOff(note)]


@short_kernel
def _attack_rows(levels: np.ndarray, onset: float, now: float) -> tuple[int, int, int]:
    """Where it starts and ends, and the last row that was looked at."""
    first = row_at(levels, onset)
    last = max(row_at(levels, now), first)
    end = envelope.edge_end(levels, first, last)
    return envelope.sounding_start(levels, first, end), end, last


@inlined
def _rows_between(frames: np.ndarray, start: float, end: float) -> tuple[int, int]:
    first, last = row_at(frames, start), row_at(frames, end)
    return first, max(last + (frames[last, TIME] <= end + 1e-9), first + 1)


@inlined
def _average(frames: np.ndarray, means: np.ndarray) -> None:
    """By time, since a drone's frames are thinned. What depends on pitch is taken where there is one, if anywhere."""
    everywhere = voiced = 0.0
    for i in range(len(frames)):
        voiced += frames[i, _F0] > 0
    by_pitch, voiced = voiced > 0, 0.0
    for i in range(len(frames)):
        left, right = max(i - 1, 0), min(i + 1, len(frames) - 1)
        span = (frames[right, TIME] - frames[left, TIME]) / (right - left) if right > left else 1.0
        own = span if frames[i, _F0] > 0 or not by_pitch else 0.0
        everywhere, voiced = everywhere + span, voiced + own
        for k in range(len(means)):
            means[k] += frames[i, k + 1] * (own if _PITCH_DEPENDENT[k] else span)
    for k in range(len(means)):
        means[k] /= voiced if _PITCH_DEPENDENT[k] else everywhere


@short_kernel
def _measure(
    notes: np.ndarray,
    means: np.ndarray,
    levels: np.ndarray,
    frames: np.ndarray,
    spans: tuple[float, float, float, float, float],
) -> int:
    """Fills in all of one note but its pitch, and returns the row of `levels` where its release starts."""
    note, (lead_in, onset, attack_end, end, tail) = notes[0], spans
    first = row_at(levels, onset)
    final = max(row_at(levels, end), first)
    last = envelope.sounding_end(levels, first, final)
    attack = min(max(row_at(levels, attack_end), first), last)
    release = max(envelope.edge_end(levels, last, first), attack)
    note.onset, note.attack_end, note.release_start = onset, levels[attack, TIME], levels[release, TIME]
    note.offset = end if last >= final - 1 else min(levels[last, TIME] + STEP_S, end)
    note.articulation = note.legato = math.nan
    note.attack_time = envelope.edge_time(levels, row_at(levels, lead_in), final)
    note.log_attack_time = math.log10(max(note.attack_time, envelope.SHORTEST_ATTACK_S))
    note.release_time = envelope.edge_time(levels, row_at(levels, tail), first)
    moment = 0.0
    for index in range(first + 1, final + 1):
        moment += (levels[index, TIME] - onset) * (levels[index, AREA] - levels[index - 1, AREA])
    note.temporal_centroid = moment / (levels[final, AREA] - levels[first, AREA] + 1e-30)
    start, stop = _rows_between(frames, onset, note.attack_end)
    for index in range(start, stop):
        note.attack_flux += frames[index, _FLUX] / (stop - start)
    start, stop = _rows_between(frames, note.attack_end, note.release_start)
    _average(frames[start:stop], means)
    return release
