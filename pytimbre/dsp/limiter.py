"""A last guard against clipping, with no delay. It leaves a signal under its ceiling untouched."""

import numpy as np

from pytimbre.jit.decorators import inlined, kernel

CEILING = 0.98
_RELEASE_S = 0.25  # long against any period, so that a loud chord is turned down rather than distorted
_RISE_S = 0.002  # for the held peak to rise by a factor of e, so that a lone spike turns down only itself


@inlined
def limit(block: np.ndarray, peak: float, rate: float) -> float:
    """Limit a (frames, channels) block in place. `peak` is what the last call returned, or 0."""
    decay, rise = 1.0 - 1.0 / (_RELEASE_S * rate), 1.0 + 1.0 / (_RISE_S * rate)
    for i in range(block.shape[0]):
        peak, magnitude = peak * decay if peak > CEILING else 0.0, 0.0
        for channel in range(block.shape[1]):
            magnitude = max(magnitude, abs(block[i, channel]))
        if magnitude > CEILING:
            peak = max(peak, min(magnitude, rise * max(peak, CEILING)))
        if peak > CEILING:
            for channel in range(block.shape[1]):
                block[i, channel] *= CEILING / max(peak, magnitude)
    return peak


@kernel
def run(block: np.ndarray, peak: float, rate: float) -> float:
    return limit(block, peak, rate)
