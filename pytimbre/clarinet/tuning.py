"""The player's ear: measures the voiced model over pitch, breath and lip, and keeps the corrections.

The reed's inertia pulls the pitch flat by up to a semitone, and by an amount that depends on the sample rate.
So the table is measured at the rate in use, not shipped.
"""

import contextlib
import functools
import math

import numpy as np

from pytimbre.clarinet import voicing, waveguide
from pytimbre.clarinet.waveguide import TICK
from pytimbre.dsp.cache import cache_folder
from pytimbre.dsp.jit import Record, fields, kernel, new_record, part
from pytimbre.dsp.lanes import LANES
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing

LOWEST_PITCH, HIGHEST_PITCH = 22.0, 100.0
_PITCH_STEP = 1.0
_PITCHES, _BREATHS, _LIPS = round((HIGHEST_PITCH - LOWEST_PITCH) / _PITCH_STEP) + 1, 11, LANES
# The last axis: a factor on the bore's length, and the gain that gives an RMS of 1.
TABLE_SHAPE = (_PITCHES, _BREATHS, _LIPS, 2)
MAX_CREST = 4.6  # a loud bass note is all spikes: its peak sets its gain, not its RMS
_ROUNDS = 3
_HEARD = np.dtype(fields(np.float64, "first", "last", "crossings", "energy", "peak"))


@functools.cache
def table(rate: int) -> np.ndarray:
    folder = cache_folder(__name__)
    path = folder / f"tuning-{rate}.npy" if folder else None
    if path:
        with contextlib.suppress(OSError, ValueError, EOFError):
            return np.load(path).reshape(TABLE_SHAPE)
    guide, measured = new_record(waveguide.WAVEGUIDE), np.ones(TABLE_SHAPE, np.float32)
    _measure_all(guide, float(rate), measured, np.zeros(LANES, _HEARD))
    if path:
        with contextlib.suppress(PytimbreError), replacing(path) as scratch, scratch.open("wb") as file:
            np.save(file, measured)
    return measured


@part
def _cell(position: float, count: int) -> tuple[int, float]:
    index = min(int(position), count - 2)
    return index, position - index


@part
def look_up(corrections: np.ndarray, pitch: float, breath: float, lip: float) -> tuple[float, float]:
    """The length factor and the gain, interpolated."""
    p, toward_p = _cell((pitch - LOWEST_PITCH) / _PITCH_STEP, _PITCHES)
    b, toward_b = _cell(breath * (_BREATHS - 1), _BREATHS)
    z, toward_z = _cell(lip * (_LIPS - 1), _LIPS)
    length = gain = 0.0
    for i in range(2):
        for j in range(2):
            for k in range(2):
                weight = (toward_p if i else 1 - toward_p) * (toward_b if j else 1 - toward_b)
                weight *= toward_z if k else 1 - toward_z
                length += weight * corrections[p + i, b + j, z + k, 0]
                gain += weight * corrections[p + i, b + j, z + k, 1]
    return length, gain


@kernel
def _measure_all(guide: Record, rate: float, corrections: np.ndarray, heard: np.ndarray) -> None:
    """Each lane plays one lip. Breath falls from full, so that no soft note has to grow from rest."""
    for p in range(_PITCHES):
        pitch = LOWEST_PITCH + p * _PITCH_STEP
        f0 = 440.0 * math.exp2((pitch - 69.0) / 12.0)
        settle, listen = int(max(12.0 / f0, 0.03) * rate / TICK), int(max(6.0 / f0, 0.05) * rate / TICK)
        for b in range(_BREATHS - 1, -1, -1):
            for attempt in range(_ROUNDS):
                for lane in range(LANES):
                    acoustics = voicing.player(pitch, f0, b / (_BREATHS - 1), lane / (_LIPS - 1))
                    if attempt == 0 and b < _BREATHS - 1:
                        corrections[p, b, lane, 0] = corrections[p, b + 1, lane, 0]
                    waveguide.set_bore(guide, lane, acoustics, corrections[p, b, lane, 0] / (2 * f0), rate)
                    waveguide.set_reed(guide, lane, acoustics.reed_hz, acoustics.reed_damping, rate)
                    guide.goal.gamma[lane], guide.goal.zeta[lane] = acoustics.gamma, acoustics.zeta
                    guide.goal.gain[lane] = 1.0
                    if attempt == 0 and b == _BREATHS - 1:
                        waveguide.start_lane(guide, lane)
                    heard[lane].crossings = heard[lane].energy = heard[lane].peak = 0.0
                _listen(guide, settle, listen, heard)
                for lane in range(LANES):
                    note = heard[lane]
                    level = max(math.sqrt(note.energy / (listen * TICK)), note.peak / MAX_CREST, 1e-3)
                    corrections[p, b, lane, 1] = 1.0 / level
                    if note.crossings > 1:
                        played = (note.crossings - 1) * rate / (note.last - note.first)
                        corrections[p, b, lane, 0] *= min(max(played / f0, 0.9), 1.1)


@part
def _listen(guide: Record, settle: int, listen: int, heard: np.ndarray) -> None:
    """Times the rising zero crossings of the wave in the bore, which is near square, and measures the sound."""
    for tick in range(-settle, listen):
        waveguide.run_tick(guide)
        if tick < 0:
            continue
        for i in range(TICK):
            row = guide.head + TICK - 1 - i
            for lane in range(LANES):
                note, sample = heard[lane], guide.sound[i, lane]
                note.energy += sample * sample
                note.peak = max(note.peak, abs(sample))
                before, after = guide.bore[row + 1, lane], guide.bore[row, lane]
                if before < 0 <= after:
                    note.last = tick * TICK + i + before / (before - after)
                    if note.crossings == 0:
                        note.first = note.last
                    note.crossings += 1
