"""The gain that brings a sound to a loudness in sones. It depends on spectrum and level, so it is searched for."""

from collections.abc import Iterable, Iterator

import numpy as np

from pytimbre.analysis.loudness.zwicker import Zwicker, sones_and_acum, sones_and_sharpness
from pytimbre.dsp.framing import Framer, Spectra, frame_size
from pytimbre.dsp.units import to_amplitude
from pytimbre.errors import PytimbreError
from pytimbre.jit.decorators import kernel

_FEWEST_SONES, _MOST_SONES = 0.1, 200.0  # from near the threshold to near the standard's 120 dB
_WINDOW_S = 0.2  # a shorter one smears low partials over their neighbouring bands, and overstates them
_WIDEST_DB, _TOLERANCE_DB = 300.0, 0.005
_LOUDEST_PERCENT = 5  # ISO 532-1 gives a changing sound the loudness that it exceeds for this share of the time


def check_sones(sones: float) -> None:
    if not _FEWEST_SONES <= sones <= _MOST_SONES:
        raise PytimbreError(f"the loudness must be from {_FEWEST_SONES:g} to {_MOST_SONES:g} sones")


def gain_to_sones(mono: Iterable[np.ndarray], rate: int, sones: float, full_scale_db: float) -> float | None:
    """The gain for a whole sound, leaving out its rests. None if all of it is inaudible."""
    size = frame_size(_WINDOW_S, rate)
    spectra, zwicker, gains_db = Spectra(size, rate), Zwicker(size, rate), []
    for frames in _frames(mono, Framer(size, size // 2)):
        levels_db = zwicker.levels_db(*spectra(frames), full_scale_db)
        gains_db += [gain_db_to(frame, float(sones)) for frame in levels_db[sones_and_sharpness(levels_db)[0] > 0]]
    # The loudest frames are those that need the least gain.
    return float(to_amplitude(np.percentile(gains_db, _LOUDEST_PERCENT))) if gains_db else None


def _frames(mono: Iterable[np.ndarray], framer: Framer) -> Iterator[np.ndarray]:
    yield from map(framer.push, mono)
    yield framer.finish()


@kernel
def gain_db_to(levels_db: np.ndarray, sones: float) -> float:
    """The gain for one frame's third octaves. By bisection, since the standard's tables make loudness rise in steps."""
    low_db, high_db = -_WIDEST_DB, _WIDEST_DB
    while high_db - low_db > _TOLERANCE_DB:
        middle_db = (low_db + high_db) / 2
        if sones_and_acum(levels_db, middle_db)[0] < sones:
            low_db = middle_db
        else:
            high_db = middle_db
    return (low_db + high_db) / 2
