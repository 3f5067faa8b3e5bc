"""Controller 7, which is a fader unless it is a second copy of the breath."""

import math

from pytimbre.dsp.breath_law import level_of

_UNITY = 100
_PAIR_S = 0.02  # a copy comes this near its original


class Volume:
    def __init__(self) -> None:
        self._fader, self._breath = (_UNITY, -math.inf), (-_UNITY, -math.inf)  # each a value and its time
        self._misses = 2

    @property
    def factor(self) -> float:
        # Between the two messages of a pair they differ, so one mismatch proves nothing.
        return 1.0 if self._misses < 2 else float(level_of(self._fader[0] / _UNITY))

    def receive_fader(self, value: int, time: float) -> None:
        self._fader = value, time
        self.compare()

    def receive_breath(self, value: int, time: float) -> None:
        self._breath = value, time
        self.compare()

    def compare(self) -> None:
        (fader, fader_at), (breath, breath_at) = self._fader, self._breath
        paired = abs(fader - breath) <= 1 and abs(fader_at - breath_at) <= _PAIR_S
        self._misses = 0 if paired else self._misses + 1
