"""The model inverted: given a pitch and a dynamic, the lip and breath that give a brightness.

One number, the brightness offset, says how far to depart from the player's controls. It moves the lip to its limit,
and then the breath at the reed. The level stays that of the requested breath.
"""

import numpy as np

from pytimbre.clarinet import calibration
from pytimbre.clarinet.instruments import INSTRUMENTS
from pytimbre.jit.decorators import inlined, kernel

_TYPICAL_BREATH = _TYPICAL_LIP = 0.5
# A performance that is too bright or too dark for more than this share of the time is shifted as a whole.
TOLERATED_SHARE = 0.2
_CLOSE_ENOUGH = 0.05  # of the log brightness: a goal missed by less is not called out of reach


@inlined
def offset_controls(breath: float, lip: float, brightness_offset: float) -> tuple[float, float]:
    moved_lip = min(max(lip + brightness_offset, 0.0), 1.0)
    return min(max(breath + (lip + brightness_offset - moved_lip), 0.0), 1.0), moved_lip


@inlined
def typical_brightness(table: np.ndarray, pitch: float) -> float:
    """The log brightness at medium breath and lip."""
    pitch = min(max(pitch, calibration.LOWEST_PITCH), calibration.HIGHEST_PITCH)
    return calibration.look_up(table, pitch, _TYPICAL_BREATH, _TYPICAL_LIP)[2]


@inlined
def approach(
    table: np.ndarray,
    pitch: float,
    breath: float,
    lip: float,
    brightness_offset: float,
    goal: float,
    coefficient: float,
) -> tuple[float, int]:
    """An offset one step nearer the log brightness `goal`; and 1 if `goal` is too bright, -1 if too dark, else 0."""
    now_breath, now_lip = offset_controls(breath, lip, brightness_offset)
    error = goal - calibration.look_up(table, pitch, now_breath, now_lip)[2]
    wanted = brightness_offset + coefficient * error
    possible = min(max(wanted, -lip - breath), 2.0 - lip - breath)
    return possible, 0 if wanted == possible or abs(error) < _CLOSE_ENOUGH else 1 if error > 0 else -1


@kernel
def _fill_ranges(table: np.ndarray, pitches: np.ndarray, ranges: np.ndarray) -> None:
    for i in range(len(pitches)):
        pitch = min(max(pitches[i], calibration.LOWEST_PITCH), calibration.HIGHEST_PITCH)
        ranges[0, i] = calibration.look_up(table, pitch, 0.0, 0.0)[2]
        ranges[1, i] = typical_brightness(table, pitch)
        ranges[2, i] = calibration.look_up(table, pitch, 1.0, 1.0)[2]


def brightness_range(rate: int, instrument: str, pitches: np.ndarray) -> np.ndarray:
    """Three rows of log brightness: each pitch's darkest, typical and brightest."""
    ranges = np.empty((3, len(pitches)))
    _fill_ranges(
        calibration.tables(rate)[list(INSTRUMENTS).index(instrument)], np.ascontiguousarray(pitches, np.float64), ranges
    )
    return ranges


def reach(goals: np.ndarray, darkest: np.ndarray, brightest: np.ndarray) -> np.ndarray:
    return (goals > brightest + _CLOSE_ENOUGH).astype(int) - (goals < darkest - _CLOSE_ENOUGH)


def shift_into_reach(goals: np.ndarray, darkest: np.ndarray, brightest: np.ndarray) -> float:
    """The smallest shift of log brightness that balances too-bright and too-dark goals to within TOLERATED_SHARE."""
    shifts = np.array(sorted(np.arange(-150, 151) / 50, key=abs))
    acceptable = (shift for shift in shifts if abs(reach(goals + shift, darkest, brightest).mean()) <= TOLERATED_SHARE)
    return float(next(acceptable, 0.0))
