"""A last guard against clipping, with no delay. It leaves a signal under its ceiling untouched."""

import numpy as np

from pytimbre.dsp.jit import kernel, part

CEILING = 0.98
_RELEASE_S = 0.25  # long against any period, so that a loud chord is turned down rather than distorted


@part
def limit(block: np.ndarray, peak: float, rate: float) -> float:
    """Limit a (frames, channels) block in place. `peak` is what the last call returned, or 0."""
    decay = 1.0 - 1.0 / (_RELEASE_S * rate)
    for i in range(block.shape[0]):
        peak = peak * decay if peak > CEILING else 0.0
        for channel in range(block.shape[1]):
            peak = max(peak, abs(block[i, channel]))
        if peak > CEILING:
            for channel in range(block.shape[1]):
                block[i, channel] *= CEILING / peak
    return peak


@kernel
def run(block: np.ndarray, peak: float, rate: float) -> float:
    return limit(block, peak, rate)
