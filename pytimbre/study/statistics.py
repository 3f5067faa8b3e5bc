"""Statistics over arrays in which NaN marks what is missing."""

import warnings

import numpy as np


def mean(values: np.ndarray, axis: int | None = 0) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):  # a column of nothing but NaN gives NaN
        return np.nanmean(values, axis)


def spread(values: np.ndarray) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):
        return np.nanstd(values, axis=0, ddof=1)


def correlation(a: np.ndarray, b: np.ndarray) -> float:
    """Pearson's r where both are known; NaN if either does not vary."""
    both = np.isfinite(a) & np.isfinite(b)
    return (
        float(np.corrcoef(a[both], b[both])[0, 1]) if both.sum() > 2 and np.ptp(a[both]) and np.ptp(b[both]) else np.nan
    )
