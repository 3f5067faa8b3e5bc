"""The 6 ms steps in which notes are followed, and the last few of them."""

import itertools
import math
from collections import deque
from typing import NamedTuple

from pytimbre.dsp.units import to_hertz

STEP_S = 256 / 44100
SHORTEST_S = 0.052  # anything briefer is a finger passing, or part of an attack
SETTLED_STEPS, SETTLED_SEMITONES = 5, 0.6
NEW_PITCH = 0.55  # semitones: under one, over any steady note's wander


def steps_in(seconds: float) -> int:
    return round(seconds / STEP_S)


class Step(NamedTuple):
    time: float
    rms: float
    pitch: float  # MIDI; NaN when unvoiced
    area: float  # under the envelope, since the stream began

    @property
    def pitch_lag_s(self) -> float:
        """A low pitch is taken over three periods, whose middle lies before the middle of the step's window."""
        return max(1.5 / float(to_hertz(self.pitch)) - 2 * STEP_S, 0.0) if self.pitch == self.pitch else 0.0

    @property
    def settled_steps(self) -> int:
        """How many pitches must agree. Each of a low note's spans more time, so fewer will do."""
        return max(SETTLED_STEPS - steps_in(self.pitch_lag_s), 3)


class Recent(deque[Step]):
    def __init__(self) -> None:
        super().__init__(maxlen=steps_in(0.4))

    def pitches(self, count: int) -> list[float]:
        """The last few; empty unless all are voiced."""
        pitches = [self[-i].pitch for i in range(min(count, len(self)), 0, -1)]
        return pitches if len(pitches) == count and not math.isnan(sum(pitches)) else []

    def wander(self, count: int) -> float:
        """The range of the last few pitches; infinite unless all are voiced."""
        pitches = self.pitches(count)
        return max(pitches) - min(pitches) if pitches else math.inf

    def largest_move(self, since: float) -> float:
        """In semitones a step."""
        voiced = [past.pitch for past in self if past.time >= since and past.pitch == past.pitch]
        return max((abs(b - a) for a, b in itertools.pairwise(voiced)), default=math.inf)

    def levels(self, start: float, end: float) -> list[float]:
        return [past.rms for past in self if start <= past.time <= end]
