"""The follower's filter: a 2nd-order Butterworth low-pass that darkens, a high shelf that brightens, and a gain.

Each stage is flat at the end of its range where the other begins, so the sound passes between them without a seam.
"""

import math
from typing import NamedTuple

import numpy as np

from pytimbre.jit.decorators import inlined, kernel
from pytimbre.jit.records import Record, fields

GLIDE_S = 0.002  # of each of two one-poles: long enough to hide a step, short enough to keep up with notes
_PEAK_S = 0.03  # outlasts a period of the lowest notes
_POWER_S = 0.0025  # of each of two one-poles: any slower, and the level would dip at a leap
MAX_CUTOFF_SHARE = 0.49  # of the sample rate
OPEN_HZ = 20_000.0
CEILING = 2.0
FLOOR = 0.9  # 0.9 dB under the input: a chord's beating stays above this, and so does not move the gain
_ROOT_2 = math.sqrt(2.0)

Coefficients = tuple[float, float, float]


class Setting(NamedTuple):
    """As `/follower/filter` sends it."""

    cutoff: float = OPEN_HZ
    gain: float = 1.0
    ceiling: float = CEILING  # the output's peak may be this many times the input's
    mix: float = 0.0  # fades from the input itself (0), bit for bit, to the filtered sound (1)
    shelf: float = 1000.0  # the shelf's corner, in Hz
    boost: float = 0.0  # the shelf's height, in dB
    floor: float = 0.0  # the gain is raised to keep the output's level at this share of the input's
    max_gain: float = 1.0  # and no further than this


PLAN = np.dtype(fields(np.float64, "log_corner", "log_shelf", "log_boost", "log_gain"), align=True)
_GLIDING_FIELDS = 8  # those of PLAN, then the floor, the mix, the ceiling and the most gain
_PLAN_STEP = 8  # samples for which a planned filter keeps its coefficients
_NOW = np.dtype(fields(np.float64, "corner", "shelf", "root_boost", "gain", "floor", "ceiling", "max_gain"), align=True)
FILTER = np.dtype(
    [
        *fields((np.float64, _GLIDING_FIELDS), "goal", "first_stage", "second_stage"),
        ("now", _NOW),
        *fields(np.float64, "mix", "glide_share", "power_share", "peak_decay"),
    ],
    align=True,
)
MEMORY = np.dtype(
    fields(
        np.float64,
        *("band", "low", "shelf_band", "shelf_low"),
        *("dry_peak", "wet_peak", "dry_square", "wet_square", "dry_power", "wet_power"),
    ),
    align=True,
)


def prepare(filter_: Record, rate: float) -> None:
    filter_.glide_share, filter_.power_share = (1 - math.exp(-1 / (each * rate)) for each in (GLIDE_S, _POWER_S))
    filter_.peak_decay = math.exp(-1 / (_PEAK_S * rate))
    set_goal(filter_, rate, Setting())
    filter_.first_stage = filter_.second_stage = filter_.goal


def log_corner(cutoff_hz: float | np.ndarray, rate: float) -> np.ndarray:
    return np.log(np.tan(np.pi * np.minimum(cutoff_hz / rate, MAX_CUTOFF_SHARE)))


def gain_db_at(hertz: float, rate: float, plan: np.ndarray) -> np.ndarray:
    """For each row of PLAN."""
    low, high = (np.exp(4 * (log_corner(hertz, rate) - plan[name])) for name in ("log_corner", "log_shelf"))
    power = (1 + np.exp(2 * plan["log_boost"]) * high) / (1 + high) / (1 + low) * np.exp(2 * plan["log_gain"])
    return np.asarray(10 * np.log10(power))


def set_goal(filter_: Record, rate: float, setting: Setting) -> None:
    filter_["goal"][:] = (*as_planned(setting, rate), setting.floor, setting.mix, setting.ceiling, setting.max_gain)


def as_planned(setting: Setting, rate: float) -> tuple[float, ...]:
    """The fields of PLAN."""
    cutoff, shelf = (math.tan(math.pi * min(hz / rate, MAX_CUTOFF_SHARE)) for hz in (setting.cutoff, setting.shelf))
    return tuple(map(math.log, (cutoff, shelf, 10 ** (setting.boost / 20), setting.gain)))


@inlined
def glide(filter_: Record) -> None:
    """Advance the setting by one sample."""
    goal, first, second, now = filter_.goal, filter_.first_stage, filter_.second_stage, filter_.now
    for k in range(_GLIDING_FIELDS):
        first[k] += filter_.glide_share * (goal[k] + 1e-30 - first[k])  # the offset keeps it from going denormal
        second[k] += filter_.glide_share * (first[k] - second[k])
    log_corner, log_shelf, log_boost, log_gain, now.floor, filter_.mix, now.ceiling, now.max_gain = second
    now.corner, now.shelf, now.gain = math.exp(log_corner), math.exp(log_shelf), math.exp(log_gain)
    now.root_boost = math.exp(0.5 * log_boost)


@inlined
def _coefficients(corner: float) -> Coefficients:
    a = 2.0 / (1.0 + corner * (corner + _ROOT_2))
    return a - 1.0, corner * a, corner * corner * a


@inlined
def _step(band: float, low: float, sample: float, coefficients: Coefficients) -> tuple[float, float, float, float]:
    """A state-variable filter with trapezoidal integrators, whose state stays meaningful as the corner moves.

    Returns the new state, and the band-pass and low-pass outputs. Each depends only on the old state, which keeps the
    dependency chain short.
    """
    (a, b, c), fed = coefficients, sample + 1e-30
    next_band, next_low = a * band + (b * fed - b * low), (1.0 - c) * low + (b * band + c * fed)
    return next_band, next_low, 0.5 * (band + next_band), 0.5 * (low + next_low)


@inlined
def _shelved(dry: float, band: float, low: float, root_boost: float) -> float:
    """(1 + sqrt(2G) s + G s^2) / (1 + sqrt(2) s + s^2), whose power gain is (1 + G^2 w^4) / (1 + w^4)."""
    return low + root_boost * (_ROOT_2 * band + root_boost * (dry - _ROOT_2 * band - low))


@inlined
def _filtered(filter_: Record, memory: Record, dry: float) -> float:
    now = filter_.now
    memory.band, memory.low, _, dark = _step(memory.band, memory.low, dry, _coefficients(now.corner))
    shelf = _coefficients(now.shelf)
    memory.shelf_band, memory.shelf_low, band, low = _step(memory.shelf_band, memory.shelf_low, dark, shelf)
    wet = now.gain * _shelved(dark, band, low, now.root_boost)

    # A setting suits the note that was analysed. Until the next one has been, the envelopes bound the gain.
    share = filter_.power_share
    memory.dry_square += share * (dry * dry + 1e-30 - memory.dry_square)
    memory.wet_square += share * (wet * wet + 1e-30 - memory.wet_square)
    memory.dry_power += share * (memory.dry_square - memory.dry_power)
    memory.wet_power += share * (memory.wet_square - memory.wet_power)
    memory.dry_peak = max(abs(dry) + 1e-20, memory.dry_peak * filter_.peak_decay)
    memory.wet_peak = max(abs(wet) + 1e-20, memory.wet_peak * filter_.peak_decay)
    levels, peaks = math.sqrt(memory.dry_power / memory.wet_power), memory.dry_peak / memory.wet_peak
    lift = max(min(now.floor * levels, now.max_gain / now.gain), 1.0)
    # A shelf sharpens peaks, and holding those down would distort. So with a boost, the ceiling goes by the level.
    return wet * min(lift, now.ceiling * max(peaks, min(levels, now.root_boost * peaks)))


@inlined
def shaped(filter_: Record, memory: Record, sample: float) -> float:
    wet = _filtered(filter_, memory, sample)
    return sample + filter_.mix * (wet - sample) if filter_.mix > 1e-9 else sample


@kernel
def run_gliding(filter_: Record, memories: np.ndarray, block: np.ndarray) -> None:
    """Filter a (frames, channels) block in place, gliding toward the goal as the daemon does."""
    for i in range(block.shape[0]):
        glide(filter_)
        for channel in range(block.shape[1]):
            block[i, channel] = shaped(filter_, memories[channel], block[i, channel])


@inlined
def _ramp(here: float, following: float, offset: int, hop: int, step: int) -> tuple[float, float]:
    """Between two logarithms: the value at `offset`, and its factor over `step` samples."""
    slope = (following - here) / hop
    return math.exp(here + offset * slope), math.exp(slope * step)


@kernel
def run_planned(memories: np.ndarray, block: np.ndarray, start: int, hop: int, plan: np.ndarray) -> None:
    """Filter a block that begins at sample `start` in place, along `plan`: a row of PLAN for each hop."""
    for channel in range(block.shape[1]):
        memory, done = memories[channel], 0
        band, low, shelf_band, shelf_low = memory.band, memory.low, memory.shelf_band, memory.shelf_low
        while done < block.shape[0]:
            frame, offset = divmod(start + done, hop)
            here, following = plan[min(frame, len(plan) - 1)], plan[min(frame + 1, len(plan) - 1)]
            corner, corner_factor = _ramp(here.log_corner, following.log_corner, offset, hop, _PLAN_STEP)
            shelf, shelf_factor = _ramp(here.log_shelf, following.log_shelf, offset, hop, _PLAN_STEP)
            root_boost, boost_factor = _ramp(0.5 * here.log_boost, 0.5 * following.log_boost, offset, hop, 1)
            gain, gain_factor = _ramp(here.log_gain, following.log_gain, offset, hop, 1)
            piece, is_boosted = block[done : done + hop - offset, channel], here.log_boost + following.log_boost > 0
            for first in range(0, len(piece), _PLAN_STEP):
                of_lowpass, of_shelf, run = (
                    _coefficients(corner),
                    _coefficients(shelf),
                    piece[first : first + _PLAN_STEP],
                )
                for i in range(len(run)):
                    band, low, _, wet = _step(band, low, run[i], of_lowpass)
                    if is_boosted:  # the shelf starts flat, and its old state is gone before it counts
                        shelf_band, shelf_low, passed_band, passed_low = _step(shelf_band, shelf_low, wet, of_shelf)
                        wet, root_boost = _shelved(wet, passed_band, passed_low, root_boost), root_boost * boost_factor
                    run[i], gain = gain * wet, gain * gain_factor
                corner, shelf = corner * corner_factor, shelf * shelf_factor
            done += len(piece)
        memory.band, memory.low, memory.shelf_band, memory.shelf_low = band, low, shelf_band, shelf_low
