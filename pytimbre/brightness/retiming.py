"""Lays a curve over another performance's notes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pytimbre.analysis.notes.alignment import match_notes
from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.playback import shape_of
from pytimbre.errors import PytimbreError

# From a performance's time to the curve's, with the transposition there.
Timing = Callable[[np.ndarray], tuple[np.ndarray, Any]]

_LEAST_MATCHED = 0.6


def _paired_times(own: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The onsets and offsets of matched notes, as two rising lists of the same moments."""
    ours, theirs = (np.column_stack((notes["onset"], notes["offset"])).ravel() for notes in (own, other))
    # Where one performance rests and the other does not, a tiny step keeps both lists rising.
    nudge = 1e-9 * np.arange(len(ours))
    return np.maximum.accumulate(ours) + nudge, np.maximum.accumulate(theirs) + nudge


def warp(time: np.ndarray, own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Each moment of one performance in another's time, given their matched notes. Outside them, time runs on."""
    ours, theirs = _paired_times(own, other)
    return np.interp(time, ours, theirs) + np.minimum(time - ours[0], 0) + np.maximum(time - ours[-1], 0)


def matched(curve: Curve, notes: np.ndarray) -> np.ndarray:
    """Rows of a note's index and that of the curve's note which it matches. Too few matches are refused."""
    pairs = match_notes(notes, curve.notes)
    if len(pairs) < max(_LEAST_MATCHED * min(len(notes), len(curve.notes)), 1):
        raise PytimbreError(
            f"only {len(pairs)} of {len(notes)} notes match the reference's {len(curve.notes)}, "
            "so they cannot be aligned; for a different melody, go by note"
        )
    return pairs


def aligned(curve: Curve, notes: np.ndarray) -> Timing:
    """For a performance of the same melody, perhaps in another key."""
    pairs = matched(curve, notes)
    own, recorded = notes[pairs[:, 0]], curve.notes[pairs[:, 1]]
    transposition = 2 ** (round(float(np.median(own["pitch"] - recorded["pitch"]))) / 12)
    return lambda time: (warp(time, own, recorded), transposition)


def by_note(curve: Curve, notes: np.ndarray) -> Timing:
    """Each note takes the next recorded shape, stretched to its length."""
    shapes = [shape_of(curve, index) for index in range(len(notes))]
    start, span = np.array([(shape.start, shape.end - shape.start) for shape in shapes]).T
    ratios = np.array([shape.transposition(pitch) for shape, pitch in zip(shapes, notes["pitch"], strict=True)])
    onsets, lengths = notes["onset"].copy(), notes["offset"] - notes["onset"]

    def timing(time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        index = np.maximum(np.searchsorted(onsets, time, side="right") - 1, 0)
        return start[index] + span[index] * np.clip((time - onsets[index]) / lengths[index], 0, 1), ratios[index]

    return timing
