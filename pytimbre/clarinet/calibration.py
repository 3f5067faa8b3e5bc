"""Measures the voiced model's tuning, level and brightness over pitch, breath and lip, and caches the table.

The reed's inertia pulls the pitch flat by up to a semitone, and by an amount that depends on the sample rate.
So the table is measured at the rate in use, not shipped.
"""

import functools
import math

import numpy as np

from pytimbre.clarinet import acoustic_parameters, tone_holes, waveguide
from pytimbre.clarinet.controls import CLARINET
from pytimbre.clarinet.instruments import INSTRUMENTS, as_record
from pytimbre.clarinet.waveguide import TICK
from pytimbre.dsp.centroid import brightness
from pytimbre.dsp.framing import Spectra, frame_size
from pytimbre.jit import cache
from pytimbre.jit.decorators import inlined, kernel
from pytimbre.jit.records import Record, fields, new_record
from pytimbre.jit.simd_lanes import LANES

LOWEST_PITCH, HIGHEST_PITCH = 22.0, 100.0
_PITCH_STEP = 0.5  # the tone holes' resonances are about a semitone wide
_BREATHS, _LIPS = 11, 4
_PITCHES = 160  # enough for the range, and a whole number of passes through the lanes
# The last axis: a factor on the bore's length, the gain that gives an RMS of 1, the log brightness, and padding.
TABLE_SHAPE = (_PITCHES, _BREATHS, _LIPS, 4)
MAX_CREST = 4.6  # a loud bass note is all spikes: its peak sets its gain, not its RMS
_ROUNDS = 3
_SPECTRUM_S = 0.093  # the same window as a curve's brightness is measured with
_MEASUREMENT = np.dtype(fields(np.float64, "first", "last", "crossings", "energy", "peak"))


@functools.cache
def tables(rate: int) -> np.ndarray:
    """One table for each instrument, in their order."""
    folder, name = cache.cache_folder(__name__), f"tuning-{rate}.table"
    if stored := cache.read(folder, name):
        return np.frombuffer(stored, np.float32).reshape(-1, *TABLE_SHAPE).copy()
    measured = np.stack([_measure(as_record(each), rate) for each in INSTRUMENTS.values()])
    cache.write(folder, name, measured.tobytes())
    return measured


@inlined
def _cell(position: float, count: int) -> tuple[int, np.float32]:
    index = min(int(position), count - 2)
    return index, np.float32(position - index)


@inlined
def look_up(measured: np.ndarray, pitch: float, breath: float, lip: float) -> tuple[float, float, float]:
    """The length factor, the gain and the log brightness, interpolated."""
    p, toward_p = _cell((pitch - LOWEST_PITCH) / _PITCH_STEP, _PITCHES)
    b, toward_b = _cell(breath * (_BREATHS - 1), _BREATHS)
    z, toward_z = _cell(lip * (_LIPS - 1), _LIPS)
    one = np.float32(1)
    length = gain = bright = np.float32(0)
    for i in range(2):
        for j in range(2):
            for k in range(2):
                weight = (toward_p if i else one - toward_p) * (toward_b if j else one - toward_b)
                weight *= toward_z if k else one - toward_z
                corner = measured[np.uint64(p + i), np.uint64(b + j), np.uint64(z + k)]
                length, gain, bright = (
                    length + weight * corner[0],
                    gain + weight * corner[1],
                    bright + weight * corner[2],
                )
    return np.float64(length), np.float64(gain), np.float64(bright)


def warm_up(rate: int) -> None:
    """Load the kernels that a new sample rate needs, by measuring just the highest pitches."""
    _measure(as_record(INSTRUMENTS["clarinet"]), rate, _PITCHES - LANES // _LIPS)


def _measure(instrument: Record, rate: int, lowest: int = 0) -> np.ndarray:
    guide, measured = new_record(waveguide.WAVEGUIDE), np.ones(TABLE_SHAPE, np.float32)
    waveguide.prepare(guide, rate)
    spectra, noise = Spectra(frame_size(_SPECTRUM_S, rate), rate), CLARINET.members["noise"].value.default
    sounds, measurements = np.zeros((_BREATHS, LANES, spectra.size), np.float32), np.zeros(LANES, _MEASUREMENT)
    for first in range(lowest, _PITCHES, LANES // _LIPS):
        _play(guide, instrument, float(rate), first, noise, measured, measurements, sounds)
        _store_brightness(spectra(sounds.reshape(-1, spectra.size))[0], spectra.bin_hz, first, measured)
    return measured


@kernel
def _store_brightness(magnitudes: np.ndarray, bin_hz: float, first: int, measured: np.ndarray) -> None:
    for row in range(len(magnitudes)):
        b, lane = divmod(row, LANES)
        measured[first + lane // _LIPS, b, lane % _LIPS, 2] = math.log(brightness(magnitudes[row], bin_hz))


@inlined
def _hertz(index: int) -> float:
    return 440.0 * np.exp2((LOWEST_PITCH + index * _PITCH_STEP - 69.0) / 12.0)


@kernel
def _play(
    guide: Record,
    instrument: Record,
    rate: float,
    first: int,
    noise: float,
    measured: np.ndarray,
    measurements: np.ndarray,
    sounds: np.ndarray,
) -> None:
    """Each lane plays one pitch at one lip value. Breath falls from full, so no soft note has to grow from rest.

    The last round has the default breath noise, which brightens a tone but would blur its pitch.
    """
    for b in range(_BREATHS - 1, -1, -1):
        breath = b / (_BREATHS - 1)
        for attempt in range(_ROUNDS + 1):
            for lane in range(LANES):
                p, z = first + lane // _LIPS, lane % _LIPS
                pitch, f0 = LOWEST_PITCH + p * _PITCH_STEP, _hertz(p)
                acoustics = acoustic_parameters.player(instrument, pitch, f0, breath, z / (_LIPS - 1))
                if attempt == 0 and b < _BREATHS - 1:
                    measured[p, b, z, 0] = measured[p, b + 1, z, 0]
                waveguide.set_bore(guide, lane, acoustics, measured[p, b, z, 0] / (2 * f0), rate)
                waveguide.set_reed(guide, lane, acoustics.reed_hz, acoustics.reed_damping, rate)
                tone_holes.set_paths(guide.tone_holes, lane, instrument, pitch, 1.0)
                guide.goal.gamma[lane], guide.goal.zeta[lane] = acoustics.gamma, acoustics.zeta
                guide.goal.gain[lane] = 1.0
                waveguide.set_noise(
                    guide,
                    lane,
                    acoustic_parameters.turbulence(instrument, noise, breath, f0) * (attempt == _ROUNDS),
                    0.0,
                    rate,
                )
                if attempt == 0 and b == _BREATHS - 1:
                    waveguide.set_instrument(guide, lane, instrument, rate)
                    waveguide.start_lane(guide, lane)
                    guide.noise_state[lane] = p * _LIPS + z
                measurements[lane].crossings = measurements[lane].energy = measurements[lane].peak = 0.0
            f0 = _hertz(first - first % 2)  # the same with four lanes as with eight
            settle_ticks, measure_ticks = (
                int(max(12.0 / f0, 0.03) * rate / TICK),
                int(max(6.0 / f0, 0.03) * rate / TICK),
            )
            if attempt == _ROUNDS:
                settle_ticks, measure_ticks = 0, sounds.shape[2] // TICK + 1
            _measure_tone(guide, settle_ticks, measure_ticks, measurements, sounds[b])
            for lane in range(LANES if attempt < _ROUNDS else 0):
                p, z, note = first + lane // _LIPS, lane % _LIPS, measurements[lane]
                measured[p, b, z, 1] = 1.0 / max(math.sqrt(note.energy), note.peak / MAX_CREST, 1e-3)
                if note.crossings > 1:
                    played_hz = (note.crossings - 1) * rate / (note.last - note.first)
                    measured[p, b, z, 0] *= min(max(played_hz / _hertz(p), 0.9), 1.1)


@inlined
def _measure_tone(
    guide: Record, settle_ticks: int, measure_ticks: int, measurements: np.ndarray, sound: np.ndarray
) -> None:
    """Times the bore wave's rising zero crossings, one a period, and measures the output's energy and peak."""
    for tick in range(-settle_ticks, measure_ticks):
        waveguide.run_tick(guide)
        if tick < 0:
            continue
        weight = (
            2 * math.sin(math.pi * (tick + 0.5) / measure_ticks) ** 2 / (measure_ticks * TICK)
        )  # a Hann window, so the span need not hold whole periods
        for i in range(TICK):
            row, place = guide.head + TICK - 1 - i, min(tick * TICK + i, sound.shape[1] - 1)
            for lane in range(LANES):
                note, sample = measurements[lane], guide.sound[i, lane]
                note.energy += weight * sample * sample
                note.peak = max(note.peak, abs(sample))
                sound[lane, place] = sample
                before, after = guide.bore[row + 1, lane], guide.bore[row, lane]
                if before < 0 <= after:
                    note.last = tick * TICK + i + before / (before - after)
                    if note.crossings == 0:
                        note.first = note.last
                    note.crossings += 1
