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
_CHORD_CENTRE = 0.55  # a chord's mean frequency, as a share of its upper voices'
_QUIETEST_PLAYER_DB = -30.0
_FLATTENED_DB = 18.0  # further under the mean level is a note's tail, and is left to die


class ToneGoal(NamedTuple):
    """What the curve, the leader or the held target asks for."""

    brightness_hz: Any
    level_db: Any
    summary: Summary | None  # None for a held target, which has no movement to scale
    transposition: Any = 1.0  # of the note played over the note recorded
    recorded_hz: Any = 0.0  # the pitch of the note recorded, if the curve has one
    top_voice_hz: float = 0.0  # the highest of the notes that were sent, if any were

    def for_chord(self, voices_hz: Any) -> "ToneGoal":
        """A chord whose notes were not sent takes the shape at the pitch of its upper voices, not of its bass."""
        ratio = (self.recorded_hz > 0) * voices_hz / np.maximum(self.recorded_hz, 1.0)
        return self._replace(transposition=np.maximum(self.transposition, _CHORD_CENTRE * ratio))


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


def level_factor(tone_goal: ToneGoal, rms: Any, mean_rms: float, settings: Mapping[str, Any]) -> Any:
    """What the make-up gain is multiplied by."""
    decibels: Any = 0.0 * rms
    if settings["level"] == "player" and tone_goal.summary:
        decibels = decibels + np.maximum(tone_goal.level_db - tone_goal.summary.level_db, _QUIETEST_PLAYER_DB)
    elif settings["level"] == "flat":
        under = 20 * np.log10(mean_rms / np.maximum(rms, SILENT_RMS))
        decibels = np.minimum(under, np.maximum(2 * _FLATTENED_DB - under, 0.0))
    return to_amplitude(decibels * min(settings["depth"], 1.0))


def reach(goal: Any, darkest_hz: Any, brightest_hz: Any) -> Any:
    too_bright, too_dark = goal > brightest_hz * (1 + _REACH_MARGIN), goal < darkest_hz * (1 - _REACH_MARGIN)
    return TOO_BRIGHT * too_bright + TOO_DARK * too_dark
