"""Notices that a note's waveform has stopped repeating. A slur shows so well before its new pitch can be measured."""

import numpy as np

from pytimbre.analysis import periods
from pytimbre.dsp.jit import Record, fields, part

_NOVEL, _JOLT = 0.003, 6.0  # the least novelty, and how many times the note's own it must be
_RISING_STEPS = 3  # a change takes this long to show in full
_STRAIGHT_STEPS, _STRAIGHT, _SAME_NOTE = 8, 0.03, 0.25  # the last two in semitones
_VIBRATO_STEPS = 42  # a whole cycle
_RICHEST = 30.0  # novelty cannot grow much past 1, however many harmonics there are
_BASS_HZ = 58.0

WATCH = np.dtype(
    [
        *fields((np.float64, _VIBRATO_STEPS), "novelties", "pitches"),  # newest first
        *fields(np.float64, "lag", "sensitivity"),
        ("good_for", np.int64),  # steps, until the lag is too old to compare by
    ],
    align=True,
)


@part
def remember(watch: Record, wave: Record, lag: float, misfit: float, is_note: bool) -> None:
    """Take the period that the next steps are compared by."""
    watch.good_for = max(watch.good_for - 1, 0)
    if misfit < 0.1:
        # It trails the sound, or it would keep up with a slow slur and show nothing.
        watch.lag = lag + 0.6 * (watch.lag - lag) if abs(lag - watch.lag) < 0.04 * lag else lag
        if is_note:
            # A semitone shows more in a rich sound, and sooner in a short period.
            richness, speed = periods.richness(wave, lag), min(wave.rate / lag / _BASS_HZ, 1.5)
            watch.sensitivity = min(max(richness, 1.0), _RICHEST) * speed * speed
            watch.good_for = _RISING_STEPS + 1


@part
def _steps_within(pitches: np.ndarray, semitones: float) -> int:
    """How far back the pitch stays near the one that it had before the newest steps."""
    back = _RISING_STEPS
    while back < _VIBRATO_STEPS and abs(pitches[back] - pitches[_RISING_STEPS]) < semitones:
        back += 1
    return back


@part
def is_jolt(watch: Record, wave: Record, pitch: float) -> bool:
    """Whether the newest step is far more novel than the note has been."""
    novelties, pitches = watch.novelties, watch.pitches
    for i in range(_VIBRATO_STEPS - 1, 0, -1):
        novelties[i], pitches[i] = novelties[i - 1], pitches[i - 1]
    novelties[0] = periods.novelty(wave, watch.lag) / watch.sensitivity if watch.good_for else np.inf
    pitches[0] = pitch
    if not _NOVEL < novelties[0] < np.inf:
        return False
    usual, span = 0.0, _VIBRATO_STEPS
    if _steps_within(pitches, _STRAIGHT) > _STRAIGHT_STEPS:
        # With no vibrato to allow for, the change that began this note is left out.
        span = max(_steps_within(pitches, _SAME_NOTE) - 2 * _RISING_STEPS, _STRAIGHT_STEPS)
    for i in range(_RISING_STEPS, span):
        usual = max(usual, novelties[i])
    return bool(novelties[0] > _JOLT * usual)
