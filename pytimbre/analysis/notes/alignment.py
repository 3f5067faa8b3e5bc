"""Matches the notes of two renditions of one melody, through missed and extra notes."""

from collections import Counter

import numpy as np

from pytimbre.errors import PytimbreError

MAX_NOTES = 4000
_GAP = 1.0
_WRONG_PITCH = 2.5  # more than two gaps: notes of different pitch are never paired
_SAME_PITCH = 0.75
_EXCERPT = 1.4
_TIMING = 0.3  # settles which of several repeated notes is the missing one


def match_notes(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Pairs of indices into two record arrays with `onset` and `pitch`. `second` may be transposed."""
    if max(len(first), len(second)) > MAX_NOTES:
        raise PytimbreError(f"more than {MAX_NOTES} notes cannot be aligned; cut the recording into sections")
    if not len(first) or not len(second):
        return np.zeros((0, 2), int)
    spread = np.interp(np.linspace(0, len(second) - 1, len(first)), np.arange(len(second)), second["pitch"])
    common = [shift for shift, _ in Counter(np.rint(spread - first["pitch"]).tolist()).most_common(2)]
    middle = round(float(np.median(second["pitch"]) - np.median(first["pitch"])))
    shifts = dict.fromkeys([0, *common, *range(middle - 2, middle + 3), 12 * round(middle / 12)])
    best = np.zeros((0, 2), int)
    for shift in shifts:
        best = max(best, _align(first, second, shift), key=len)
        if len(best) > 0.85 * min(len(first), len(second)):
            break
    return best


def _progress(notes: np.ndarray) -> np.ndarray:
    return (notes["onset"] - notes["onset"][0]) / max(np.ptp(notes["onset"]), 1e-9)


def _align(first: np.ndarray, second: np.ndarray, shift: float) -> np.ndarray:
    """Edit distance, a row at a time: a run of gaps along a row is a running minimum."""
    gaps, here, there = _GAP * np.arange(len(second) + 1), _progress(first), _progress(second)
    # A passage may be an excerpt of a whole score: then what lies before and after it is free.
    excerpt = len(second) > _EXCERPT * len(first)
    costs, timing = (1e-3 * gaps, 0.0) if excerpt else (gaps, _TIMING)
    paired, skipped = np.zeros((2, len(first), len(second)), bool)
    for i, pitch in enumerate(first["pitch"]):
        same = np.abs(second["pitch"] - shift - pitch) < _SAME_PITCH
        pairing = costs[:-1] + np.where(same, timing * np.abs(there - here[i]), _WRONG_PITCH)
        entering = np.concatenate(([costs[0] + _GAP], np.minimum(pairing, costs[1:] + _GAP)))
        paired[i] = pairing <= entering[1:]
        costs = np.minimum.accumulate(entering - gaps) + gaps
        skipped[i] = costs[1:] < entering[1:] - 1e-9
    pairs, i, j = [], len(first) - 1, (int(costs.argmin()) if excerpt else len(second)) - 1
    while i >= 0 and j >= 0:
        if skipped[i, j]:
            j -= 1
        elif paired[i, j]:
            pairs.append((i, j))
            i, j = i - 1, j - 1
        else:
            i -= 1
    return np.array(pairs[::-1], int).reshape(-1, 2)
