"""From what a curve asks and what a sound allows, to the brightness and level to aim at.

Each function takes numbers or arrays, so that the live follower and offline shaping share it.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pytimbre import schema
from pytimbre.brightness.curves.curve import Summary
from pytimbre.dsp.units import to_amplitude

FOLLOWER = schema.load("follower")
SILENT_RMS = 1e-5
TOO_DARK, TOO_BRIGHT = -1, 1
_REACH_MARGIN = 0.02
_USABLE_REACH = 0.85  # near either end a small step in brightness takes a wild one in cutoff
_QUIETEST_PLAYER_DB = -30.0
_FLATTENED_DB = 18.0  # further under the mean level is a note's tail, and is left to die


class ToneGoal(NamedTuple):
    """What the curve, the leader or the held target asks for."""

    brightness_hz: Any
    level_db: Any
    summary: Summary | None  # None for a held target, which has no movement to scale
    transposition: Any = 1.0  # of the note played over the note recorded


def goal_hz(tone_goal: ToneGoal, own_hz: Any, darkest_hz: Any, own_mean_hz: float, settings: Mapping[str, Any]) -> Any:
    own_hz, depth, summary = np.maximum(own_hz, 1.0), settings["depth"], tone_goal.summary
    if summary is None:
        goal = tone_goal.brightness_hz
    elif settings["transform"] == "mean":
        goal = own_hz * summary.mean_hz / own_mean_hz
    else:
        # Past 1, depth widens the movement about its mean: more of the same darkening would only be duller.
        widening = max(depth, 1.0)
        goal = summary.mean_hz * (tone_goal.brightness_hz / summary.mean_hz) ** widening
        if settings["relative"]:
            top = summary.mean_hz * (summary.high_hz / summary.mean_hz) ** widening
            span = _USABLE_REACH * np.log(own_hz / np.clip(darkest_hz, 1.0, own_hz))
            squeeze = np.minimum(span / max(np.log(summary.high_hz / summary.low_hz), 1e-3), 1.0)
            goal = own_hz * np.minimum(goal / top, 1.0) ** squeeze
        else:
            goal = goal * tone_goal.transposition
    return own_hz * (goal / own_hz) ** min(depth, 1.0)


def level_factor(tone_goal: ToneGoal, rms: Any, usual_rms: float, settings: Mapping[str, Any]) -> Any:
    """What the make-up gain is multiplied by."""
    decibels: Any = 0.0 * rms
    if settings["level"] == "player" and tone_goal.summary:
        decibels = decibels + np.maximum(tone_goal.level_db - tone_goal.summary.level_db, _QUIETEST_PLAYER_DB)
    elif settings["level"] == "flat":
        under = 20 * np.log10(usual_rms / np.maximum(rms, SILENT_RMS))
        decibels = np.minimum(under, np.maximum(2 * _FLATTENED_DB - under, 0.0))
    return to_amplitude(decibels * min(settings["depth"], 1.0))


def reach(goal: Any, own_hz: Any, darkest_hz: Any) -> Any:
    return TOO_BRIGHT * (goal > own_hz * (1 + _REACH_MARGIN)) + TOO_DARK * (goal < darkest_hz * (1 - _REACH_MARGIN))
