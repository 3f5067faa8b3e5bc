"""A weighted moving average."""

import numpy as np


def smoothed(values: np.ndarray, window: np.ndarray) -> np.ndarray:
    """The window has an odd length, and the ends are held."""
    return np.convolve(np.pad(values, len(window) // 2, "edge"), window / window.sum(), "valid")
