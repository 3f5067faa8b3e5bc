"""What a note's RMS envelope says: its attack, its release, and how it joins the next."""

import math
from typing import NamedTuple

import numpy as np

from pytimbre.jit.decorators import inlined, kernel

TIME, RMS, AREA = range(3)  # the columns of a table of levels
PLATEAU_S = 0.035
SHORTEST_ATTACK_S = 1e-3
_STILL_RISING = 1.05  # over PLATEAU_S; a crescendo is slower than this
_LONGEST_EDGE_S = 0.5
_ENDED = 10 ** (-20 / 20)


class Point(NamedTuple):
    time: float
    rms: float
    area: float


@inlined
def edge_end(levels: np.ndarray, start: int, stop: int) -> int:
    """Where the first rise from row `start` toward `stop` levels off: the first maximum, less the ripple.

    `levels` has rows of time and RMS. Backward, this finds where the release starts.
    """
    way = 1 if stop >= start else -1
    for index in range(start, stop, way):
        elapsed, here = abs(levels[index, TIME] - levels[start, TIME]), levels[index, RMS]
        # A slur begins in the fall of the note before, so the rise starts from the lowest point so far.
        falling_in, ahead, top = elapsed < PLATEAU_S and levels[index + way, RMS] < here, index, here
        while ahead != stop and abs(levels[ahead + way, TIME] - levels[index, TIME]) <= PLATEAU_S:
            ahead += way
            top = max(top, levels[ahead, RMS])
        if elapsed > _LONGEST_EDGE_S or (top <= _STILL_RISING * here and not falling_in):
            return index
    return stop


@inlined
def _loudest(levels: np.ndarray, first: int, last: int) -> float:
    top = 0.0
    for index in range(first, last + 1):
        top = max(top, levels[index, RMS])
    return top


@inlined
def row_at(levels: np.ndarray, time: float) -> int:
    """The first row from `time` on, or the last."""
    low, high = 0, len(levels) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if levels[middle, TIME] < time - 1e-9 else (low, middle)
    return low


@inlined
def sounding_start(levels: np.ndarray, first: int, attack_end: int) -> int:
    """A note has begun once it is within 20 dB of the end of its attack."""
    while levels[first, RMS] < _ENDED * levels[attack_end, RMS]:
        first += 1
    return first


@inlined
def _own_start(levels: np.ndarray, first: int, last: int) -> int:
    """A fall that is under way as a note begins is the last note's, if it levels off."""
    for index in range(first, row_at(levels, levels[last, TIME] - PLATEAU_S)):
        if levels[index, RMS] <= _STILL_RISING * levels[row_at(levels, levels[index, TIME] + PLATEAU_S), RMS]:
            return index
    return first


@inlined
def sounding_end(levels: np.ndarray, first: int, last: int) -> int:
    """The note is over once it has fallen 20 dB from where its release began, or has reached its trough."""
    first = _own_start(levels, first, last)
    release = edge_end(levels, last, first)
    body = _loudest(levels, max(row_at(levels, levels[release, TIME] - 0.3), first), release)
    threshold = max(_ENDED * body, min(1.4 * levels[last, RMS], 0.7 * body))
    while levels[last, RMS] < threshold:
        last -= 1
    return last


@inlined
def _crossing(levels: np.ndarray, start: int, way: int, level: float) -> float:
    index = start
    while levels[index, RMS] < level:
        index += way
    if index == start:
        return float(levels[start, TIME])
    before = levels[index - way]
    share = (level - before[RMS]) / (levels[index, RMS] - before[RMS])
    return float(before[TIME] + share * (levels[index, TIME] - before[TIME]))


@kernel
def edge_time(levels: np.ndarray, start: int, stop: int) -> float:
    """Seconds from 10% to 90% of the maximum, or from the start if that is above 10%. Backward for the release."""
    top, way = _loudest(levels, min(start, stop), max(start, stop)), 1 if stop >= start else -1
    return abs(_crossing(levels, start, way, 0.9 * top) - _crossing(levels, start, way, 0.1 * top))


def temporal(times: np.ndarray, rms: np.ndarray) -> dict[str, float]:
    """The descriptors of a whole sound's envelope."""
    levels = np.column_stack((times, rms)).astype(float)
    attack = edge_time(levels, 0, len(times) - 1)
    return {
        "attack_time": attack,
        "log_attack_time": log_attack_time(attack),
        "release_time": edge_time(levels, len(times) - 1, 0),
        "temporal_centroid": float(times @ rms / rms.sum()),
    }


def log_attack_time(seconds: float) -> float:
    return math.log10(max(seconds, SHORTEST_ATTACK_S))


def legato(release_start: Point, attack_end: Point) -> float:
    """The area under the envelope, over that under the straight line from one note to the next."""
    straight = 0.5 * (release_start.rms + attack_end.rms) * (attack_end.time - release_start.time)
    return min((attack_end.area - release_start.area) / straight, 1.0) if straight > 0 else 1.0
