"""A stream's pitch against time, as the tracker decides it."""

from collections.abc import Iterable

import numpy as np

from pytimbre.analysis.pitch.downsampling import FRAME_S
from pytimbre.analysis.pitch.refinement import hertz_of
from pytimbre.analysis.pitch.tracker import Tracker
from pytimbre.dsp.history import History
from pytimbre.jit.decorators import short_kernel

HIGHEST_HZ = 4500.0  # above the piccolo
_BATCH = 1 << 15


class PitchTrack:
    """Rows of time, MIDI pitch or NaN, and periodicity."""

    def __init__(self, early_s: float = 0.0) -> None:
        """Live, the pitch at a given time is not yet known, so `at` gives the last one from `early_s` before it."""
        self.history, self._early_s = History(3), early_s

    @classmethod
    def of_whole(cls, blocks: Iterable[np.ndarray], rate: int) -> "PitchTrack":
        track, tracker = cls(), Tracker(rate, live=False)
        for block in blocks:
            for start in range(0, len(block), _BATCH):
                track.history.append(tracker.push(block[start : start + _BATCH]).pitches)
        track.history.append(tracker.finish().pitches)
        return track

    def at(self, times: np.ndarray) -> np.ndarray:
        """A row of Hz, 0 where there is no pitch, and one of periodicity."""
        found = np.zeros((2, len(times)))
        _look_up(self.history.rows, times, self._early_s, found)
        return found


@short_kernel
def _look_up(rows: np.ndarray, times: np.ndarray, early_s: float, found: np.ndarray) -> None:
    for i in range(len(times) if len(rows) else 0):
        last, high = 0, len(rows)
        while high - last > 1:
            middle = (last + high) // 2
            last, high = (middle, high) if rows[middle, 0] <= times[i] - early_s + 1e-7 else (last, middle)
        following = last if early_s else min(last + 1, len(rows) - 1)
        share = min(max((times[i] - rows[last, 0]) / FRAME_S, 0.0), 1.0)
        near = following if share > 0.5 else last
        move = rows[following, 1] - rows[last, 1]
        pitch = rows[last, 1] + share * move if abs(move) < 0.5 else rows[near, 1]
        found[0, i], found[1, i] = min(hertz_of(pitch), HIGHEST_HZ) if pitch == pitch else 0.0, rows[near, 2]
