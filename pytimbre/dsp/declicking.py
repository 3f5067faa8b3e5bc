"""Peak levels that ignore clicks. A level counts only if the sound is as loud at another moment too."""

import math
from collections import deque

import numpy as np

from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

CLICK_S = 0.03  # the longest click plus a hop: a click raises a level for its window's length plus this
CLICK_RATIO = 2.0  # of amplitudes: a peak within this ratio of its neighbours is not a click


class ConfirmedLevel:
    """The lesser of a stream's present value and its maximum from `apart_s` to `memory_s` ago.

    With no `memory_s`, only a sustained level counts. With one, so does a level that recurs, as a drum's does.
    """

    def __init__(self, apart_s: float, memory_s: float = 0.0) -> None:
        self._apart_s, self._memory_s, self._now = apart_s, memory_s, 0.0
        self._recent: deque[tuple[float, float]] = deque()  # times and values
        self._earlier: deque[tuple[float, float]] = deque()  # the same, with the values falling

    def push(self, value: float, seconds: float) -> float:
        """`seconds` is the time since the last value. Returns minus infinity for the first `apart_s`."""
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


# A decaying peak of power for drum hits, which are as short as clicks. A jump to a new `highest` counts for the
# length of one hit, and is `confirmed` only once a later hit has come near it.
HIT_PEAK = np.dtype(fields(np.float64, "confirmed", "highest", "since_jump_s"), align=True)
_HIT_S = 0.3  # long enough for a filter to stop ringing after the largest spike


@inlined
def hit_peak(peak: Record, power: float, seconds: float, decay: float, memory_s: float) -> float:
    """The peak after this `power`. It falls by the factor `decay` in the `seconds` since the last call."""
    is_unconfirmed = peak.highest > peak.confirmed and peak.since_jump_s < memory_s
    peak.confirmed *= decay
    peak.highest = peak.highest if is_unconfirmed else peak.confirmed
    peak.since_jump_s = 0.0 if power > CLICK_RATIO**2 * peak.highest else peak.since_jump_s + seconds
    peak.highest = max(peak.highest, power)
    if peak.since_jump_s <= _HIT_S:
        return peak.highest
    peak.confirmed = max(peak.confirmed, peak.highest if CLICK_RATIO**2 * power >= peak.highest else power)
    return peak.confirmed
