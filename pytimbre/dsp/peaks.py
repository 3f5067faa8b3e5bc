"""Keeps a click out of a remembered peak. A level counts only if the sound is as loud at another moment too."""

import math
from collections import deque

import numpy as np

from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

CLICK_S = 0.03  # the longest click, and a hop. A level shows a click for so much longer than its window
CLICK_RATIO = 2.0  # of amplitudes: a peak that stands no further over its neighbours is part of the sound


class ConfirmedLevel:
    """Of a stream: the lesser of the present value, and the greatest from `apart_s` to `memory_s` ago.

    With no `memory_s`, a level must last. With one, it may also come again, as a drum's does.
    """

    def __init__(self, apart_s: float, memory_s: float = 0.0) -> None:
        self._apart_s, self._memory_s, self._now = apart_s, memory_s, 0.0
        self._recent: deque[tuple[float, float]] = deque()  # times and values
        self._earlier: deque[tuple[float, float]] = deque()  # the same, with the values falling

    def push(self, value: float, seconds: float) -> float:
        """`seconds` have passed since the last value. Gives minus infinity until `apart_s` have."""
        recent, earlier = self._recent, self._earlier
        self._now += seconds
        recent.append((self._now, value))
        while recent[0][0] < self._now - self._apart_s:
            while earlier and earlier[-1][1] <= recent[0][1]:
                earlier.pop()
            earlier.append(recent.popleft())
        while len(earlier) > 1 and earlier[0][0] < self._now - self._memory_s:
            earlier.popleft()
        return min(value, earlier[0][1]) if earlier else -math.inf


def declicked(rms: np.ndarray, window_s: float, hop_s: float) -> np.ndarray:
    """Levels that were measured under a window, with each click brought down to the sound around it."""
    width = max(math.ceil((window_s + CLICK_S) / hop_s), math.ceil(window_s / hop_s) + 2)
    if len(rms) < width:
        return rms
    lasting = _running(np.maximum, np.pad(_running(np.minimum, rms, width), width - 1), width)
    levels = np.where(rms > CLICK_RATIO * lasting, lasting, rms)
    return levels if levels.any() else rms  # a sound that is nothing but clicks is judged by them


def _running(choose: np.ufunc, values: np.ndarray, width: int) -> np.ndarray:
    """The least or the greatest of each run of `width` values."""
    covered = 1
    while step := min(covered, width - covered):
        values, covered = choose(values[:-step], values[step:]), covered + step
    return values


# A fading peak of power among strokes, each of which is as short as a click. A leap to a new `highest` counts for
# the length of a stroke, and is `kept` only once a later stroke has come near it.
STROKE_PEAK = np.dtype(fields(np.float64, "kept", "highest", "since_leap_s"), align=True)
_STROKE_S = 0.3  # by when a filter has stopped ringing from the wildest sample


@inlined
def stroke_peak(peak: Record, power: float, seconds: float, fading: float, memory_s: float) -> float:
    """The peak after this `power`. It falls by the factor `fading` in the `seconds` since the last call."""
    is_in_doubt = peak.highest > peak.kept and peak.since_leap_s < memory_s
    peak.kept *= fading
    peak.highest = peak.highest if is_in_doubt else peak.kept
    peak.since_leap_s = 0.0 if power > CLICK_RATIO**2 * peak.highest else peak.since_leap_s + seconds
    peak.highest = max(peak.highest, power)
    if peak.since_leap_s <= _STROKE_S:
        return peak.highest
    peak.kept = max(peak.kept, peak.highest if CLICK_RATIO**2 * power >= peak.highest else power)
    return peak.kept
