"""What a note's RMS envelope says: its attack, its release, and how it joins the next."""

import math
from typing import NamedTuple

import numpy as np

PLATEAU_S = 0.035
_STILL_RISING = 1.05  # over PLATEAU_S; a crescendo is slower than this
_LONGEST_EDGE_S = 0.5
_ENDED = 10 ** (-20 / 20)


class Point(NamedTuple):
    time: float
    rms: float
    area: float


def edge_end(times: np.ndarray, rms: np.ndarray) -> int:
    """Where the first rise levels off: the first maximum, less the ripple. Reverse both for the release."""
    elapsed = np.abs(times - times[0])
    ahead = np.searchsorted(elapsed, elapsed[:128] + PLATEAU_S, side="right")
    times_in, levels = elapsed[:128].tolist(), rms[: ahead[-1] + 1].tolist()  # numpy is slow on single numbers
    for index, end in enumerate(ahead.tolist()):
        # A slur begins in the fall of the note before, so the rise starts from the lowest point so far.
        falling_in = times_in[index] < PLATEAU_S and index + 1 < len(levels) and levels[index + 1] < levels[index]
        level_ahead = max(levels[index:end]) <= _STILL_RISING * levels[index]
        if times_in[index] > _LONGEST_EDGE_S or (level_ahead and not falling_in):
            return index
    return len(ahead) - 1


def sounding_start(attack_rms: np.ndarray) -> int:
    """A note has begun once it is within 20 dB of the end of its attack."""
    return int(np.argmax(attack_rms >= _ENDED * attack_rms[-1]))


def sounding_end(times: np.ndarray, rms: np.ndarray) -> int:
    """The note is over once it has fallen 20 dB from where its release began, or has reached its trough."""
    release = len(rms) - 1 - edge_end(times[::-1], rms[::-1])
    body = rms[np.searchsorted(times, times[release] - 0.3) : release + 1].max()
    threshold = max(_ENDED * body, min(1.4 * rms[-1], 0.7 * body))
    return int(np.flatnonzero(rms >= threshold)[-1])


def edge_time(times: np.ndarray, rms: np.ndarray) -> float:
    """Seconds from 10% to 90% of the maximum, or from the start if that is above 10%. Reverse for the release."""

    def crossing(level: float) -> float:
        index = int(np.argmax(rms >= level))
        return float(np.interp(level, rms[index - 1 : index + 1], times[index - 1 : index + 1]) if index else times[0])

    return abs(crossing(0.9 * rms.max()) - crossing(0.1 * rms.max()))


def temporal(times: np.ndarray, rms: np.ndarray) -> dict[str, float]:
    """The descriptors of a whole sound's envelope."""
    attack = edge_time(times, rms)
    return {
        "attack_time": attack,
        "log_attack_time": log_attack_time(attack),
        "release_time": edge_time(times[::-1], rms[::-1]),
        "temporal_centroid": float(times @ rms / rms.sum()),
    }


def log_attack_time(seconds: float) -> float:
    return math.log10(max(seconds, 1e-3))


def legato(release_start: Point, attack_end: Point) -> float:
    """The area under the envelope, over that under the straight line from one note to the next."""
    straight = 0.5 * (release_start.rms + attack_end.rms) * (attack_end.time - release_start.time)
    return min((attack_end.area - release_start.area) / straight, 1.0) if straight > 0 else 1.0
