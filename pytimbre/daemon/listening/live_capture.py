"""The capture of a curve from a source while it plays."""

import numpy as np

from pytimbre.analysis.pitch.ranges import Range
from pytimbre.brightness.curves.capture import Capture

_BATCH_S = 0.1  # larger pushes cost less, and nobody waits for a capture's frames
_NAME = "the capture"


class LiveCapture:
    def __init__(self) -> None:
        self._capture: Capture | None = None
        self._waiting: list[np.ndarray] = []

    def push(self, samples: np.ndarray, rate: int, pitches: Range) -> None:
        # A tap's rate is not known until it sounds, so the curve starts there.
        if self._capture is None and samples.any():
            self._capture = Capture(rate, _NAME, pitches)
        if self._capture and self._capture.rate == rate:
            self._waiting.append(samples)
            if sum(map(len, self._waiting)) > _BATCH_S * rate:
                self._flush()

    def end(self, rate: int) -> Capture:
        """An empty one, if nothing sounded."""
        self._flush()
        return self._capture or Capture(rate, _NAME)

    def _flush(self) -> None:
        if self._capture and self._waiting:
            self._capture.push(np.concatenate(self._waiting))
        self._waiting = []
