"""Stage 2b: what each step shows of an attack, a slur or a note's end. Nothing here decides anything."""

import math

import numpy as np

from pytimbre.analysis.pitch import refinement
from pytimbre.analysis.pitch.downsampling import RATE, STEP, STEP_S
from pytimbre.analysis.pitch.front_end import (
    BELOW,
    CLEAR,
    FRESH,
    FULL_SCALE,
    LOWEST_PITCH,
    QUIETEST,
    RISEN,
    SHARP,
    log2,
)
from pytimbre.analysis.pitch.salience import BEGUN, PLAYING, softness
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

_BANDS = 8
_EDGES = np.tan(np.pi * np.geomspace(70, 4800, _BANDS + 1) / RATE)  # of second-order band-passes, warped
_WIDTHS, _CENTRES = np.diff(_EDGES), _EDGES[:-1] * _EDGES[1:]
_GAIN, _BACK, _BACK_TWICE = np.array(
    np.array([_WIDTHS, 2 * _CENTRES - 2, 1 - _WIDTHS + _CENTRES]) / (1 + _WIDTHS + _CENTRES), np.float32
)
_LEVEL_SPAN = 4 * STEP  # 23 ms, and then rounded to whole periods: or a low note's level would ripple
_SHORTEST_LAG, _MOST_LAGS = 40, 8
_HARMONICS = np.array([BELOW + round(24 * math.log2(harmonic)) for harmonic in (1, 2, 3, 4)])

FEATURES = np.dtype(
    [
        *fields((np.float32, _BANDS), "band_levels", "band_changes"),
        *fields(np.float32, "level", "quick_change", "slow_change", "softness", "clearance"),
        *fields(np.float32, "misfit", "misfit_before", "growth"),  # of the waveform against its last period
        *fields(np.float32, "pitch_probability", "strength", "begun", "begun_anywhere", "last_pitch_strength", "rival"),
        *fields(np.float32, "height", "small_move", "leap", "quick_move", "slow_move", "far_move"),
        *fields((np.float32, len(_HARMONICS)), "harmonics", "fresh", "risen"),
        *fields(np.float32, "clear", "is_new_frame", "rising", "falling", "since_start", "silent"),
    ]
)
COUNT = FEATURES.itemsize // 4
MEMORY = np.dtype(
    [
        ("features", FEATURES),
        *fields((np.float32, _BANDS), "once", "twice", "energy", "usual_bands"),
        *fields(np.float64, "pitch", "quick_pitch", "slow_pitch", "quick_level", "slow_level", "peak", "rms"),
        *fields(np.int64, "state", "lasting_state", "lasted"),
    ],
    align=True,
)


@inlined
def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


@inlined
def _squashed(value: float) -> float:
    return value / math.sqrt(1 + value * value)


@inlined
def of_frame(memory: Record, front_end: Record, salience: Record, lowest: int, highest: int) -> None:
    """The pitch is the likeliest between two states."""
    features, logits, best = memory.features, salience.logits, lowest
    for state in range(lowest, highest + 1):
        best = state if logits[PLAYING, state] > logits[PLAYING, best] else best
    rival = begun = np.float32(-60)
    for state in range(lowest, highest + 1):
        rival = max(rival, salience.likelihood[state]) if abs(state - best) > 1 else rival
        begun = max(begun, logits[BEGUN, state] + salience.likelihood[state])
    # The pitch that last held for 35 ms: its strength falls as a slur leaves it.
    memory.lasted = memory.lasted + 1 if abs(best - memory.state) <= 1 else 0
    memory.state, memory.lasting_state = best, best if memory.lasted >= 3 else memory.lasting_state
    features.pitch_probability, features.strength = (
        math.exp(salience.likelihood[best]),
        _within(logits[PLAYING, best] / 10, 2.0),
    )
    features.begun, features.begun_anywhere = _within(logits[BEGUN, best] / 5, 2.0), _within(float(begun) / 5, 2.0)
    features.last_pitch_strength, features.rival = (
        max(salience.likelihood[memory.lasting_state] / 5, -2.0),
        max(rival / 5, -2.0),
    )

    pitch = refinement.exact_pitch(front_end.magnitudes, best)[0]
    features.height, features.small_move, features.leap = (
        (pitch - 66) / 30,
        _squashed(4 * (pitch - memory.pitch)),
        _squashed((pitch - memory.pitch) / 5),
    )
    features.quick_move, features.slow_move = (
        _squashed(2 * (pitch - memory.quick_pitch)),
        _squashed(pitch - memory.slow_pitch),
    )
    features.far_move = _squashed((best - memory.lasting_state) / 4)
    memory.pitch = pitch
    memory.quick_pitch = pitch + 0.75 * _within(memory.quick_pitch - pitch, 2.0)
    memory.slow_pitch = pitch + 0.93 * _within(memory.slow_pitch - pitch, 2.0)

    layers, clear = front_end.layers, np.float32(0)
    for i in range(len(_HARMONICS)):
        place = best + _HARMONICS[i]
        features.harmonics[i], features.fresh[i], features.risen[i] = (
            layers[SHARP, place],
            3 * layers[FRESH, place],
            2 * layers[RISEN, place],
        )
        clear = max(clear, layers[CLEAR, place])
    rising = falling = np.float32(0)
    for change in layers[FRESH]:
        rising += max(change, np.float32(0))
        falling += min(change, np.float32(0))
    features.clear, features.rising, features.falling = clear, math.sqrt(rising) / 5, math.sqrt(-falling) / 5
    features.softness, features.clearance = softness(front_end), front_end.clearance
    features.since_start, features.silent = math.exp(-front_end.noise_model.age_s / 0.1), front_end.peak <= QUIETEST


@inlined
def _squared_difference(sound: np.ndarray, start: int, count: int, lag: int) -> float:
    now, then, total = sound[start : start + count], sound[start - lag : start - lag + count], np.float32(0)
    for i in range(count):
        total += (now[i] - then[i]) * (now[i] - then[i])
    return float(total)


@inlined
def _energy(sound: np.ndarray, start: int, count: int) -> float:
    run, total = sound[start : start + count], np.float32(0)
    for i in range(count):
        total += run[i] * run[i]
    return float(total) + count * QUIETEST**2


@inlined
def _lowest_of(left: float, middle: float, right: float, shift: float) -> float:
    """The parabola through three points, at `shift` from the middle one."""
    return max(middle + 0.5 * shift * (right - left + shift * (left - 2 * middle + right)), 0.0)


@inlined
def _compare_periods(features: Record, sound: np.ndarray, period: float) -> None:
    """Whether the newest step goes on as the waveform went before it. This shows a slur long before a spectrum can."""
    lag, start = period * math.ceil(_SHORTEST_LAG / period), len(sound) - STEP
    span, reach = max(2 * STEP, int(lag)), min(int(0.025 * lag) + 1, _MOST_LAGS)
    best, least = 0, np.inf
    for trial in range(int(lag + 0.5) - reach, int(lag + 0.5) + reach + 1):
        difference = _squared_difference(sound, start - span, span, trial)
        if difference < least:
            best, least = trial, difference
    left, right = (
        _squared_difference(sound, start - span, span, best - 1),
        _squared_difference(sound, start - span, span, best + 1),
    )
    shift = _within(0.5 * (left - right) / (abs(left - 2 * least + right) + 1e-30), 1.0)
    usual = _energy(sound, start - span, span) / span
    before = _lowest_of(left, least, right, shift) / span / usual
    left, right = _squared_difference(sound, start, STEP, best - 1), _squared_difference(sound, start, STEP, best + 1)
    now = _lowest_of(left, _squared_difference(sound, start, STEP, best), right, shift) / STEP / usual
    features.misfit, features.misfit_before = (
        _within(math.log2(now + 3e-4) / 6, 2.0),
        _within(math.log2(before + 3e-4) / 6, 2.0),
    )
    features.growth = _squashed(
        math.log2((_energy(sound, start, STEP) + usual) / (_energy(sound, start - best, STEP) + usual))
    )


@inlined
def of_step(memory: Record, sound: np.ndarray, is_new_frame: bool) -> None:
    """`sound` ends with the step."""
    features, period = memory.features, RATE / refinement.hertz_of(max(memory.pitch, LOWEST_PITCH))
    span = int(period * max(round(_LEVEL_SPAN / period), 1) + 0.5)
    energy = _energy(sound, len(sound) - span, span) / span
    memory.rms, level = math.sqrt(max(energy - QUIETEST**2, 0.0)), math.log2(energy)
    memory.peak = max(min(memory.peak, 2 * math.log2(FULL_SCALE)) - 4 * STEP_S, level)
    features.level, features.is_new_frame = max((level - memory.peak) / 8, -2.5), is_new_frame
    features.quick_change, features.slow_change = (
        _squashed(1.5 * (level - memory.quick_level)),
        _squashed(0.6 * (level - memory.slow_level)),
    )
    memory.quick_level += 0.3 * (level - memory.quick_level)
    memory.slow_level += 0.05 * (level - memory.slow_level)
    _compare_periods(features, sound, period)

    once, twice, energies = memory.once, memory.twice, memory.energy
    for band in range(_BANDS):
        energies[band] = np.float32(0.4) * energies[band] + np.float32(STEP * QUIETEST**2)
        if abs(once[band]) + abs(twice[band]) < 1e-12:  # on the way to the slow denormal numbers
            once[band] = twice[band] = 0
    run = sound[len(sound) - STEP - 2 :]
    for i in range(STEP):
        change = run[i + 2] - run[i] + np.float32(1e-12)
        for band in range(_BANDS):
            out = _GAIN[band] * change - _BACK[band] * once[band] - _BACK_TWICE[band] * twice[band]
            once[band], twice[band] = out, once[band]
            energies[band] += out * out
    for band in range(_BANDS):
        level = float(log2(energies[band] / STEP))
        features.band_levels[band] = max((level - memory.peak) / 10 + 0.5, -2.0)
        features.band_changes[band] = _squashed((level - memory.usual_bands[band]) / 3)
        memory.usual_bands[band] += 0.15 * (level - memory.usual_bands[band])


def new_memory(memory: Record) -> None:
    memory.peak = memory.quick_level = memory.slow_level = memory.usual_bands = 2 * math.log2(QUIETEST)
    memory.pitch = memory.quick_pitch = memory.slow_pitch = 60
