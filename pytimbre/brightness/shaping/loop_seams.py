"""Keeps a sample's loops from clicking. The filter stands differently at a loop's two ends, so they no longer meet."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pytimbre.brightness.curves.capture import WINDOW_S
from pytimbre.brightness.shaping.result import Shaping
from pytimbre.brightness.shaping.source import fits_in_memory
from pytimbre.files.audio.arrays import Audio
from pytimbre.files.audio.sampler_metadata import Loop

_NOTICED_STEP = 0.1  # of the log brightness
FADE_S = 0.02  # about a period of the lowest notes
MAX_LOOPS = 64


def with_seams(loops: Iterable[Loop]) -> list[Loop]:
    """One that plays to and fro has no seam."""
    return list(dict.fromkeys(loop for loop in loops if not loop.alternating and loop.end - loop.start > 1))[:MAX_LOOPS]


def _fade_frames(loop: Loop, rate: int) -> int:
    return min(round(FADE_S * rate), (loop.end - loop.start) // 2)


def extend_last_loop(sound: np.ndarray, loops: Sequence[Loop], rate: int) -> np.ndarray:
    """The sound to filter. A loop with no samples on either side to crossfade is extended by its own start."""
    for loop in loops:
        size = _fade_frames(loop, rate)
        if loop.start < size and loop.end + size > len(sound):
            return np.vstack((sound[: loop.end], sound[loop.start : loop.start + size]))
    return sound


def crossfade_seams(shaped: np.ndarray, loops: Sequence[Loop], rate: int) -> None:
    """In place, makes the sound around each loop's end the same as around its start."""
    for loop in loops:
        start, end, size = loop.start, loop.end, _fade_frames(loop, rate)
        after = min(size, len(shaped) - end)
        if start >= size:
            shaped[end - size : end] = _crossfade(shaped[end - size : end], shaped[start - size : start], size)
            # A released note plays on past the end.
            shaped[end : end + after] = _crossfade(shaped[start : start + after], shaped[end : end + after], size)
        else:
            # Too little comes before the start for the end to fade to, so the start takes after the end.
            shaped[:start] = shaped[end - start : end]
            shaped[start : start + after] = _crossfade(shaped[end : end + after], shaped[start : start + after], after)


def _crossfade(old: np.ndarray, new: np.ndarray, size: int) -> np.ndarray:
    """Over `size` frames, or as far as there are any. The gains add to 1, since a loop's two sides are in phase."""
    rising = np.sin(0.5 * np.pi * (np.arange(len(old)) + 0.5) / max(size, 1))[:, np.newaxis] ** 2
    return old + rising * (new - old)


def remarks(loops: list[Loop], result: Shaping, audio: Audio) -> Iterator[str]:
    if not (loops := with_seams(loops)):
        return
    if not fits_in_memory(audio):
        yield f"{audio.name} is too long for its loop to be smoothed, so the loop may click"
    for loop in loops:
        # A frame on the very edge would be half outside the loop.
        inset = min(WINDOW_S / 2, (loop.end - loop.start) / audio.rate / 2)
        ends = (loop.end / audio.rate - inset, loop.start / audio.rate + inset)
        (old_end, old_start), (end, start) = (np.interp(ends, result.time, hz) for hz in (result.before, result.after))
        if min(old_end, old_start, end, start) > 0 and (
            abs(math.log(end / start)) > abs(math.log(old_end / old_start)) + _NOTICED_STEP
        ):
            yield (
                f"the brightness jumps from {end:.0f} to {start:.0f} Hz each time the loop comes round; "
                f"a curve that is alike at {loop.start / audio.rate:.2f} and {loop.end / audio.rate:.2f} s avoids it"
            )
            return
