"""Stage 2b: each step's features that indicate an attack, a slur or a note's end. Nothing is decided here."""

import math

import numpy as np

from pytimbre.analysis.pitch import refinement
from pytimbre.analysis.pitch.downsampling import RATE, STEP, STEP_S
from pytimbre.analysis.pitch.front_end import (
    BELOW,
    FULL_SCALE,
    LONG_RISE,
    LOWEST_PITCH,
    OVER_NOISE,
    QUIETEST,
    SHORT_LEVEL,
    SHORT_RISE,
    log2,
)
from pytimbre.analysis.pitch.salience import JUST_BEGUN, PLAYING, relative_peak
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

_BANDS = 8
_EDGES = np.tan(np.pi * np.geomspace(70, 4800, _BANDS + 1) / RATE)  # of second-order band-passes, warped
_WIDTHS, _CENTRES = np.diff(_EDGES), _EDGES[:-1] * _EDGES[1:]
_GAIN, _FEEDBACK_1, _FEEDBACK_2 = np.array(
    np.array([_WIDTHS, 2 * _CENTRES - 2, 1 - _WIDTHS + _CENTRES]) / (1 + _WIDTHS + _CENTRES), np.float32
)
_LEVEL_SPAN = 4 * STEP  # 23 ms, and then rounded to whole periods: or a low note's level would ripple
_SHORTEST_LAG, _MOST_LAGS = 40, 8
_HARMONICS = np.array([BELOW + round(24 * math.log2(harmonic)) for harmonic in (1, 2, 3, 4)])

FEATURES = np.dtype(
    [
        *fields((np.float32, _BANDS), "band_levels", "band_changes"),
        *fields(np.float32, "level", "quick_change", "slow_change", "relative_peak", "snr"),
        *fields(np.float32, "period_error", "period_error_before", "growth"),  # of the waveform against its last period
        *fields(
            np.float32, "pitch_probability", "strength", "begun", "begun_anywhere", "last_pitch_strength", "runner_up"
        ),
        *fields(np.float32, "pitch_height", "small_move", "leap", "quick_move", "slow_move", "far_move"),
        *fields((np.float32, len(_HARMONICS)), "harmonics", "short_rise", "long_rise"),
        *fields(np.float32, "over_noise", "is_new_frame", "rising", "falling", "since_start", "silent"),
    ]
)
COUNT = FEATURES.itemsize // 4
MEMORY = np.dtype(
    [
        ("features", FEATURES),
        *fields((np.float32, _BANDS), "delayed_1", "delayed_2", "energy", "mean_band_levels"),
        *fields(np.float64, "pitch", "quick_pitch", "slow_pitch", "quick_level", "slow_level", "peak", "rms"),
        *fields(np.int64, "state", "stable_state", "stable_frames"),
    ],
    align=True,
)


@inlined
def _clamp(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


@inlined
def _soft_clip(value: float) -> float:
    return value / math.sqrt(1 + value * value)


@inlined
def of_frame(memory: Record, front_end: Record, salience: Record, lowest: int, highest: int) -> None:
    """Updates a frame's features, taking as its pitch the likeliest state from `lowest` to `highest`."""
    features, logits, best = memory.features, salience.logits, lowest
    for state in range(lowest, highest + 1):
        best = state if logits[PLAYING, state] > logits[PLAYING, best] else best
    runner_up = begun = np.float32(-60)
    for state in range(lowest, highest + 1):
        runner_up = max(runner_up, salience.log_likelihood[state]) if abs(state - best) > 1 else runner_up
        begun = max(begun, logits[JUST_BEGUN, state] + salience.log_likelihood[state])
    # The pitch that last held for 35 ms: its strength falls as a slur leaves it.
    memory.stable_frames = memory.stable_frames + 1 if abs(best - memory.state) <= 1 else 0
    memory.state, memory.stable_state = best, best if memory.stable_frames >= 3 else memory.stable_state
    features.pitch_probability, features.strength = (
        math.exp(salience.log_likelihood[best]),
        _clamp(logits[PLAYING, best] / 10, 2.0),
    )
    features.begun, features.begun_anywhere = _clamp(logits[JUST_BEGUN, best] / 5, 2.0), _clamp(float(begun) / 5, 2.0)
    features.last_pitch_strength, features.runner_up = (
        max(salience.log_likelihood[memory.stable_state] / 5, -2.0),
        max(runner_up / 5, -2.0),
    )

    pitch = refinement.exact_pitch(front_end.magnitudes, best)[0]
    features.pitch_height, features.small_move, features.leap = (
        (pitch - 66) / 30,
        _soft_clip(4 * (pitch - memory.pitch)),
        _soft_clip((pitch - memory.pitch) / 5),
    )
    features.quick_move, features.slow_move = (
        _soft_clip(2 * (pitch - memory.quick_pitch)),
        _soft_clip(pitch - memory.slow_pitch),
    )
    features.far_move = _soft_clip((best - memory.stable_state) / 4)
    memory.pitch = pitch
    memory.quick_pitch = pitch + 0.75 * _clamp(memory.quick_pitch - pitch, 2.0)
    memory.slow_pitch = pitch + 0.93 * _clamp(memory.slow_pitch - pitch, 2.0)

    layers, over_noise = front_end.layers, np.float32(0)
    for i in range(len(_HARMONICS)):
        place = best + _HARMONICS[i]
        features.harmonics[i], features.short_rise[i], features.long_rise[i] = (
            layers[SHORT_LEVEL, place],
            3 * layers[SHORT_RISE, place],
            2 * layers[LONG_RISE, place],
        )
        over_noise = max(over_noise, layers[OVER_NOISE, place])
    rising = falling = np.float32(0)
    for change in layers[SHORT_RISE]:
        rising += max(change, np.float32(0))
        falling += min(change, np.float32(0))
    features.over_noise, features.rising, features.falling = over_noise, math.sqrt(rising) / 5, math.sqrt(-falling) / 5
    features.relative_peak, features.snr = relative_peak(front_end), front_end.snr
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
def _parabola_at(left: float, middle: float, right: float, shift: float) -> float:
    """The parabola through three points, at `shift` from the middle one."""
    return max(middle + 0.5 * shift * (right - left + shift * (left - 2 * middle + right)), 0.0)


@inlined
def _compare_periods(features: Record, sound: np.ndarray, period: float) -> None:
    """How well the newest step repeats the waveform's last period. This shows a slur long before a spectrum can."""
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
    shift = _clamp(0.5 * (left - right) / (abs(left - 2 * least + right) + 1e-30), 1.0)
    mean_power = _energy(sound, start - span, span) / span
    before = _parabola_at(left, least, right, shift) / span / mean_power
    left, right = _squared_difference(sound, start, STEP, best - 1), _squared_difference(sound, start, STEP, best + 1)
    now = _parabola_at(left, _squared_difference(sound, start, STEP, best), right, shift) / STEP / mean_power
    features.period_error, features.period_error_before = (
        _clamp(math.log2(now + 3e-4) / 6, 2.0),
        _clamp(math.log2(before + 3e-4) / 6, 2.0),
    )
    features.growth = _soft_clip(
        math.log2((_energy(sound, start, STEP) + mean_power) / (_energy(sound, start - best, STEP) + mean_power))
    )


@inlined
def of_step(memory: Record, sound: np.ndarray, is_new_frame: bool) -> None:
    """Updates a step's features. `sound` ends with that step."""
    features, period = memory.features, RATE / refinement.hertz_of(max(memory.pitch, LOWEST_PITCH))
    span = int(period * max(round(_LEVEL_SPAN / period), 1) + 0.5)
    energy = _energy(sound, len(sound) - span, span) / span
    memory.rms, level = math.sqrt(max(energy - QUIETEST**2, 0.0)), math.log2(energy)
    memory.peak = max(min(memory.peak, 2 * math.log2(FULL_SCALE)) - 4 * STEP_S, level)
    features.level, features.is_new_frame = max((level - memory.peak) / 8, -2.5), is_new_frame
    features.quick_change, features.slow_change = (
        _soft_clip(1.5 * (level - memory.quick_level)),
        _soft_clip(0.6 * (level - memory.slow_level)),
    )
    memory.quick_level += 0.3 * (level - memory.quick_level)
    memory.slow_level += 0.05 * (level - memory.slow_level)
    _compare_periods(features, sound, period)

    delayed_1, delayed_2, energies = memory.delayed_1, memory.delayed_2, memory.energy
    for band in range(_BANDS):
        energies[band] = np.float32(0.4) * energies[band] + np.float32(STEP * QUIETEST**2)
        if abs(delayed_1[band]) + abs(delayed_2[band]) < 1e-12:  # on the way to the slow denormal numbers
            delayed_1[band] = delayed_2[band] = 0
    run = sound[len(sound) - STEP - 2 :]
    for i in range(STEP):
        change = run[i + 2] - run[i] + np.float32(1e-12)
        for band in range(_BANDS):
            out = _GAIN[band] * change - _FEEDBACK_1[band] * delayed_1[band] - _FEEDBACK_2[band] * delayed_2[band]
            delayed_1[band], delayed_2[band] = out, delayed_1[band]
            energies[band] += out * out
    for band in range(_BANDS):
        level = float(log2(energies[band] / STEP))
        features.band_levels[band] = max((level - memory.peak) / 10 + 0.5, -2.0)
        features.band_changes[band] = _soft_clip((level - memory.mean_band_levels[band]) / 3)
        memory.mean_band_levels[band] += 0.15 * (level - memory.mean_band_levels[band])


def new_memory(memory: Record) -> None:
    memory.peak = memory.quick_level = memory.slow_level = memory.mean_band_levels = 2 * math.log2(QUIETEST)
    memory.pitch = memory.quick_pitch = memory.slow_pitch = 60
