"""Running means of a sound's level and brightness, over the time in which it sounds."""

import math

from pytimbre.brightness.curves.curve import Summary
from pytimbre.brightness.goals import SILENT_RMS
from pytimbre.dsp.declicking import CLICK_RATIO, CLICK_S, ConfirmedLevel
from pytimbre.dsp.units import to_decibels

_MEMORY_S = 4.0
_GATE = 0.03  # a frame this far under the recent peak is left out


class RunningMeans:
    def __init__(self, window_s: float) -> None:
        self.rms = self.mean_hz = self._spread = self._sounded_s = 0.0
        self._peak, self._lasting = 0.0, ConfirmedLevel(window_s + CLICK_S)

    def update(self, rms: float, brightness_hz: float, seconds: float) -> bool:
        """Whether this frame counted as sounding."""
        self._peak = max(self._peak * math.exp(-seconds / _MEMORY_S), self._lasting.push(rms, seconds))
        if rms <= max(SILENT_RMS, _GATE * self._peak) or brightness_hz <= 0:
            return False
        if self._peak:
            rms = min(rms, CLICK_RATIO * max(self._peak, self.rms))
        else:  # until some sound has lasted, each frame stands alone
            self._sounded_s = 0.0
        self._sounded_s = min(self._sounded_s + seconds, _MEMORY_S)
        share = min(seconds / self._sounded_s, 1.0) if seconds else float(not self.rms)
        self.rms += share * (rms - self.rms)
        self.mean_hz += share * (brightness_hz - self.mean_hz)
        self._spread += share * (abs(math.log(brightness_hz / self.mean_hz)) - self._spread)
        return True

    def summary(self) -> Summary:
        width = math.exp(max(2 * self._spread, 0.2))
        return Summary(self.mean_hz, self.mean_hz / width, self.mean_hz * width, float(to_decibels(self.rms)))
