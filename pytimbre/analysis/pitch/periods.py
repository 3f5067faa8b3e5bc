"""How well the newest sound repeats the waveform's last period. This shows a slur long before a spectrum can."""

import math

import numpy as np

from pytimbre.analysis.pitch.downsampling import STEP
from pytimbre.analysis.pitch.parameters import FEATURE_SETTINGS, FRONT_END_SETTINGS
from pytimbre.jit.decorators import inlined


@inlined
def _squared_difference(sound: np.ndarray, start: int, count: int, lag: int) -> float:
    now, then, total = sound[start : start + count], sound[start - lag : start - lag + count], np.float32(0)
    for i in range(count):
        total += (now[i] - then[i]) * (now[i] - then[i])
    return float(total)


@inlined
def energy(sound: np.ndarray, start: int, count: int) -> float:
    """Never less than the quietest sound's."""
    run, total = sound[start : start + count], np.float32(0)
    for i in range(count):
        total += run[i] * run[i]
    return float(total) + count * FRONT_END_SETTINGS.quietest**2


@inlined
def _parabola_at(left: float, middle: float, right: float, shift: float) -> float:
    """The parabola through three points, at `shift` from the middle one."""
    return max(middle + 0.5 * shift * (right - left + shift * (left - 2 * middle + right)), 0.0)


@inlined
def compare(sound: np.ndarray, period: float) -> tuple[float, float, float]:
    """In octaves of power: the error of the newest step, the error just before it, and its growth over a period."""
    lag, start = period * math.ceil(FEATURE_SETTINGS.shortest_lag / period), len(sound) - STEP
    span, reach = max(2 * STEP, int(lag)), min(int(FEATURE_SETTINGS.lag_reach * lag) + 1, FEATURE_SETTINGS.most_lags)
    best, least = 0, np.inf
    for trial in range(int(lag + 0.5) - reach, int(lag + 0.5) + reach + 1):
        difference = _squared_difference(sound, start - span, span, trial)
        if difference < least:
            best, least = trial, difference
    left = _squared_difference(sound, start - span, span, best - 1)
    right = _squared_difference(sound, start - span, span, best + 1)
    shift = min(max(0.5 * (left - right) / (abs(left - 2 * least + right) + 1e-30), -1.0), 1.0)
    mean_power = energy(sound, start - span, span) / span
    before = _parabola_at(left, least, right, shift) / span / mean_power
    left, right = _squared_difference(sound, start, STEP, best - 1), _squared_difference(sound, start, STEP, best + 1)
    now = _parabola_at(left, _squared_difference(sound, start, STEP, best), right, shift) / STEP / mean_power
    growth = (energy(sound, start, STEP) + mean_power) / (energy(sound, start - best, STEP) + mean_power)
    floor = FEATURE_SETTINGS.least_error
    return math.log2(now + floor), math.log2(before + floor), math.log2(growth)
