"""What the held note's own partials do. A drum raises the valleys beside them too; a note struck again does not."""

import math

import numpy as np

from pytimbre.analysis.pitch.downsampling import BIN_HZ, BINS
from pytimbre.analysis.pitch.front_end import log2
from pytimbre.analysis.pitch.parameters import FEATURE_SETTINGS, FRONT_END_SETTINGS
from pytimbre.analysis.pitch.refinement import hertz_of
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

_GROUP_OF = np.array([math.ceil(math.log2(harmonic)) for harmonic in range(1, 17)])  # 1, 2, 3-4, 5-8 and 9-16
_ALL = int(_GROUP_OF[-1]) + 1  # a last group holds them all
_GROUPS = _ALL + 1
_FLOOR = FRONT_END_SETTINGS.quietest**2

# For each group. `surprise` is how far its partials stray from the amplitude and phase that the last frames predict.
FEATURES = np.dtype(fields((np.float32, _GROUPS), "share", "quick_change", "slow_change", "over_valleys", "surprise"))
PARTIALS = np.dtype(
    [
        ("past", np.complex64, (2, BINS)),  # the last two short spectra
        *fields((np.float32, _GROUPS), "power", "power_before", "valleys", "errors", "mean_level"),
        ("frames", np.int64),
    ],
    align=True,
)


def prepare(partials: Record) -> None:
    partials.mean_level = math.log2(_FLOOR)


@inlined
def soft_clip(value: float | np.float32) -> float:
    return float(value / math.sqrt(1 + value * value))


@inlined
def _power(value: complex) -> float:
    return float(value.real) ** 2 + float(value.imag) ** 2


@inlined
def _measure(partials: Record, spectrum: np.ndarray, pitch: float) -> None:
    last, earlier = partials.past[(partials.frames + 1) % 2], partials.past[partials.frames % 2]
    spacing = hertz_of(pitch) / BIN_HZ
    beside = int(min(FEATURE_SETTINGS.valley_hz / BIN_HZ, 0.5 * spacing) + 0.5)
    for group in range(_GROUPS):
        partials.power[group] = partials.power_before[group] = partials.valleys[group] = _FLOOR
        partials.errors[group] = _FLOOR
    for index in range(min(len(_GROUP_OF), int((BINS - 2 - beside) / spacing))):
        k = int((index + 1) * spacing + 0.5)
        turn = complex(last[k]) * earlier[k].conjugate()
        error = _power(spectrum[k] - last[k] * turn * (1 / (math.sqrt(_power(turn)) + _FLOOR)))
        for group in (_GROUP_OF[index], _ALL):
            partials.power[group] += _power(spectrum[k])
            partials.power_before[group] += _power(last[k])
            partials.valleys[group] += 0.5 * (_power(spectrum[k - beside]) + _power(spectrum[k + beside]))
            partials.errors[group] += error
    for k in range(BINS):
        earlier[k] = spectrum[k]
    partials.frames += 1


@inlined
def describe(partials: Record, features: Record, spectrum: np.ndarray, pitch: float) -> None:
    """`spectrum` is a frame's short one, with its phases."""
    _measure(partials, spectrum, pitch)
    quick, _, slow = FEATURE_SETTINGS.level_scales
    whole, most = log2(partials.power[_ALL]), FEATURE_SETTINGS.level_range
    for group in range(_GROUPS):
        level = log2(partials.power[group])
        features.share[group] = max(level - whole, -most)
        features.quick_change[group] = soft_clip((level - log2(partials.power_before[group])) / quick)
        features.slow_change[group] = soft_clip((level - partials.mean_level[group]) / slow)
        features.over_valleys[group] = min(max(level - log2(partials.valleys[group]), -most), most)
        features.surprise[group] = min(max(log2(partials.errors[group]) - level, -most), most)
        partials.mean_level[group] += FEATURE_SETTINGS.partial_share * (level - partials.mean_level[group])
