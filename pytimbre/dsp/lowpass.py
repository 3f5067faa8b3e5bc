"""The follower's filter: a 2nd-order Butterworth low-pass with make-up gain, quiet under fast modulation."""

import math

import numpy as np

from pytimbre.jit.decorators import inlined, kernel
from pytimbre.jit.records import Record, fields

GLIDE_S = 0.002  # of each of two one-poles: long enough to hide a step, short enough to keep up with notes
_PEAK_S = 0.03  # outlasts a period of the lowest notes
MAX_CUTOFF_SHARE = 0.49  # of the sample rate

# `mix` fades from the input itself (0), bit for bit, to the filtered sound (1).
SETTING = np.dtype(fields(np.float64, "log_corner", "log_gain", "mix"), align=True)
LOWPASS = np.dtype(
    [
        *fields(SETTING, "goal", "first_stage", "now"),
        *fields(np.float64, "coefficient", "corner", "gain", "ceiling", "peak_decay"),
    ],
    align=True,
)
MEMORY = np.dtype(fields(np.float64, "band", "low", "dry_peak", "wet_peak"), align=True)


def prepare(lowpass: Record, rate: float) -> None:
    lowpass.coefficient = 1 - math.exp(-1 / (GLIDE_S * rate))
    lowpass.peak_decay, lowpass.ceiling = math.exp(-1 / (_PEAK_S * rate)), 1.0
    for setting in (lowpass.goal, lowpass.first_stage, lowpass.now):
        setting.log_corner, setting.log_gain, setting.mix = log_corner(rate, rate), 0.0, 0.0


def log_corner(cutoff_hz: float | np.ndarray, rate: float) -> np.ndarray:
    return np.log(np.tan(np.pi * np.minimum(cutoff_hz / rate, MAX_CUTOFF_SHARE)))


def set_goal(lowpass: Record, rate: float, cutoff_hz: float, gain: float, ceiling: float, mix: float) -> None:
    goal, lowpass.ceiling = lowpass.goal, ceiling
    goal.log_corner, goal.log_gain, goal.mix = log_corner(cutoff_hz, rate), math.log(gain), mix


@inlined
def glide(lowpass: Record) -> None:
    """Advance the setting by one sample."""
    goal, first_stage, now, coefficient = lowpass.goal, lowpass.first_stage, lowpass.now, lowpass.coefficient
    # The tiny offsets keep a decaying value out of the denormal range.
    first_stage.log_corner += coefficient * (goal.log_corner + 1e-30 - first_stage.log_corner)
    first_stage.log_gain += coefficient * (goal.log_gain + 1e-30 - first_stage.log_gain)
    first_stage.mix += coefficient * (goal.mix + 1e-30 - first_stage.mix)
    now.log_corner += coefficient * (first_stage.log_corner - now.log_corner)
    now.log_gain += coefficient * (first_stage.log_gain - now.log_gain)
    now.mix += coefficient * (first_stage.mix - now.mix)
    lowpass.corner, lowpass.gain = math.exp(now.log_corner), math.exp(now.log_gain)


@inlined
def _step(band: float, low: float, sample: float, corner: float) -> tuple[float, float, float]:
    """A state-variable filter with trapezoidal integrators, whose state stays meaningful as the corner moves.

    Returns the new state and the output. Each depends only on the old state, which keeps the dependency chain short.
    """
    a = 1.0 / (1.0 + corner * (corner + math.sqrt(2.0)))
    b = corner * a
    c = corner * b
    fed = sample + 1e-30
    next_low = (1.0 - 2.0 * c) * low + (2.0 * b * band + 2.0 * c * fed)
    return (2.0 * a - 1.0) * band + (2.0 * b * fed - 2.0 * b * low), next_low, 0.5 * (low + next_low)


@inlined
def shaped(lowpass: Record, memory: Record, sample: float) -> float:
    memory.band, memory.low, wet = _step(memory.band, memory.low, sample, lowpass.corner)
    # Cap the gain: a high note's make-up gain would blast a low note until the follower has analysed it.
    memory.dry_peak = max(abs(sample) + 1e-20, memory.dry_peak * lowpass.peak_decay)
    memory.wet_peak = max(abs(wet) + 1e-20, memory.wet_peak * lowpass.peak_decay)
    wet *= min(lowpass.gain, lowpass.ceiling * memory.dry_peak / memory.wet_peak)
    return sample + lowpass.now.mix * (wet - sample) if lowpass.now.mix > 1e-9 else sample


@kernel
def run_gliding(lowpass: Record, memories: np.ndarray, block: np.ndarray) -> None:
    """Filter a (frames, channels) block in place, gliding toward the goal as the daemon does."""
    for i in range(block.shape[0]):
        glide(lowpass)
        for channel in range(block.shape[1]):
            block[i, channel] = shaped(lowpass, memories[channel], block[i, channel])


@kernel
def run_planned(
    memories: np.ndarray, block: np.ndarray, start: int, hop: int, log_corners: np.ndarray, log_gains: np.ndarray
) -> None:
    """Filter a block that begins at sample `start` in place, along settings known in advance, one a hop."""
    last = len(log_corners) - 1
    for channel in range(block.shape[1]):
        band, low, done = memories[channel].band, memories[channel].low, 0
        while done < block.shape[0]:
            frame, offset = divmod(start + done, hop)
            here, following = min(frame, last), min(frame + 1, last)
            corner_slope = (log_corners[following] - log_corners[here]) / hop
            gain_slope = (log_gains[following] - log_gains[here]) / hop
            corner = math.exp(log_corners[here] + offset * corner_slope)
            gain = math.exp(log_gains[here] + offset * gain_slope)
            corner_factor, gain_factor = math.exp(corner_slope), math.exp(gain_slope)
            piece = block[done : done + hop - offset, channel]
            for i in range(len(piece)):
                band, low, out = _step(band, low, piece[i], corner)
                piece[i] = gain * out
                corner *= corner_factor
                gain *= gain_factor
            done += len(piece)
        memories[channel].band, memories[channel].low = band, low
