"""The model inverted: given a pitch and a dynamic, the lip and breath that give a brightness.

One number, the shade, says how far to go from what the player does. It moves the lip as far as that goes, and then
the breath that the reed feels, while the level stays that of the breath asked for.
"""

import numpy as np

from pytimbre.clarinet import calibration
from pytimbre.jit.decorators import inlined, kernel

_USUAL_BREATH = _USUAL_LIP = 0.5
# Of the time: once a performance is out of reach on one side for longer, it is moved as a whole.
TOLERATED_SHARE = 0.2
_CLOSE_ENOUGH = 0.05  # of the log brightness: a goal missed by less is not called out of reach


@inlined
def offset_controls(breath: float, lip: float, brightness_offset: float) -> tuple[float, float]:
    moved_lip = min(max(lip + brightness_offset, 0.0), 1.0)
    return min(max(breath + (lip + brightness_offset - moved_lip), 0.0), 1.0), moved_lip


@inlined
def typical_brightness(table: np.ndarray, pitch: float) -> float:
    """The log brightness of a middling note."""
    pitch = min(max(pitch, calibration.LOWEST_PITCH), calibration.HIGHEST_PITCH)
    return calibration.look_up(table, pitch, _USUAL_BREATH, _USUAL_LIP)[2]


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
    """A shade nearer to the log brightness `goal`; and 1 if that is too bright to reach, -1 if too dark, else 0."""
    now_breath, now_lip = offset_controls(breath, lip, brightness_offset)
    error = goal - calibration.look_up(table, pitch, now_breath, now_lip)[2]
    wanted = brightness_offset + coefficient * error
    possible = min(max(wanted, -lip - breath), 2.0 - lip - breath)
    return possible, 0 if wanted == possible or abs(error) < _CLOSE_ENOUGH else 1 if error > 0 else -1


@kernel
def _fill_ranges(table: np.ndarray, pitches: np.ndarray, found: np.ndarray) -> None:
    for i in range(len(pitches)):
        pitch = min(max(pitches[i], calibration.LOWEST_PITCH), calibration.HIGHEST_PITCH)
        found[0, i] = calibration.look_up(table, pitch, 0.0, 0.0)[2]
        found[1, i] = typical_brightness(table, pitch)
        found[2, i] = calibration.look_up(table, pitch, 1.0, 1.0)[2]


def brightness_range(rate: int, pitches: np.ndarray) -> np.ndarray:
    """Three rows of log brightness: each pitch's darkest, usual and brightest."""
    found = np.empty((3, len(pitches)))
    _fill_ranges(calibration.table(rate), np.ascontiguousarray(pitches, np.float64), found)
    return found


def reach(goals: np.ndarray, darkest: np.ndarray, brightest: np.ndarray) -> np.ndarray:
    return (goals > brightest + _CLOSE_ENOUGH).astype(int) - (goals < darkest - _CLOSE_ENOUGH)


def shift_into_reach(goals: np.ndarray, darkest: np.ndarray, brightest: np.ndarray) -> float:
    """The least change of log brightness after which neither side outweighs the other by BEARABLE_SHARE."""
    shifts = np.array(sorted(np.arange(-150, 151) / 50, key=abs))
    bearable = (shift for shift in shifts if abs(reach(goals + shift, darkest, brightest).mean()) <= TOLERATED_SHARE)
    return float(next(bearable, 0.0))
