"""A player's shapes as the values of one channel's controller, note by note."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pytimbre.brightness.curves.curve import Curve
from pytimbre.dsp.smoothing import smoothed

STEP_S = 0.01
_HANDOVER = np.hanning(7)  # in steps: where one note takes over from another, the value glides
_NARROWEST = 0.3  # of the log brightness: a steady player's small movements must not fill the whole range
_SOFTEST_DB = -30.0
_LEVEL_LAW_DB = 40.0  # General MIDI's: controller 11 gives 40 log10(value / 127) dB
# An event is written when the value has moved by two, or has stood one away for a while.
_CLOSEST_STEPS, _SETTLED_STEPS = 3, 12


class Shape(NamedTuple):
    """A note or chord of the score, and the span of the curve that it takes."""

    onset: float
    offset: float
    start: float
    end: float
    track: int


class Phrase(NamedTuple):
    """Notes with no rest between them, as steps: when, where in the curve, and in which track."""

    time: np.ndarray
    place: np.ndarray
    track: np.ndarray


def brightness_shares(curve: Curve, shapes: Iterable[Shape]) -> np.ndarray:
    """Each point's place from the darkest (0) to the brightest (1) of these shapes.

    A sampler's higher notes are brighter already, so the share of the brightness that comes from pitch is taken out.
    """
    values, sounding = np.log(curve.brightness), curve.sounding
    if (curve.pitch > 0).all() and np.ptp(pitch := np.log(curve.pitch)[sounding]) > _NARROWEST / 3:
        values = values - np.clip(np.polyfit(pitch, values[sounding], 1)[0], 0, 1) * np.log(curve.pitch)
    spans = {(shape.start, shape.end) for shape in shapes}
    used = np.interp(np.concatenate([np.arange(a, b + 1e-6, STEP_S) for a, b in spans]), curve.time, values)
    low, high = np.percentile(used, (1, 99))
    return np.asarray(0.5 + (values - (low + high) / 2) / max(high - low, _NARROWEST))


def level_shares(curve: Curve, depth: float) -> np.ndarray:
    """Each point's value of controller 11, from 0 to 1."""
    decibels = np.clip(curve.level - np.percentile(curve.level[curve.sounding], 95), _SOFTEST_DB, 0)
    return np.asarray(10 ** (depth * decibels / _LEVEL_LAW_DB))


def phrases(shapes: Sequence[Shape]) -> Iterator[Phrase]:
    """`shapes` are in order of onset. The newest note that is sounding has the controller."""
    first, until = 0, 0.0
    for index, shape in enumerate(shapes):
        until = max(until, shape.offset)
        if index + 1 == len(shapes) or shapes[index + 1].onset >= until - 1e-6:
            yield _phrase(shapes[first : index + 1], until)
            first = index + 1


def _phrase(shapes: Sequence[Shape], until: float) -> Phrase:
    time = np.arange(shapes[0].onset, max(until - 1e-6, shapes[0].onset + 1e-6), STEP_S)
    place, track = np.full(len(time), shapes[0].start), np.full(len(time), shapes[0].track)
    for onset, offset, start, end, own_track in shapes:
        span = slice(*time.searchsorted((onset, offset)))
        place[span], track[span] = np.interp(time[span], (onset, offset), (start, end)), own_track
    return Phrase(time, place, track)


def values_along(phrase: Phrase, curve: Curve, shares: np.ndarray) -> np.ndarray:
    return smoothed(np.interp(phrase.place, curve.time, shares), _HANDOVER)


def thinned(values: np.ndarray) -> Iterator[tuple[int, int]]:
    """The steps at which to write an event, with its value. A phrase's first step always has one."""
    last_step, last = -_SETTLED_STEPS, -128
    for step, value in enumerate(values.tolist()):
        if value != last and step - last_step >= (_CLOSEST_STEPS if abs(value - last) > 1 else _SETTLED_STEPS):
            last_step, last = step, value
            yield step, value
