"""What the follower must know of a chord. The pitch tracker follows one line, and gives only a chord's bass or root."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

WINDOW_S = 0.4  # a melody's periodicity dips at each change of note, but only a chord's stays low for so long
PERCENTILE = 75  # of the periodicity over that time
_ONE_NOTE, _CHORD = 0.97, 0.91  # periodicities: most sampled notes lie above the first, and chords under the second
_BEATING = 0.8, 0.55  # periodicities. A sampled ensemble in unison lies above the first
_TOP_VOICE = 1.15  # times the middle of a chord's energy, on a scale of pitch


def top_voice_hz(magnitudes: np.ndarray, bin_hz: float, periodicity: ArrayLike) -> np.ndarray:
    """For each spectrum. It falls to 0 for a sound that is one note."""
    log_hz = np.log(np.maximum(np.arange(magnitudes.shape[1], dtype=np.float32), 1) * np.float32(bin_hz))
    powers = magnitudes**2
    middle_hz = np.exp(powers @ log_hz / np.maximum(powers.sum(axis=1), 1e-20))
    return _TOP_VOICE * middle_hz * np.clip((_ONE_NOTE - np.asarray(periodicity)) / (_ONE_NOTE - _CHORD), 0, 1)


def beating(periodicity: Any) -> Any:
    """From 0 for a note to 1 for a chord whose partials beat. A filter that follows the beats gives it sidebands."""
    return np.minimum(np.maximum((_BEATING[0] - periodicity) / (_BEATING[0] - _BEATING[1]), 0.0), 1.0)
