"""What `shape` prints: how much of the sound met its goal, and what would help with the rest."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pytimbre.brightness.goals import FOLLOWER, TOO_BRIGHT, TOO_DARK
from pytimbre.brightness.shaping.result import Shaping

_WORTH_ADVICE = 0.05  # of the frames that sound
_BOOSTED_DB = 0.5
_MOST_BOOST = FOLLOWER.members["max_boost"].value.range[1]


def report(result: Shaping, given: Mapping[str, Any], *, live: bool) -> Iterator[str]:
    if not result.sounding.any():
        yield "There is no error to report: the sound is silent."
        return
    if not result.judged.any():
        yield "There is no error to report: the sound and the curve's notes never coincide. --by-note ignores timing."
        return
    errors, boost = result.errors(), result.boost[result.sounding]
    median, high = np.percentile(errors, (50, 90))
    yield f"Within 5% of the goal in {result.met():.0%} of all the frames that sound"
    yield f"Brightness error over all of them: median {median:.1%}, 90th percentile {high:.1%}"
    if result.share(0):
        yield f"Brightness error within reach: median {result.error():.1%}, 90th percentile {result.error(90):.1%}"
    # Live, the shelf may have risen while the low-pass is still opening.
    if (boosted := (boost > _BOOSTED_DB) & (result.hiss[result.sounding] > 0)).any():
        hiss = result.hiss[result.sounding][boosted]
        yield (
            f"Brightened {boosted.mean():.0%} of the time. "
            f"There, any hiss rose by a median of {np.median(hiss):.0f} dB, and by {hiss.max():.0f} at most"
        )
    bright, dark = (result.reach[result.sounding] == side for side in (TOO_BRIGHT, TOO_DARK))
    too_bright, too_dark = bright.mean(), dark.mean()
    yield f"Out of reach {too_bright + too_dark:.0%} of the time: {too_bright:.0%} too bright, {too_dark:.0%} too dark"
    settings = FOLLOWER.defaults() | dict(given)
    other = "a lower --depth" if settings["relative"] else "--relative"
    at_the_cap = bright & (boost > settings["max_boost"] - 2 * _BOOSTED_DB)
    if (share := at_the_cap.mean()) > _WORTH_ADVICE:
        flags = f"--max-boost {_MOST_BOOST:g} or " * (settings["max_boost"] < _MOST_BOOST) + other
        yield f"The boost is at its limit {share:.0%} of the time: play the sampler at full velocity, or use {flags}."
    if (share := np.mean(bright & ~at_the_cap)) > _WORTH_ADVICE:
        yield f"For {share:.0%} of the time, more boost would lift only noise: use a brighter sample, or {other}."
    if dark.mean() > _WORTH_ADVICE:
        yield f"A sound cannot be made darker than its own pitch: use {other}, or --by-note to scale with pitch."
    if live and np.mean((errors > 0.05) & ~bright & ~dark) > 2 * _WORTH_ADVICE:
        yield "The live follower lags where the sound changes, and hiss misleads it more. Compare without --live."
